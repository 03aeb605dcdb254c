"""Apply quadrature rules to a formula times many Legendre polynomials, which share the nodes.

Everything is done twice. Arb's sums are enclosures. mpmath's use its own functions, another
recurrence and a rule of another order, so they also test the choice of the rule.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import mul
from typing import Any, NamedTuple, TypeAlias

import flint
import gmpy2
import mpmath

from legdiff_verify.reference._clock import tick, ticking
from legdiff_verify.reference._integrand._evaluation import BALLS, FLOATS, Arithmetic, compiled
from legdiff_verify.reference._numbers import Ball, Float, midpoint
from legdiff_verify.reference._quadrature._intervals import Interval, round_up
from legdiff_verify.reference._quadrature._panels import Panel

Index: TypeAlias = tuple[int, ...]
Rows: TypeAlias = Sequence[Sequence[Any]]


def ball_moments(points: Sequence[Ball], rows: Rows, degrees: Sequence[int]) -> Rows:
    """For each row of values at the points of [-1, 1], and each k, the sum of value * P_k."""
    xs = [point.mid() for point in points]
    if max(degrees) > 30 * len(degrees):
        table = [[x.legendre_p(k) for x in ticking(xs)] for k in degrees]
        leading = [flint.arb(1)] * len(degrees)
    else:
        table, leading = _monic_table(xs, degrees)
    sums = (flint.arb_mat(rows) * flint.arb_mat(table).transpose()).tolist()
    # Markov's inequality, |P_k'| <= k^2, accounts for the points' own radii.
    shift = flint.arb(0, max(point.rad() for point in points))
    errors = [shift * sum(map(abs, row)) for row in rows]
    return [
        [total * c + k * k * error for total, c, k in zip(row, leading, degrees, strict=True)]
        for row, error in zip(sums, errors, strict=True)
    ]


def _monic_table(xs: list[Ball], degrees: Sequence[int]) -> tuple[list[list[Ball]], list[Ball]]:
    """P_k over its leading coefficient, whose recurrence is the cheapest, and that coefficient."""
    found, wanted = {}, set(degrees)
    before, values, leading = [flint.arb(0)] * len(xs), [flint.arb(1)] * len(xs), flint.arb(1)
    # In ball arithmetic the recurrence loses up to log2(1 + sqrt 2) bits a step.
    with flint.ctx.workprec(flint.ctx.prec + 4 * max(degrees) // 3):
        for k in range(max(degrees) + 1):
            tick()
            if k in wanted:
                found[k] = values, leading
            b = flint.arb(k * k) / (4 * k * k - 1)
            following = [x * p - b * q for x, p, q in zip(xs, values, before, strict=True)]
            before, values, leading = values, following, leading * (2 * k + 1) / (k + 1)
    return [found[k][0] for k in degrees], [found[k][1] for k in degrees]


def float_moments(points: Sequence[Float], rows: Rows, degrees: Sequence[int]) -> Rows:
    """The same sums from mpmath's numbers, in fixed point."""
    bits, wanted = mpmath.mp.prec + 2 * max(degrees).bit_length(), set(degrees)
    units = [max(map(mpmath.mag, row)) - bits if any(row) else 0 for row in rows]
    fixed = [[_fixed(v, -unit) for v in row] for row, unit in zip(rows, units, strict=True)]
    xs = [_fixed(point, bits) for point in points]
    before, values, columns = [0] * len(xs), [gmpy2.mpz(1) << bits] * len(xs), {}
    for k in range(max(degrees) + 1):
        tick()
        if k in wanted:
            columns[k] = [sum(map(mul, row, values)) for row in fixed]
        triples = zip(xs, values, before, strict=True)
        a, b, c, shift = map(gmpy2.mpz, (2 * k + 1, k, k + 1, bits))
        following = [(a * (x * p >> shift) - b * q) // c for x, p, q in triples]
        before, values = values, following
    return [
        [mpmath.mpf((int(columns[k][i]), unit - bits)) for k in degrees]
        for i, unit in enumerate(units)
    ]


def _fixed(value: Float, bits: int) -> Any:
    return gmpy2.mpz(value.to_fixed(bits) if mpmath.mag(value) + bits > 0 else 0)


@lru_cache(maxsize=64)
def _ball_rule(n: int, bits: int) -> list[tuple[Ball, Ball]]:
    upper = []
    with flint.ctx.workprec(bits):
        for i in range((n + 1) // 2):
            tick()
            upper.append(flint.arb.legendre_p_root(n, i, weight=True))
        return upper + [(-node, weight) for node, weight in upper[: n // 2]]


@lru_cache(maxsize=64)
def _float_rule(n: int, bits: int) -> list[tuple[Float, Float]]:
    with mpmath.workprec(bits):
        return [(midpoint(x), midpoint(w)) for x, w in _ball_rule(round_up(n + 1), bits)]


class Route(NamedTuple):
    """One of the two ways to a sum."""

    arithmetic: Arithmetic
    precision: Callable[[int], Any]
    rule: Callable[[int, int], list[tuple[Any, Any]]]
    moments: Callable[[Sequence[Any], Rows, Sequence[int]], Rows]


ARB = Route(BALLS, flint.ctx.workprec, _ball_rule, ball_moments)
MPMATH = Route(FLOATS, mpmath.workprec, _float_rule, float_moments)


def panel_sums(panel: Panel, indices: Sequence[Index], bits: int, route: Route) -> list[Any]:
    """The panel's share of the integral, for each index."""
    degrees = [sorted(set(column)) for column in zip(*indices, strict=True)]
    with route.precision(panel.bits):
        f = compiled(panel.region.formula, route.arithmetic)
        xs, *others = (
            _mapped(route.rule(n, round_up(bits + 32)), side, route)
            for n, side in zip(panel.nodes, panel.box, strict=True)
        )
        points = [x for x, _ in xs]
        if not others:
            row = [weight * f(x, x) for x, weight in ticking(xs)]
            sums = dict(zip(degrees[0], route.moments(points, [row], degrees[0])[0], strict=True))
            return [sums[k] for (k,) in indices]
        vs = others[0]
        rows = [[wx * wv * f(x, v) for v, wv in vs] for x, wx in ticking(xs)]
        if panel.region.y is None:
            inner = route.moments([v for v, _ in vs], rows, degrees[1])
        else:
            y = compiled(panel.region.y, route.arithmetic)
            inner = [
                route.moments([y(x, v) for v, _ in vs], [row], degrees[1])[0]
                for x, row in zip(points, rows, strict=True)
            ]
        outer = route.moments(points, list(zip(*inner, strict=True)), degrees[0])
    positions = [{degree: i for i, degree in enumerate(axis)} for axis in degrees]
    return [outer[positions[1][j]][positions[0][k]] for k, j in indices]


def _mapped(rule: list[tuple[Any, Any]], side: Interval, route: Route) -> list[tuple[Any, Any]]:
    centre, half = map(route.arithmetic.number, (side.centre, side.width / 2))
    return [(centre + half * node, half * weight) for node, weight in rule]
