"""Equations between powers of delta."""

from dataclasses import replace

import sympy as sp

from legdiff_verify.claims._checks._reading import definitions, parts
from legdiff_verify.claims._checks._solver import by_z3
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import Together, delta


def by_exponents(statement: Statement) -> Outcome:
    """Decide equations between powers of delta, by equating their exponents."""
    known = definitions(statement)

    def exponent(side: sp.Expr) -> sp.Expr:
        logarithm = sp.expand_log(sp.log(side.xreplace(known)), force=True)
        if logarithm.xreplace({sp.log(delta): sp.S.Zero}) != 0:
            raise TypeError(f"{side} is not a power of delta")
        return logarithm.xreplace({sp.log(delta): sp.S.One})

    def reduced(part: sp.Basic) -> sp.Basic:
        if not part.has(delta, *known):
            return part
        if not isinstance(part, sp.Eq):
            raise TypeError("only equations are decided by their exponents")
        return sp.Eq(exponent(part.lhs), exponent(part.rhs), evaluate=False)

    where = [part for part in statement.where if not part.has(delta)]
    outcome = by_z3(Statement(Together(*map(reduced, parts(statement.formula))), where))
    return replace(
        outcome,
        evidence=f"Both sides are powers of δ, so their exponents are compared. {outcome.evidence}",
    )
