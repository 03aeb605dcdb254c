"""Round a number once, to decimal digits or to a binary format: exactly, or from a ball."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction

import flint
import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.reference._arguments import checked_digits
from legdiff_verify.reference._numbers import Ball, Float, log2_above, midpoint, to_fmpq
from legdiff_verify.reference._value import NearestFloat, Value

_SHORT = 400  # bits of numerator and denominator together, in an exact form worth showing
_FACTORED_BITS = 100


@dataclass(frozen=True)
class Rounding(ABC):
    """To nearest, with ties to even."""

    digits: int
    """Significant digits; for a binary format, as many as tell all its numbers apart."""

    @property
    def bits(self) -> int:
        """A precision at which a well-conditioned value nearly always rounds at the first try."""
        return math.ceil(self.digits * math.log2(10)) + 24

    @abstractmethod
    def exact(self, factor: Fraction | int, radicand: Fraction | int = 1) -> Value:
        """Round factor * sqrt(radicand) in integers, so that a tie is seen as one."""

    @abstractmethod
    def of_ball(self, ball: Ball) -> Value | None:
        """What every number in the ball rounds to, if they all round alike."""

    def agree(self, ball: Ball, estimate: Float) -> bool:
        """Whether mpmath's estimate matches Arb's ball to beyond the last digit."""
        with mpmath.workprec(self.bits):
            centre = midpoint(ball)
            return bool(abs(estimate - centre) <= abs(centre) / 10 ** (self.digits + 1))


class DecimalRounding(Rounding):
    def __str__(self) -> str:
        return f"{self.digits} digits"

    def exact(self, factor: Fraction | int, radicand: Fraction | int = 1) -> Value:
        square = to_fmpq(factor) ** 2 * to_fmpq(radicand)
        if square == 0:
            return Value("0", "0", certified=True)
        with flint.ctx.workprec(self.bits):
            exponent = _decade(flint.arb(square).sqrt())
        square *= flint.fmpq(100) ** (self.digits - 1 - exponent)
        rounded = _nearest_root(square)
        text = self._text(factor < 0, rounded, exponent, trim=square == rounded**2)
        return Value(text, _closed_form(Fraction(factor), Fraction(radicand)), certified=True)

    def of_ball(self, ball: Ball) -> Value | None:
        if ball.contains(0) or ball.rel_accuracy_bits() < self.bits - 12:
            return None
        with flint.ctx.workprec(max(ball.bits(), self.bits) + 128):
            exponent = _decade(abs(ball))
            scaled = abs(ball) * flint.arb(10) ** (self.digits - 1 - exponent)
            nearest = (scaled + 0.5).floor().unique_fmpz()
            if nearest is None or nearest > 10**self.digits or not abs(scaled - nearest) < 0.5:
                return None
        return Value(self._text(ball < 0, int(nearest), exponent, trim=False), None, certified=True)

    def _text(self, negative: bool, rounded: int, exponent: int, *, trim: bool) -> str:
        """Write rounded * 10^(exponent + 1 - digits), with no zero that is only a placeholder."""
        figures = str(rounded)
        exponent += len(figures) - self.digits  # rounding may have carried
        figures, suffix = figures[: self.digits], ""
        if not -5 < exponent < self.digits:
            exponent, suffix = 0, f"e{exponent:+d}"
        figures = "0" * -exponent + figures
        point = max(exponent, 0) + 1
        fraction = figures[point:].rstrip("0") if trim else figures[point:]
        return "-" * negative + figures[:point] + (f".{fraction}" if fraction else "") + suffix


@dataclass(frozen=True)
class BinaryRounding(Rounding):
    """An IEEE 754 format, with its subnormal numbers."""

    name: str
    precision: int
    least: int
    """The least positive number is 2^least."""
    overflow: int
    """Every number is below 2^overflow."""

    def __str__(self) -> str:
        return f"the nearest {self.name}"

    def exact(self, factor: Fraction | int, radicand: Fraction | int = 1) -> Value:
        size = self._root(to_fmpq(factor) ** 2 * to_fmpq(radicand))
        closed = _closed_form(Fraction(factor), Fraction(radicand)) if factor and radicand else "0"
        return self._value(-size if factor < 0 and radicand else size, closed)

    def of_ball(self, ball: Ball) -> Value | None:
        if not ball.is_finite():
            return None
        with flint.ctx.workprec(max(ball.bits(), self.bits) + 128):
            low, high = self._nearest(ball.lower()), self._nearest(ball.upper())
        if low != high or (low and ball.rel_accuracy_bits() < self.bits - 12):
            return None
        return self._value(high, None)

    def agree(self, ball: Ball, estimate: Float) -> bool:
        underflows = max(log2_above(ball), mpmath.mag(estimate)) < self.least
        return underflows or super().agree(ball, estimate)

    def _nearest(self, point: Ball) -> float:
        if self.least - 2 < (log2 := log2_above(point)) < self.overflow + 2:
            size = self._root(point.fmpq() ** 2)
        else:
            size = 0.0 if log2 < 0 else math.inf
        return -size if point < 0 else size

    def _root(self, square: flint.fmpq) -> float:
        """The number of the format that is nearest to the square root; infinite on overflow."""
        log2 = square.p.bit_length() - square.q.bit_length()
        log2 -= square < flint.fmpq(2) ** log2
        unit = max(log2 // 2 + 1 - self.precision, self.least)
        rounded = _nearest_root(square / flint.fmpq(4) ** unit)
        fits = rounded.bit_length() + unit <= self.overflow
        return math.ldexp(rounded, unit) if fits else math.inf

    def _value(self, number: float, exact: str | None) -> Value:
        if math.isinf(number):
            raise RefusalError(f"A value is too large for {self.name}. Leave out --round.")
        shortest = number
        if self.precision < 53:
            texts = (f"{number:.{places}e}" for places in range(self.digits))
            same = (t for t in texts if self._root(to_fmpq(Fraction(t)) ** 2) == abs(number))
            shortest = float(next(same))
        return NearestFloat(repr(shortest), exact, certified=True, hex=number.hex())


FORMATS = {
    "float64": BinaryRounding(17, "float64", 53, -1074, 1024),
    "float32": BinaryRounding(9, "float32", 24, -149, 128),
}


def checked_rounding(digits: object, round: object) -> Rounding:
    """What a look-up's arguments `digits` and `round` ask for."""
    if round is None:
        return DecimalRounding(checked_digits(digits))
    if not isinstance(round, str) or round not in FORMATS:
        raise RefusalError(f"Round to {' or '.join(FORMATS)}, not to {round!r}.")
    return FORMATS[round]


