"""Differentiation matrices: the derivatives of the Lagrange polynomials at a rule's nodes.

Arb's entries come from the polynomial w whose roots are the nodes, as the Lagrange polynomial of
the node y is w(x) / ((x - y) w'(y)). mpmath's come from barycentric weights, which are products of
differences of nodes, by Welfert's recurrence, with a diagonal that makes each row's sum zero.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import flint
import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS
from legdiff_verify.reference._arguments import Real, whole
from legdiff_verify.reference._clock import tick
from legdiff_verify.reference._domain import STANDARD, enclosed, estimated, rounded_constant
from legdiff_verify.reference._integrand._formula import constant, power
from legdiff_verify.reference._nodes import FAMILIES, Family, node
from legdiff_verify.reference._numbers import Ball, Float, to_fmpq
from legdiff_verify.reference._rules import MappedRule, mapped_rule
from legdiff_verify.reference._settling import (
    disagreement,
    out_of_reach,
    precisions,
    working_precision,
)
from legdiff_verify.reference._value import Value

MAX_MATRIX_NODES = 513
MAX_MATRIX_ORDER = 20


class Matrix(NamedTuple):
    """The nodes, ascending, and the rows that take values there to derivatives there."""

    nodes: tuple[Value, ...]
    matrix: tuple[tuple[Value, ...], ...]


def matrix(
    n: int,
    *,
    nodes: str = "gauss",
    order: int = 1,
    end: str = "left",
    digits: int = DIGITS,
    interval: Sequence[Real] = STANDARD,
    round: str | None = None,
) -> Matrix:
    """The differentiation matrix on n "gauss", "lobatto" or "radau" nodes.

    It is exact for polynomials of degree below n. `end` is that of `radau`.
    """
    if not isinstance(nodes, str) or nodes not in FAMILIES:
        raise RefusalError(f"The nodes are one of {', '.join(FAMILIES)}, not {nodes!r}.")
    rule = mapped_rule(FAMILIES[nodes], n, digits, interval, round, end)
    limit = int(MAX_MATRIX_NODES * (DIGITS / max(rule.rounding.digits, DIGITS)) ** 0.5)
    if rule.n > limit:
        raise RefusalError(
            f"A matrix to {rule.rounding} may have {limit} nodes, and this has {rule.n:,}."
        )
    rows = _rows(rule, whole("order", order, 1, MAX_MATRIX_ORDER))
    return Matrix(
        tuple(map(rule.node, range(rule.n))),
        tuple(tuple(row[:: rule.sign]) for row in rows[:: rule.sign]),
    )


def _rows(rule: MappedRule, r: int) -> list[list[Value]]:
    """The matrix, in the order of the nodes on [-1, 1]."""
    n, rounding, what = rule.n, rule.rounding, "an entry of the matrix"
    if r >= n:
        return [[rounding.exact(0)] * n] * n
    scale = power(rule.domain.half.times(rule.sign), constant(-r))
    w = [rule.family.polynomial(n)]
    for _ in range(r + 1):
        w.append(w[-1].derivative())
    found = {
        place: rounded_constant(scale.times(entry), rounding, what)
        for place, entry in _rational_entries(rule.family, w).items()
    }
    mismatches = 0
    for bits in precisions(rounding):
        with working_precision(bits + (r + 2) * n.bit_length()):
            routes, mismatched = _Routes(rule.family, w), False
            factor, estimated_factor = enclosed(scale), estimated(scale)
            for i in range(n):
                tick()
                columns = [j for j in range(n) if (i, j) not in found]
                estimates = routes.estimated_row(i) if columns else []
                for j in columns:
                    ball = factor * routes.enclosed_entry(i, j)
                    if value := rounding.of_ball(ball):
                        if rounding.agree(ball, estimated_factor * estimates[j]):
                            found[i, j] = value
                        else:
                            mismatched = True
        if len(found) == n * n:
            return [[found[i, j] for j in range(n)] for i in range(n)]
        if (mismatches := mismatches + mismatched) > 4:
            raise disagreement(what)
    raise out_of_reach(what, rounding)


class _Routes:
    """Both computations at the current precision. `w` lists w and its first r + 1 derivatives."""

    def __init__(self, family: Family, w: list[flint.fmpq_poly]) -> None:
        n, self._order = w[0].degree(), len(w) - 2
        with flint.ctx.extraprec(2 * n):  # Horner's rule loses under two bits a degree
            nodes = [node(family, n, i, flint.ctx.prec) for i in range(n)]
            polynomials = [flint.arb_poly(p) for p in w]
            self._derivatives = [[p(each.x) for p in polynomials] for each in nodes]
        self._balls, self._xs = [each.x for each in nodes], [+each.estimated_x for each in nodes]
        self._weights = [1 / mpmath.fprod(x - y for y in self._xs if y != x) for x in self._xs]

    def enclosed_entry(self, i: int, j: int) -> Ball:
        gap = None if i == j else self._balls[i] - self._balls[j]
        above, below = _entry(self._derivatives[i], self._derivatives[j][1], gap)
        entry: Ball = above / below
        return entry

    def estimated_row(self, i: int) -> list[Float]:
        ratios = [weight / self._weights[i] for weight in self._weights]
        inverses = [1 / (self._xs[i] - y) if j != i else 0 for j, y in enumerate(self._xs)]
        row, diagonal = [0] * len(ratios), 1
        for s in range(1, self._order + 1):
            terms = zip(inverses, ratios, row, strict=True)
            row = [s * inverse * (ratio * diagonal - entry) for inverse, ratio, entry in terms]
            diagonal = -mpmath.fsum(row)
        row[i] = diagonal
        return row


def _entry(at_x: Sequence[Any], slope_at_y: Any, gap: Any) -> tuple[Any, Any]:
    """An entry's numerator and denominator, in any ring, from the derivatives of w at x.

    `gap` is x - y, or None on the diagonal.
    """
    r = len(at_x) - 2
    if gap is None:
        return at_x[r + 1], (r + 1) * slope_at_y
    above, below = 0, 1
    for s in range(1, r + 1):
        above, below = at_x[s] * below - s * above, below * gap
    return above, below * slope_at_y


def _rational_entries(
    family: Family, w: list[flint.fmpq_poly]
) -> dict[tuple[int, int], flint.fmpq]:
    """The entries that algebra shows to be rational. A ball cannot settle a zero, or a tie.

    An irrational node is the variable t, modulo the polynomial that has all those nodes as its
    roots. So an entry is found when each of its two nodes is rational, t, or the partner of t.
    """
    n, t = w[0].degree(), flint.fmpq_poly([0, 1])
    rational, modulus = family.rational_nodes(n), w[0]
    for x in rational.values():
        modulus //= t - to_fmpq(x)
    others = [i for i in range(n) if i not in rational]
    paired = len(others) == 2 or (family.symmetric and len(others) > 0)
    partner = -modulus[len(others) - 1] / modulus[len(others)] - t if paired else t

    @cache
    def entry(*pair: Fraction | str) -> flint.fmpq | None:
        named = {"t": t, "partner": partner}
        x, y = (named[z] if isinstance(z, str) else flint.fmpq_poly([to_fmpq(z)]) for z in pair)
        above, below = _entry([p(x) for p in w], w[1](y), None if x == y else x - y)
        if others:
            above, below = above % modulus, below % modulus
        ratio: flint.fmpq = above.leading_coefficient() / below.leading_coefficient()
        return ratio if above == ratio * below else None

    pairs = {
        place: (rational.get(place[0], "t"), rational.get(place[1], "t"))
        for i in range(n)
        for j in (i, *rational)
        for place in ((i, j), (j, i))
    }
    if paired:
        pairs |= dict.fromkeys(zip(others, others[::-1], strict=True), ("t", "partner"))
    return {place: found for place, pair in pairs.items() if (found := entry(*pair)) is not None}
