"""A bound in k and j whose constant c may depend on r."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import sympy as sp

from legdiff_verify.claims._checks._closed_forms import derive
from legdiff_verify.claims._checks._limits import Path, divergences, t
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError
from legdiff_verify.claims._checks._settle import settle
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import c, j, k, r

# The first is attained at k = r = 1. The second leaves room for a statement of the same order.
_CONSTANTS = (sp.sqrt(6), sp.Integer(1000))


def by_explicit_constant(statement: Statement) -> Outcome:
    """Refute it along j, or prove it with a number for c."""

    def argue(proof: Proof) -> str:
        if any(condition.has(c) for condition in statement.where):
            raise GapError("a hypothesis on c")
        for constant in _CONSTANTS:
            formula, attempt = statement.formula.xreplace({c: constant}), Proof(statement)
            with suppress(GapError):
                derive(attempt, formula)
                proof.lines, proof.rests_on = attempt.lines, attempt.rests_on
                return f"The prover shows that c = {plain(constant)} serves, for every r."
        raise GapError("finding a constant")

    # A limit is quicker to take than the prover is to give up.
    return next(divergences(statement, _paths()), None) or settle(statement, argue, ())


def _paths() -> Iterator[Path]:
    for order, degree in product(map(sp.Integer, (1, 2, 3)), (t, sp.S.Zero, sp.S.One)):
        yield Path({r: order, k: order, j: degree})