def magnitude_bound(ball: Ball) -> str | None:
    """The ball's greatest magnitude, rounded up to two digits; None if it is infinite."""
    if not ball.is_finite():
        return None
    if ball.is_zero():
        return "0"
    with flint.ctx.workprec(128):
        exponent = _decade(ball.abs_upper())
        figures = int((ball.abs_upper() * flint.arb(10) ** (1 - exponent)).upper().ceil().fmpz())
    return f"1.0e{exponent + 1:+d}" if figures == 100 else f"{figures / 10}e{exponent:+d}"


def _nearest_root(square: flint.fmpq) -> int:
    """The integer nearest to the square root, and the even one of two."""
    halves = int((4 * square).floor().isqrt())
    return (halves + 1) // 2 - (halves % 4 == 1 and 4 * square == halves**2)


def _decade(ball: Ball) -> int:
    """floor(log10) of a positive ball's lowest point, or one less right at a power of ten."""
    return int(ball.log_base(10).lower().floor().fmpz())


def _closed_form(factor: Fraction, radicand: Fraction) -> str | None:
    """factor * sqrt(radicand) as p*sqrt(n)/q with n free of squares, if that is short."""
    square = flint.fmpz(radicand.numerator * radicand.denominator)
    if square.bit_length() > _FACTORED_BITS:
        return None
    factor /= radicand.denominator
    under = 1
    for prime, power in square.factor():
        factor *= int(prime) ** (power // 2)
        under *= int(prime) ** (power % 2)
    if factor.numerator.bit_length() + factor.denominator.bit_length() > _SHORT:
        return None
    if under == 1:
        return str(factor)
    above = {1: "", -1: "-"}.get(factor.numerator, f"{factor.numerator}*")
    return f"{above}sqrt({under})" + (f"/{factor.denominator}" if factor.denominator > 1 else "")
