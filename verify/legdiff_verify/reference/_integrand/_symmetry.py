"""Integrals that symmetry gives exactly.

Only the part of a function that has the symmetries of P_k(x) P_j(y) adds to its integral. That
part is often zero, or a polynomial: the even part of 1 / (1 + exp(-x)) is 1/2.
"""

import math
from fractions import Fraction
from functools import lru_cache

import flint

from legdiff_verify.reference._integrand._formula import (
    Formula,
    X,
    Y,
    add,
    multiply,
    polynomial,
    substitute,
)
from legdiff_verify.reference._integrand._quotients import Poly, Quotient, quotient
from legdiff_verify.reference._integrand._structure import slope
from legdiff_verify.reference._numbers import from_fmpq

_INVERSES = ("log", "atan", "asin", "asinh")
_MAX_DERIVATIVES = 4
_MAX_DIFFERENTIATED_SIZE = 400


def symmetric_integral(
    formula: Formula, index: tuple[int, ...], *, analytic: bool = False
) -> Fraction | None:
    """The integral against P_k(x), or P_k(x) P_j(y), if symmetry shows it to be rational.

    `analytic` promises a function of x alone that is analytic on (-1, 1).
    """
    part = _symmetric_part(formula, tuple(k % 2 for k in index), index[:1] == index[1:])
    terms = part.parts("add")
    if all(any(_degree(term, axis) < k for axis, k in enumerate(index)) for term in terms):
        return Fraction(0)
    if (found := _quotient(part, analytic)) is None:
        return None
    above, left = found.above, len(index)
    for axis, k in enumerate(index):
        if _is_polynomial(found, axis):
            above, left = _integrated(above, axis, k), left - 1
    if above.is_zero():
        return Fraction(0)
    ratio = above.leading_coefficient() / found.below.leading_coefficient()
    return from_fmpq(ratio) if not left and above == ratio * found.below else None


@lru_cache(maxsize=64)
def _symmetric_part(formula: Formula, parities: tuple[int, ...], diagonal: bool) -> Formula:
    mirrors = [(m, (-1) ** p) for m, p in zip(((-X, Y), (X, -Y)), parities, strict=False)]
    for mirror, sign in mirrors + [((Y, X), 1)] * diagonal:
        formula = add(formula, substitute(formula, *mirror).times(sign)).times(flint.fmpq(1, 2))
    return formula


def _degree(formula: Formula, axis: int) -> float:
    """A bound on the degree in one variable: infinite unless it is a polynomial in that one."""
    if formula.scale == 0:
        return -1
    if axis not in formula.axes:
        return 0
    if formula.op == "poly":
        return int(formula.monic.degrees()[axis])
    degrees = [_degree(arg, axis) for arg in formula.args]
    if formula.op == "pow" and (n := formula.args[1].rational) is not None and n.q == 1 and n > 0:
        return degrees[0] * int(n.p)
    return {"add": max(degrees), "mul": sum(degrees)}.get(formula.op, math.inf)


@lru_cache(maxsize=64)
def _quotient(part: Formula, analytic: bool) -> Quotient | None:
    """Identities of logarithms and inverse functions show only in the derivatives."""
    if not (analytic and _has_inverse(part)):
        return quotient(part)
    taylor = [term for term in part.parts("add") if term.op == "poly"]
    rest: Formula | None = add(part, *(-term for term in taylor))
    for n in range(_MAX_DERIVATIVES + 1):
        if rest is None or rest.size > _MAX_DIFFERENTIATED_SIZE:
            break
        if (found := quotient(rest)) and found.above.is_zero():
            return quotient(add(*taylor))
        taylor.append(multiply(substitute(rest, 0 * X, Y), polynomial(X**n / math.factorial(n))))
        rest = slope(rest)
    return quotient(part)


def _has_inverse(formula: Formula) -> bool:
    return bool(formula.axes) and (formula.op in _INVERSES or any(map(_has_inverse, formula.args)))


def _is_polynomial(found: Quotient, axis: int) -> bool:
    above, below = found.above.degrees(), found.below.degrees()
    parts = (i for i, axes in enumerate(found.axes) if axis in axes)
    return below[axis - 2] <= 0 and all(max(above[i], below[i]) <= 0 for i in parts)


def _integrated(p: Poly, axis: int, k: int) -> Poly:
    """The integral of p P_k along one axis."""
    ring = p.context()
    total, variable = ring.constant(0), ring.gens()[axis - 2]
    for powers, c in p.terms():
        m, odd = divmod((n := int(powers[axis - 2])) - k, 2)
        if m >= 0 and not odd:
            above = 2 ** (k + 1) * math.perm(k + m, k)
            total += ring.term(c, powers) / variable**n * above / math.perm(n + k + 1, k + 1)
    return total
