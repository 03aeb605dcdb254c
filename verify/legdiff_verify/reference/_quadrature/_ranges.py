"""Interval arithmetic by lower and upper ends, which may be infinite.

It is slower than balls, and is used where they fail. A ball cannot hold [e^100, e^200] without
holding 0, nor [1, inf) at all, so it finds no bound for 1 / (1 + exp(1/x)) near 0.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

import flint

from legdiff_verify.reference._integrand._evaluation import WIDE_BALLS, Arithmetic, Function
from legdiff_verify.reference._numbers import Ball

_INFINITY = flint.arb.pos_inf()
_LARGE = flint.arb(2**24)  # an end past this is moved outwards, to it or to infinity
# Each with a lower and an upper bound on all its values.
_INCREASING: dict[str, tuple[Callable[[Ball], Ball], float, float]] = {
    "exp": (flint.arb.exp, 0, math.inf),
    "tanh": (flint.arb.tanh, -1, 1),
    "atan": (flint.arb.atan, -2, 2),
    "erf": (flint.arb.erf, -1, 1),
    "erfc(-u)": (lambda u: (-u).erfc(), 0, 2),
}


class NotRealError(Exception):
    """The formula may have no real value on a part of the box."""


@dataclass(frozen=True)
class Range:
    """The ends are exact numbers, or infinite."""

    low: Ball
    high: Ball

    @staticmethod
    def between(low: Ball, high: Ball) -> Range:
        """Round outwards. An end that is not finite leaves the range open on its side."""
        return Range(
            low.lower() if low.is_finite() else -_INFINITY,
            high.upper() if high.is_finite() else _INFINITY,
        )

    @staticmethod
    def of(ball: Ball) -> Range:
        return Range.between(ball, ball)

    def ball(self) -> Ball:
        bounded = self.low.is_finite() and self.high.is_finite()
        return self.low.union(self.high) if bounded else flint.arb.nan()

    def __neg__(self) -> Range:
        return Range.between(-self.high, -self.low)

    def __add__(self, other: Range) -> Range:
        return Range.between(self.low + other.low, self.high + other.high)

    def __mul__(self, other: Range) -> Range:
        lows, highs = [], []
        for a, b in product((self.low, self.high), (other.low, other.high)):
            if a.is_finite() and b.is_finite():
                lows.append((a * b).lower())
                highs.append((a * b).upper())
            else:
                corner = flint.arb(0) if a == 0 or b == 0 else _INFINITY
                lows.append(corner if (a > 0) == (b > 0) else -corner)
                highs.append(lows[-1])
        return Range.between(min(lows), max(highs))

    def __rtruediv__(self, one: int) -> Range:
        if self.low < 0 < self.high or self.low == 0 == self.high:
            return Range(-_INFINITY, _INFINITY)
        low, high = (one / e if e.is_finite() else flint.arb(0) for e in (self.high, self.low))
        return Range.between(low, high)


class _Ranges(Arithmetic):
    """x and y are `Interval`s."""

    def number(self, value: flint.fmpq) -> Range:
        return Range.of(flint.arb(value))

    def expanded(self, polynomial: flint.fmpq_mpoly) -> Function:
        def linear(x: Any, y: Any) -> Range:
            corners = [polynomial(*corner) for corner in product(x, y)]
            return Range.between(flint.arb(min(corners)), flint.arb(max(corners)))

        if polynomial.total_degree() <= 1:
            return linear
        enclose = WIDE_BALLS.expanded(polynomial)
        return lambda x, y: Range.of(enclose(x.ball(), y.ball()))

    def call(self, op: str, *args: Any) -> Range:
        if op == "pow":
            return self.call("exp", self.call("log", args[0]) * args[1])
        if op == "log":
            if args[0].low < 0:
                raise NotRealError
            return Range.between(args[0].low.log(), args[0].high.log())
        if op in ("cosh", "sinh"):
            rising, falling = _monotone("exp", args[0]), _monotone("exp", -args[0])
            return (rising + (falling if op == "cosh" else -falling)) * Range.of(flint.arb(0.5))
        if op == "erfc":
            return _monotone("erfc(-u)", -args[0])
        if op in _INCREASING:
            return _monotone(op, args[0])
        ball = WIDE_BALLS.call(op, *(arg.ball() for arg in args))
        if not ball.is_finite() and op == "asin":
            raise NotRealError
        bounded = op in ("sin", "cos", "sinc")
        return Range.of(flint.arb(0, 1) if bounded and not ball.is_finite() else ball)

    def select(self, test: Range, branches: list[Callable[[], Range]]) -> Range:
        possible = (test.low < 0, test.low <= 0 <= test.high, test.high > 0)
        found = [branch() for branch, taken in zip(branches, possible, strict=True) if taken]
        return Range(min(r.low for r in found), max(r.high for r in found))


def _monotone(op: str, u: Range) -> Range:
    f, least, greatest = _INCREASING[op]
    return Range.between(
        f(min(u.low, _LARGE)) if u.low >= -_LARGE else flint.arb(least),
        f(max(u.high, -_LARGE)) if u.high <= _LARGE else flint.arb(greatest),
    )


RANGES = _Ranges()
