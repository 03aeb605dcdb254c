"""The prover of `legdiff check`, for statements that are SymPy objects.

Every symbol is an integer, and only the `where` conditions restrict it: SymPy's assumptions are
not read. SymPy has already cancelled k/k by the time that the prover sees a formula.
"""

from collections.abc import Sequence

import sympy as sp

from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.symbolic import CheckResult
from legdiff_verify.symbolic.internal import answer, to_node

_PATIENCE = 120


def prove(formula: sp.Basic, where: Sequence[sp.Basic]) -> CheckResult:
    """The prover's verdict on a relation, or a conjunction of them."""
    return answer(to_node(formula), [to_node(condition) for condition in where], None, _PATIENCE)


def covers(reach: Sequence[sp.Basic], statement: Statement) -> bool:
    """Whether these conditions hold throughout the statement's range."""
    return prove(sp.And(*reach), statement.where).verdict == "proved"


def by_prover(statement: Statement) -> Outcome:
    """A check for any statement in the prover's vocabulary."""
    result = prove(statement.formula, statement.where)
    evidence = result.reason
    if result.certificate:
        evidence += " The certificate's parameters u, v, ... run over 0, 1, 2, ..."
    return Outcome(result.verdict, evidence, result.certificate, result.counterexample)
