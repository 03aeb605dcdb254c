"""Intervals with rational ends, and a formula's values over them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import flint

from legdiff_verify import RefusalError
from legdiff_verify.reference._integrand._evaluation import ANALYTIC, WIDE_BALLS, compiled
from legdiff_verify.reference._integrand._formula import Formula
from legdiff_verify.reference._numbers import Ball, log2_above

# An unremarkable fraction of the way along each axis, so that a probe meets no special point.
_PROBES = (flint.fmpq(3571, 8192), flint.fmpq(4789, 8192))
_USER_MAP = ContextVar("user_map", default=(0.0, 1.0))


class Interval(NamedTuple):
    low: flint.fmpq
    high: flint.fmpq

    @property
    def width(self) -> flint.fmpq:
        return self.high - self.low

    @property
    def centre(self) -> flint.fmpq:
        return (self.low + self.high) / 2

    @property
    def depth(self) -> int:
        """The width is below 2^(1 - depth), and above a quarter of that."""
        return int(self.width.q.bit_length() - self.width.p.bit_length())

    def at(self, fraction: flint.fmpq | int) -> "Interval":
        """The single point that far along."""
        point = self.low + fraction * self.width
        return Interval(point, point)

    def halves(self) -> tuple["Interval", "Interval"]:
        return Interval(self.low, self.centre), Interval(self.centre, self.high)

    def ball(self) -> Ball:
        return flint.arb(self.centre) + flint.arb(0, 1) * flint.arb(self.width / 2)


Box = tuple[Interval, ...]
WHOLE = Interval(flint.fmpq(-1), flint.fmpq(1))


def precision(bits: int) -> AbstractContextManager[None]:
    """Work at `bits` or a little more: few distinct precisions keep the caches warm."""
    return flint.ctx.workprec(round_up(bits))


def round_up(n: int) -> int:
    """The least number from n up with at most three significant bits."""
    step = 1 << max(n.bit_length() - 3, 0)
    return -(-n // step) * step


def probe(box: Box) -> Box:
    return tuple(side.at(fraction) for side, fraction in zip(box, _PROBES, strict=False))


def real_range(formula: Formula, box: Box) -> Ball:
    """A ball that holds every real value of the formula on the box."""
    x, y, *_ = *(side.ball() for side in box), flint.arb(0)
    values: Ball = compiled(formula, WIDE_BALLS)(x, y)
    return values


def complex_range(formula: Formula, balls: Sequence[Ball | flint.acb]) -> flint.acb:
    """A complex ball that is finite only if the formula is analytic on the given ones."""
    x, y, *_ = *map(flint.acb, balls), flint.acb(0)
    values: flint.acb = compiled(formula, ANALYTIC)(x, y)
    return values


def probed_value(formula: Formula, box: Box) -> Ball:
    """The value at the box's probe, which must be real and finite."""
    point = probe(box)
    value = complex_range(formula, [side.ball() for side in point])
    if log2_above(value) == math.inf:
        raise RefusalError(
            f"The function is not real and finite near {place(point)}, or is too large there. "
            f"Each variable runs over [{place((WHOLE.at(0), WHOLE.at(1)))}]."
        )
    return value.real


@contextmanager
def places_on(centre: float, half: float) -> Iterator[None]:
    """Within the block, messages name the point t as centre + half * t, as the user knows it."""
    token = _USER_MAP.set((centre, half))
    try:
        yield
    finally:
        _USER_MAP.reset(token)


def place(box: Box) -> str:
    """The box's centre, for a message."""
    centre, half = _USER_MAP.get()
    points = (
        round(float(side.centre) + centre / half, 9) * half if half else centre for side in box
    )
    return ", ".join(f"{point + 0.0:.6g}" for point in points)
