"""Interval arithmetic whose ends may be infinite, which balls cannot express."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from flint import arb, fmpq

from legdiff_verify.symbolic._analysis._balls import MAX_ZETA, ball
from legdiff_verify.symbolic._analysis._expr import Atom, Exponent, Expr, Monomial, of

INFINITY = arb.pos_inf()
_ZERO = arb(0)


class Interval(NamedTuple):
    """Closed, with exact ends."""

    low: arb
    high: arb

    @classmethod
    def around(cls, *values: arb) -> Interval:
        if any(value.is_nan() for value in values):
            return LINE
        lows, highs = [x.lower() for x in values], [x.upper() for x in values]
        if any(end.is_nan() for end in lows + highs):
            return LINE
        # An end that has overflowed, or is a limit, bounds nothing on its other side.
        low, high = min(lows), max(highs)
        return cls(low if low < INFINITY else -INFINITY, high if high > -INFINITY else INFINITY)

    @property
    def sign(self) -> int:
        """0 unless it excludes zero."""
        return int(self.low > 0) - int(self.high < 0)

    @property
    def is_bounded(self) -> bool:
        return self.low.is_finite() and self.high.is_finite()

    @property
    def ball(self) -> arb:
        return self.low.union(self.high)

    def plus(self, other: Interval) -> Interval:
        return Interval.around(self.low + other.low, self.high + other.high)

    def times(self, other: Interval) -> Interval:
        return Interval.around(*(_ZERO if a == 0 or b == 0 else a * b for a in self for b in other))

    def size(self) -> Interval:
        return Interval(
            max(_ZERO, self.low, self.high.neg(True)), max(self.high, self.low.neg(True))
        )

    def rising(self, function: Callable[[arb], arb], start: arb, end: arb) -> Interval:
        """The image under a monotone function, given its limits at the infinite ends."""
        low = function(self.low) if self.low.is_finite() else start
        return Interval.around(low, function(self.high) if self.high.is_finite() else end)

    def power(self, power: Exponent) -> Interval:
        """The numbers must not be negative, unless the power is whole."""
        exponent, size = arb(fmpq(power.numerator, power.denominator)), self.size()
        at_zero, far = (_ZERO, INFINITY) if power > 0 else (INFINITY, _ZERO)
        image = size.rising(lambda x: x**exponent if x > 0 else at_zero, far, far)
        if power.denominator > 1 or power % 2 == 0 or self.low >= 0:
            return Interval(max(_ZERO, image.low), image.high)
        if self.high <= 0:
            return image.times(constant(fmpq(-1)))
        if power < 0:
            return LINE
        return self.rising(lambda x: x**exponent, -INFINITY, INFINITY)


LINE = Interval(-INFINITY, INFINITY)
_UNIT = Interval(arb(-1), arb(1))


def constant(value: fmpq) -> Interval:
    return Interval.around(arb(value))


def interval(expr: Expr, box: Mapping[str, Interval]) -> Interval:
    """It holds every value that the expression has in the box."""
    found = Interval(_ZERO, _ZERO)
    for monomial, weight in expr.terms.items():
        found = found.plus(_monomial(monomial, box).times(constant(weight)))
    return found


def _monomial(monomial: Monomial, box: Mapping[str, Interval]) -> Interval:
    powers, found, exponent = dict(monomial), constant(fmpq(1)), Interval(_ZERO, _ZERO)
    for one, power in monomial:
        if one.kind == "abs":  # Take u^n |u|^a as one power.
            twin = one.arg.lone_atom or next(
                (each for each in powers if each.kind == "group" and each.arg == one.arg), None
            )
            if twin in powers and interval(one.arg, box).low >= 0:
                powers[one] = power + powers.pop(twin)
    for one, power in powers.items():
        if one.kind == "exp":
            scale = constant(fmpq(power.numerator, power.denominator))
            exponent = exponent.plus(interval(one.arg, box).times(scale))
        elif power:
            found = found.times(_atom(one, box).power(power))
    growth = exponent.rising(arb.exp, _ZERO, INFINITY)
    return found.times(Interval(max(_ZERO, growth.low), growth.high))


def _atom(one: Atom, box: Mapping[str, Interval]) -> Interval:
    if one.kind in ("var", "pi"):
        return box.get(one.tag, LINE) if one.kind == "var" else Interval.around(arb.pi())
    if one.kind in ("sum", "P", "root"):
        return LINE if one.names else Interval.around(ball(of(one), {}))
    u = interval(one.args[-1], box)
    match one.kind:
        case "group":
            return u
        case "abs":
            return u.size()
        case "log":
            return u.size().rising(lambda x: x.log() if x > 0 else -INFINITY, _ZERO, INFINITY)
        case "floor":
            return u.rising(arb.floor, -INFINITY, INFINITY)
        case "atan":
            return u.rising(arb.atan, -arb.pi() / 2, arb.pi() / 2)
        case "sin" | "cos":
            return _circular(u, one.kind) if u.is_bounded else _UNIT
    a = Interval(max(_ZERO, u.low), max(_ZERO, u.high))
    if one.kind == "digamma":
        return a.rising(lambda x: x.digamma() if x > 0 else -INFINITY, _ZERO, INFINITY)
    if one.kind == "lgamma":  # It is convex, and its least value is -0.12... at 1.46...
        ends = a.rising(lambda x: x.lgamma() if x > 0 else INFINITY, _ZERO, INFINITY)
        return ends if a.low > 1.47 or a.high < 1.46 else Interval(arb(-0.125), ends.high)
    return _zeta(interval(one.arg, box), a)


def _circular(u: Interval, kind: str) -> Interval:
    """The values at the ends, and those peaks that may lie between."""
    values = [getattr(end, kind)() for end in u]
    for peak in (1, -1):
        offset = peak / 4 if kind == "sin" else (1 - peak) / 4
        low, high = (end / (2 * arb.pi()) - offset for end in u)
        values += [] if low.lower().ceil() > high.upper() else [arb(peak)]
    found = Interval.around(*values)
    return Interval(max(found.low, _UNIT.low), min(found.high, _UNIT.high))


def _zeta(s: Interval, a: Interval) -> Interval:
    is_small = s.size().high < MAX_ZETA
    if s.low >= 1 and a.low >= 1:  # It falls in both arguments.
        high = min(s.low, arb(MAX_ZETA)).zeta(a.low).upper() if s.low > 1 else INFINITY
        if is_small and a.is_bounded and s.high > 1:
            return Interval.around(s.high.zeta(a.high), high)
        return Interval.around(arb(int(a.high == 1)), high)
    if is_small and a.is_bounded and a.low > 0:
        return Interval.around(s.ball.zeta(a.ball))
    return Interval(_ZERO, INFINITY) if s.low >= 1 else LINE
