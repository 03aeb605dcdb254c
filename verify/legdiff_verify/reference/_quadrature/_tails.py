"""The last stretch before a singular point, by the tanh-sinh rule.

The rule's error is estimated, from two interleaved rules, and not bounded. So a value that
has a tail in it is never certified.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import flint
import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.reference._clock import tick
from legdiff_verify.reference._integrand._evaluation import BALLS, FLOATS, evaluate
from legdiff_verify.reference._integrand._formula import Formula
from legdiff_verify.reference._numbers import Ball, Float, log2_above, midpoint
from legdiff_verify.reference._quadrature._intervals import Interval, place, precision
from legdiff_verify.reference._quadrature._sums import ball_moments, float_moments

_SLOWEST = 1 / 256  # the least 1 + a for which t^a is taken to be integrable at 0
_MAX_BITS = 200_000


class _Sample(NamedTuple):
    x: Ball
    weight: Ball
    value: Ball
    bits: int


@dataclass
class Tail:
    """The stretch from `end`, the singular point, to `end + reach`. `reach` may be negative."""

    formula: Formula
    end: flint.fmpq
    reach: flint.fmpq
    bits: int
    tolerance: float = -math.inf
    """log2 of the error allowed."""
    depth: int = 0
    """The rule comes as near to the end as 2^-depth of the reach."""
    _rate: float = 1
    _midpoints: list[_Sample] = field(default_factory=list)

    def measure(self, deepest: int) -> None:
        """See how fast t |f(end + t)| falls at t = 2^-deepest, and refuse if it hardly does."""
        self.depth, far = deepest, self._mass(deepest)
        self._rate = (self._mass(deepest // 2) - far) / (deepest // 2) if far > -(2**40) else 1
        if far == math.inf and not self._value(flint.arb(2) ** -deepest)[1].is_finite():
            raise RefusalError(
                f"The integral is out of reach near {self._place}: the function, or a part of it, "
                "grows too fast there."
            )
        if self._rate < -_SLOWEST or far == math.inf:
            raise RefusalError(f"The integral diverges at {self._place}.")
        if not self._rate > max(_SLOWEST, 8 / deepest):  # powers of log t alone reach 8 / deepest
            raise RefusalError(
                f"The integral diverges at {self._place}, or converges too slowly to be computed."
            )

    def aim(self, scale: float) -> None:
        """After `measure`, set the tolerance and the depth that it calls for."""
        self.tolerance = max(scale, self._mass(1), self._mass(8)) - self.bits
        goal = self.tolerance - 8
        if (excess := self._mass(self.depth) - goal) > 0:
            self.depth += math.ceil(excess / self._rate)
            return
        while self.depth > 16 and self._mass(self.depth // 2) <= goal:
            self.depth //= 2

    def enclose(self, degrees: Sequence[int]) -> list[Ball]:
        """Halve the step until the new nodes alone give what all the earlier ones gave."""
        limits = [math.asinh(d * math.log(2) / math.pi) for d in (self.depth, self.bits + 32)]
        with precision(self.bits + 32):
            totals = [flint.arb(0)] * len(degrees)
            for level in range(self.bits.bit_length() + 4):
                steps = range(-math.floor(limits[0] * 2**level), math.ceil(limits[1] * 2**level))
                self._midpoints = [self._sample(i, level) for i in steps if i % 2 or not level]
                terms = [sample.weight * sample.value for sample in self._midpoints]
                new = ball_moments([sample.x for sample in self._midpoints], [terms], degrees)[0]
                gaps = [(total / 2 - part).mid() for total, part in zip(totals, new, strict=True)]
                totals = [total / 2 + part for total, part in zip(totals, new, strict=True)]
                if level > 3 and max(map(log2_above, gaps)) <= self.tolerance:
                    error = flint.arb(0, flint.arb(2) ** math.ceil(max(self.tolerance, -(2**50))))
                    return [total + 4 * error for total in totals]
        raise RefusalError(f"The integral is out of reach near {self._place}: it does not settle.")

    def estimate(self, degrees: Sequence[int]) -> list[Float]:
        """mpmath's sum over the last level's nodes, which are a rule in themselves."""
        points, terms = [], []
        for x, weight, _, bits in self._midpoints:
            tick()
            with mpmath.workprec(bits):
                points.append(midpoint(x))
                value = evaluate(self.formula, FLOATS, points[-1], None)
                terms.append(2 * midpoint(weight) * value)
        return list(float_moments(points, [terms], degrees)[0])

    def _sample(self, step: int, level: int) -> _Sample:
        u, pi = flint.arb(step) / 2**level, flint.arb.pi()
        ratio = (-pi * u.sinh()).exp()
        t = 1 / (1 + ratio)
        weight = abs(flint.arb(self.reach)) * pi * u.cosh() * ratio * t * t / 2**level
        x, value, bits = self._value(t.mid())
        return _Sample(x, weight, value, bits)

    def _value(self, t: Ball) -> tuple[Ball, Ball, int]:
        """The point that far along, the value there, and the precision which that took."""
        depth = -int(log2_above(t * flint.arb(self.reach)))
        bits = self.bits + 64 + depth
        while True:
            tick()
            with precision(bits):
                x = flint.arb(self.end) + flint.arb(self.reach) * t
                value = evaluate(self.formula, BALLS, x, None)
                error = log2_above(value.rad()) - depth if value.is_finite() else math.inf
                good = value.rel_accuracy_bits() > self.bits + 24 or error < self.tolerance - 24
                if good or bits > min(8 * (self.bits + depth), _MAX_BITS):
                    return x, value, flint.ctx.prec
            bits *= 2

    def _mass(self, depth: int) -> float:
        """log2 of t |f(end + t)|, at t = 2^-depth of the reach."""
        t = flint.arb(2) ** -depth
        return log2_above(self._value(t)[1] * t * flint.arb(self.reach))

    @property
    def _place(self) -> str:
        return place((Interval(self.end, self.end),))
