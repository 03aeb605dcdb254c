"""Intervals with rational ends, and a formula's values over them."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import flint

from legdiff_verify import RefusalError
from legdiff_verify.reference._integrand._evaluation import ANALYTIC, AT_POINT, WIDE_BALLS, compiled
from legdiff_verify.reference._integrand._formula import Formula
from legdiff_verify.reference._numbers import Ball, log2_above
from legdiff_verify.reference._quadrature._ranges import RANGES, NotRealError, Range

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
    return values if values.is_finite() else _range_by_ends(formula, box).ball()


def has_no_root(formula: Formula, box: Box) -> bool:
    """Whether it is proved that the formula, bounded or not, is nowhere zero on the box."""
    values = real_range(formula, box)
    if values.is_finite():
        return not values.contains(0)
    ends = _range_by_ends(formula, box)
    return ends.low > 0 or ends.high < 0


def _range_by_ends(formula: Formula, box: Box) -> Range:
    x, y, *_ = *box, WHOLE.at(0)
    try:
        values: Range = compiled(formula, RANGES)(x, y)
    except NotRealError:
        return Range.of(flint.arb.nan())
    return values


def complex_range(formula: Formula, balls: Sequence[Ball | flint.acb]) -> flint.acb:
    """A complex ball that is finite only if the formula is analytic on the given ones."""
    x, y, *_ = *map(flint.acb, balls), flint.acb(0)
    values: flint.acb = compiled(formula, ANALYTIC)(x, y)
    return values


def probed_value(formula: Formula, box: Box, unmapped: Callable[[Box], Box] = tuple) -> Ball:
    """The value at the box's probe, which must be real. A refusal names the unmapped point."""
    point = probe(box)
    x, y, *_ = *(flint.acb(side.ball()) for side in point), flint.acb(0)
    value: flint.acb = compiled(formula, AT_POINT)(x, y)
    if log2_above(value) < math.inf:
        return value.real
    ends = _range_by_ends(formula, point)
    if not value.is_finite() and ends.ball().is_finite():
        return ends.ball()  # only a part of the formula is too large for Arb
    if value.is_finite() or ends.low > 1 or ends.high < -1:
        raise RefusalError(f"The function is too large to compute near {place(unmapped(point))}.")
    raise RefusalError(
        f"The function is not real and finite near {place(unmapped(point))}. "
        f"Each variable runs over [{place((WHOLE.at(0), WHOLE.at(1)))}]."
    )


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
