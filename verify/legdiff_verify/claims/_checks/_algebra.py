"""Relations among the parameters, and equations between powers of delta, for all their values."""

from collections.abc import Iterator

import sympy as sp

from legdiff_verify.claims._checks._exact import Point, admits, completed
from legdiff_verify.claims._checks._proof import SYMPY, Proof
from legdiff_verify.claims._checks._reading import GapError, definitions, named, parts, whole
from legdiff_verify.claims._checks._settle import settle
from legdiff_verify.claims._checks._solver import implies, solutions
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import HALF, delta, r

_ORDERS = (1, 2, 3, 4, 0, -1)


def by_algebra(statement: Statement) -> Outcome:
    """r is taken as real in the proof, which proves more and keeps the theory decidable."""
    known = definitions(statement)
    claimed = [_by_exponents(part.xreplace(known)) for part in parts(statement.formula)]
    where = [condition for condition in statement.where if not condition.has(*known)]

    def points(*conditions: sp.Basic) -> Iterator[Point]:
        fixed = {delta: HALF} if whole(statement).has(delta) else {}
        for order in _ORDERS:
            for point in solutions([*where, *conditions, sp.Eq(r, order)], [r]):
                yield point | fixed

    def argue(proof: Proof) -> str:
        if statement.formula.xreplace(known).has(delta):
            proof.within(delta > 0)
            proof.cite("the laws of exponents", "Powers of δ are equal if their exponents are.")
            proof.rests_on.append(SYMPY)
        for part in claimed:
            proof.follows("No point of the range violates this.", part, real=[r])
        example = next((x for x in points() if admits(statement, completed(statement, x))), None)
        if example is None:
            raise GapError("finding a point of the range")
        at = ", ".join(f"{name} = {number}" for name, number in named(example).items())
        return (
            "z3 shows that no real values satisfy the hypotheses and violate the statement. "
            f"The hypotheses themselves can be met, as at {at}."
        )

    def suspects() -> Iterator[Point]:
        for part in claimed:
            if not implies(where, part, [r]):
                yield from points(sp.Not(part))

    return settle(statement, argue, suspects())


def _by_exponents(part: sp.Basic) -> sp.Basic:
    """An equation between powers of delta as one between exponents. Anything else stays."""
    if not isinstance(part, sp.Eq):
        return part
    exponents = [_exponent(side) for side in part.args]
    return part if None in exponents else sp.Eq(*exponents, evaluate=False)


def _exponent(term: sp.Expr) -> sp.Expr | None:
    if term == delta:
        return sp.S.One
    if term.is_Pow and not term.exp.has(delta) and (inner := _exponent(term.base)) is not None:
        return inner * term.exp
    if term.is_Mul and None not in (exponents := [_exponent(factor) for factor in term.args]):
        return sp.Add(*exponents)
    return None
