"""The prover of `legdiff check`, for statements that are SymPy objects.

Every symbol is an integer, and only the `where` conditions restrict it: SymPy's assumptions are
not read. SymPy has already cancelled k/k by the time that the prover sees a formula.
"""

from collections.abc import Sequence

import sympy as sp

from legdiff_verify import RefusalError
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.symbolic import CheckResult
from legdiff_verify.symbolic.internal import answer, to_node

PROVER, Z3 = "the prover of legdiff check", "z3"

_PATIENCE = 60


def prove(formula: sp.Basic, where: Sequence[sp.Basic]) -> CheckResult:
    """The prover's verdict on a relation, or a conjunction of them."""
    symbols = sp.Tuple(formula, *where).atoms(sp.Symbol)
    if len({symbol.name for symbol in symbols}) < len(symbols):
        raise RefusalError("Two different symbols have the same name.")
    return answer(to_node(formula), [to_node(condition) for condition in where], None, _PATIENCE)


def procedures(result: CheckResult) -> list[str]:
    """What a proof by the prover trusts."""
    return [PROVER, *[Z3] * any("z3" in line for line in result.certificate)]


def by_prover(statement: Statement) -> Outcome:
    """A check for any statement in the prover's vocabulary."""
    result = prove(statement.formula, statement.where)
    evidence = result.reason
    if result.certificate:
        evidence += " The certificate's parameters u, v, ... run over 0, 1, 2, ..."
    return Outcome(
        result.verdict,
        evidence,
        result.certificate,
        result.counterexample,
        rests_on=procedures(result),
    )
