"""The laws that tie legdiff's numeric functions to each other."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

import legdiff
from legdiff.internal import Array, Order
from legdiff_verify.properties import _inputs
from legdiff_verify.properties._inputs import Coefficients, cases, degrees
from legdiff_verify.properties._property import EPS, Closeness, holds_for, padded, summing

_CUTS = _inputs.truncations(100)
_CUT = {"c": Coefficients((30, 30), 1), "order": (2, 0), "n": 27, "gamma": Fraction(3, 2)}


def _method(c: Array, order: Order, n: int, gamma: Fraction) -> Array:
    return legdiff.truncate(c, order, n, gamma).coefficients


@holds_for(_CUTS, _CUT)
def law_linearity(c: Coefficients, order: Order, n: int, gamma: Fraction) -> Iterator[Closeness]:
    """The method is linear in the coefficients."""
    f, g = c.array(), c.array()[::-1].T
    both, of_f, of_g, scale = (
        _method(part, order, n, gamma) for part in (3 * f - g, f, g, 3 * abs(f) + abs(g))
    )
    yield Closeness("coefficients", both, 3 * of_f - of_g, scale, 2 * summing(n, sum(order)))


@holds_for(cases(degree=degrees(200)), {"degree": 3}, {"degree": 400})
def law_orthonormality(degree: int) -> Iterator[Closeness]:
    """Under the Gauss rule, the basis is orthonormal."""
    nodes, weights = legdiff.gauss(degree + 1)
    table = legdiff.basis(degree, nodes)
    gram = table.T * weights @ table
    yield Closeness("inner products", gram, np.eye(degree + 1), 1.0, 8 * EPS * (degree + 1))


@holds_for(
    cases(c=_inputs.matrices(40), first=_inputs.orders(3), then=_inputs.orders(3)),
    {"c": Coefficients((9, 7), 1), "first": (0, 2), "then": (3, 1)},
)
def law_composition(c: Coefficients, first: Order, then: Order) -> Iterator[Closeness]:
    """Derivatives compose by adding their orders."""
    total = (first[0] + then[0], first[1] + then[1])
    series = legdiff.Series(c.array())
    in_turn, at_once = series.derivative(first).derivative(then), series.derivative(total)
    scale = legdiff.Series(abs(c.array())).derivative(total)
    arrays = in_turn.coefficients, at_once.coefficients, scale.coefficients
    yield padded("coefficients", *arrays, 2 * summing(max(c.shape), sum(total)))


@holds_for(
    cases(powers=_inputs.orders(7), order=_inputs.orders(3), t=_inputs.point_lists()),
    {"powers": (0, 0), "order": (3, 3), "t": [0.3, -1.0]},
    {"powers": (3, 2), "order": (2, 0), "t": [0.3, -1.0, 1.0]},
)
def law_exact_on_polynomials(powers: Order, order: Order, t: list[float]) -> Iterator[Closeness]:
    """A monomial whose degrees lie on the cross's edge is differentiated exactly."""
    p, q = powers[0] + order[0], powers[1] + order[1]
    n = max(p, 1) * max(q, 1)
    c = np.zeros((n + 1, n + 1))
    c[: p + 1, : q + 1] = legdiff.project(lambda x, y: x**p * y**q, (p, q))
    monomials = (np.polynomial.Polynomial.basis(power) for power in (p, q))
    right = np.outer(*(m.deriv(r)(np.array(t)) for m, r in zip(monomials, order, strict=True)))
    # Each coefficient is off by a few roundings, which the method magnifies most at (1, 1).
    scale = legdiff.Series(np.ones((p + 1, q + 1))).derivative(order)(1, 1)
    yield Closeness("values", legdiff.truncate(c, order, n).grid(t, t), right, scale, 32 * EPS)


@holds_for(_CUTS, _CUT)
def law_mirror(c: Coefficients, order: Order, n: int, gamma: Fraction) -> Iterator[Closeness]:
    """The method for (0, r) is the mirror image of that for (r, 0)."""
    r = max(*order, 1)
    in_x, scale = (_method(part, (r, 0), n, gamma) for part in (c.array(), abs(c.array())))
    in_y = _method(c.array().T, (0, r), n, gamma)
    yield padded("coefficients", in_y.T, in_x, scale, 2 * summing(n, r))


@holds_for(_CUTS, _CUT)
def law_nested_crosses(
    c: Coefficients, order: Order, n: int, gamma: Fraction
) -> Iterator[Closeness]:
    """A cross grows with n and shrinks with gamma, so a larger one changes nothing inside it."""
    inside = legdiff.HyperbolicCross(n, gamma, order).indices()
    kept = np.zeros(c.shape)
    kept[inside] = c.array()[inside]
    smaller, scale = (_method(part, order, n, gamma) for part in (kept, abs(kept)))
    for what, larger in (("larger n", (n + 1, gamma)), ("smaller gamma", (n, (1 + gamma) / 2))):
        arrays = _method(kept, order, *larger), smaller, scale
        yield padded(what, *arrays, 2 * summing(n, sum(order)))


PROPERTIES = (
    law_linearity,
    law_orthonormality,
    law_composition,
    law_exact_on_polynomials,
    law_mirror,
    law_nested_crosses,
)
