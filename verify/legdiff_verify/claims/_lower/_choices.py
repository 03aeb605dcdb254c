"""Choices of f_1's indices, as points at which a statement about f_1 can be evaluated."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import flint
import sympy as sp

from legdiff_verify.claims._checks._exact import Enclosure, Point, value
from legdiff_verify.claims._lower import _extremes as extremes
from legdiff_verify.claims._lower._symbols import AMPLITUDE, SIZE, Metric
from legdiff_verify.claims.paper.notation import HALF, N, c_tilde, k_i, mu_1, r, s

ORDERS = (1, 2, 3, 4)


def parameters(order: int, indices: Sequence[int]) -> dict[sp.Basic, object]:
    """One choice, with s = 2 and a smoothness that the theorems admit."""
    numbers = {r: order, N: len(indices), s: 2, mu_1: 2 * order + 2}
    return {symbol: sp.S(number) for symbol, number in numbers.items()} | {k_i.base: tuple(indices)}


def with_size(metric: Metric, order: int, indices: Sequence[int], size: flint.arb) -> Point:
    """The choice, with c̃ = 1/2 and an enclosure of f_1's derivative, from that of its sum g."""
    point = parameters(order, indices) | {c_tilde: HALF}
    low, high = (value(AMPLITUDE, point) * _rational(end) for end in (size.lower(), size.upper()))
    squared = Enclosure(low**2, high**2)
    return point | {SIZE[metric]: Enclosure(low, high), SIZE[metric] ** 2: squared}


def _rational(exact: flint.arb) -> sp.Rational:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * sp.Integer(2) ** int(exponent)


def highest() -> Iterator[Point]:
    """The highest indices of the paper's range, and those one higher."""
    for beyond, count, order in product((0, 1), (1, 2, 3), ORDERS):
        first = 2 * count + order + 1 + beyond
        yield parameters(order, range(first, first + count))


def suspects(metric: Metric, counts: Sequence[int]) -> Iterator[Point]:
    """The worst choice for each N, then every choice for N <= 2 from a slightly wider range."""
    for count, order in product(counts, ORDERS):
        yield with_size(metric, order, *extremes.worst_choice(metric, order, count))
    for count, order in product((1, 2), (1, 2)):
        for indices in combinations(range(count + order - 1, 3 * count + order + 2), count):
            yield with_size(metric, order, indices, extremes.size(metric, order, indices))
