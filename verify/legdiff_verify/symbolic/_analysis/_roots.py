"""Real algebraic numbers, and the cells into which they cut the line."""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import arb, ctx, fmpq, fmpq_poly

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._balls import exact, sign_of
from legdiff_verify.symbolic._analysis._expr import (
    Atom,
    Expr,
    atom,
    factored,
    number,
    of,
    total,
)
from legdiff_verify.symbolic._analysis._isolation import real_roots
from legdiff_verify.symbolic._prover._ring import StuckError

_MAX_DEGREE = 4000  # Up to this, `factored` gives irreducible factors.


def is_rational(expr: Expr) -> bool:
    """Whether it is a rational function with rational coefficients."""
    return all(
        -_MAX_DEGREE <= n <= _MAX_DEGREE
        and (one.kind == "var" or (one.kind == "group" and is_rational(one.arg)))
        for monomial in expr.terms
        for one, n in monomial
    )


def as_poly(expr: Expr) -> fmpq_poly:
    """A polynomial in one atom."""
    weights = {int(sum(n for _, n in monomial)): w for monomial, w in expr.terms.items()}
    return fmpq_poly([weights.get(n, 0) for n in range(max(weights, default=0) + 1)])


def cells(exprs: Sequence[Expr]) -> Iterator[tuple[Expr, list[int]]]:
    """The signs of rational functions of one variable: between their roots, and then at them.

    Poles are left out.
    """
    products = [factored(expr) for expr in exprs]
    polys = {factor: as_poly(factor) for _, factors in products for factor, _ in factors}
    if any(poly.degree() > _MAX_DEGREE for poly in polys.values()):
        raise StuckError("a polynomial's degree is too high")
    poles = {factor for _, factors in products for factor, times in factors if times < 0}
    roots = _isolated(list(polys.items()))
    gaps = [None, *(x for *_, x in roots), None]

    def signs(place: fmpq, zero: Expr | None) -> list[int]:
        found = {f: 0 if f == zero else sign_of(arb(poly(place))) for f, poly in polys.items()}
        return [
            math.prod((found[f] ** abs(int(n)) for f, n in factors), start=sign_of(arb(content)))
            for content, factors in products
        ]

    between = [_between(a, b) for a, b in itertools.pairwise(gaps)]
    yield from ((number(place), signs(place, None)) for place in between)
    for (factor, index, _), before in zip(roots, between, strict=False):
        if factor not in poles:  # The other factors have the sign that they had just before it.
            yield _root(polys[factor], index), signs(before, factor)


def root_near(poly: fmpq_poly, value: arb) -> Expr | None:
    """The one real root that the ball may hold."""
    found = [
        _root(factor, index)
        for factor, _ in poly.factor()[1]
        for index, x in enumerate(real_roots(_coefficients(factor), ctx.prec))
        if x.overlaps(value)
    ]
    return found[0] if len(found) == 1 else None


def root_power(one: Atom, power: int) -> Expr | None:
    """A power of a root as a polynomial in it of lower degree than its own, if it is not one."""
    if power < len(one.args) - 1:
        return None
    rest = fmpq_poly([0, 1]) ** power % fmpq_poly([each.rational or 0 for each in one.args])
    return total(of(one, n) * weight for n, weight in enumerate(rest.coeffs()))


def _coefficients(poly: fmpq_poly) -> tuple[Expr, ...]:
    whole = poly.numer()
    scale = whole.content() * (1 if whole.leading_coefficient() > 0 else -1)
    return tuple(number(fmpq(weight, scale)) for weight in whole.coeffs())


def _root(poly: fmpq_poly, index: int) -> Expr:
    """Of an irreducible polynomial, by a radical where that is simple."""
    weights = _coefficients(poly)
    degree = len(weights) - 1
    if degree == 2:
        c, b, a = weights
        return (fn.sqrt(b * b - 4 * a * c) * (2 * index - 1) - b) / (2 * a)
    if not any(weight.terms for weight in weights[1:-1]):
        power = -weights[0] / weights[-1]
        if degree == 1:
            return power
        sign = sign_of(real_roots(weights, ctx.prec)[index])
        return fn.abs_power(power, Fraction(1, degree)) * sign
    return of(atom("root", *weights, tag=str(index)))


def _isolated(polys: list[tuple[Expr, fmpq_poly]]) -> list[tuple[Expr, int, arb]]:
    """The real roots of distinct irreducible polynomials, ascending, in disjoint balls."""
    bits = 64
    while True:
        with ctx.workprec(bits):
            roots = [
                (key, index, x)
                for key, poly in polys
                for index, x in enumerate(real_roots(_coefficients(poly), bits))
            ]
        roots.sort(key=lambda root: root[2].mid())
        if all(a[2] < b[2] for a, b in itertools.pairwise(roots)):
            return roots
        bits *= 4


def _between(left: arb | None, right: arb | None) -> fmpq:
    """A short rational strictly between two balls."""
    low = None if left is None else exact(left) + exact(left.rad())
    high = None if right is None else exact(right) - exact(right.rad())
    if (low is None or low < 0) and (high is None or high > 0):
        return fmpq(0)
    for scale in (2**n for n in itertools.count()):
        if low is not None and low >= 0:
            place = fmpq((low * scale).floor() + 1, scale)
        else:
            place = fmpq(((high or fmpq(0)) * scale).ceil() - 1, scale)
        if (low is None or low < place) and (high is None or place < high):
            break
    return place
