"""A correctly rounded value, from exact arithmetic or from a ball that mpmath confirms."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

import flint
import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.reference._numbers import Ball, Float, midpoint, to_fmpq

_SHORT = 400  # bits of numerator and denominator together, in an exact form worth showing
_MAX_EXTRA_BITS = 100_000


@dataclass(frozen=True)
class Value:
    """A number rounded to the digits asked for: to nearest, and ties to even.

    `float(v)`, `str(v)` and `mpmath.mpf(v)` convert it.
    """

    value: str
    """The digits. Trailing zeros are dropped only from a number that is known to end there."""
    exact: str | None
    """A short closed form, such as -3*sqrt(10)/16, if one is known."""
    certified: bool
    """Whether exact arithmetic or a rigorous enclosure backs every digit."""

    def __str__(self) -> str:
        return self.value

    def __float__(self) -> float:
        return float(self.value)

    def _mpmath_(self, prec: int, rounding: str) -> Float:
        return mpmath.mpf(self.value, prec=prec, rounding=rounding)


ZERO = Value("0", "0", certified=True)


def bits_for(digits: int) -> int:
    """A precision at which a well-conditioned value nearly always rounds at the first try."""
    return math.ceil(digits * math.log2(10)) + 24


def precisions(digits: int) -> Iterator[int]:
    """Working precisions whose guard bits double, up to a limit."""
    extra = 32
    while extra < _MAX_EXTRA_BITS:
        yield bits_for(digits) + extra
        extra *= 2


def exact_value(factor: Fraction, digits: int, *, radicand: Fraction = Fraction(1)) -> Value:
    """Round factor * sqrt(radicand) in integers, so that a tie is seen as one."""
    if factor == 0:
        return ZERO
    square = to_fmpq(factor) ** 2 * to_fmpq(radicand)
    with flint.ctx.workprec(bits_for(digits)):
        exponent = _decade(flint.arb(square).sqrt())
    square *= 4 * flint.fmpq(100) ** (digits - 1 - exponent)
    halves = int(square.floor().isqrt())
    ends = square == halves**2
    rounded = (halves + 1) // 2
    if ends and halves % 4 == 1:
        rounded -= 1
    text = _text(factor < 0, rounded, exponent, digits, trim=ends and halves % 2 == 0)
    return Value(text, _closed_form(factor, radicand), certified=True)


def rounded_ball(ball: Ball, digits: int) -> str | None:
    """The digits to which every number in the ball rounds, if they all round alike."""
    if ball.contains(0) or ball.rel_accuracy_bits() < bits_for(digits) - 12:
        return None
    with flint.ctx.workprec(max(ball.bits(), bits_for(digits)) + 128):
        exponent = _decade(abs(ball))
        scaled = abs(ball) * flint.arb(10) ** (digits - 1 - exponent)
        nearest = (scaled + 0.5).floor().unique_fmpz()
        if nearest is None or nearest > 10**digits or not abs(scaled - nearest) < 0.5:
            return None
    return _text(ball < 0, int(nearest), exponent, digits, trim=False)


def agree(ball: Ball, estimate: Float, digits: int) -> bool:
    """Whether mpmath's estimate matches Arb's ball to beyond the last digit."""
    with mpmath.workprec(bits_for(digits)):
        centre = midpoint(ball)
        return bool(abs(estimate - centre) <= abs(centre) / 10 ** (digits + 1))


def disagreement(what: str) -> RefusalError:
    return RefusalError(f"mpmath and Arb disagree on {what}, so no value is given.")


def settle(
    enclose: Callable[[], Ball], estimate: Callable[[], Float], digits: int, what: str
) -> Value:
    """Raise the precision until Arb's enclosure rounds one way and mpmath agrees with it."""
    for bits in precisions(digits):
        with flint.ctx.workprec(bits), mpmath.workprec(bits):
            ball = enclose()
            text = rounded_ball(ball, digits)
            if text and agree(ball, estimate(), digits):
                return Value(text, None, certified=True)
    if text:
        raise disagreement(what)
    raise RefusalError(f"{digits} digits of {what} are out of reach at {bits:,} bits.")


def _decade(ball: Ball) -> int:
    """floor(log10) of a positive ball's lowest point, or one less right at a power of ten."""
    return int(ball.log_base(10).lower().floor().fmpz())


def _text(negative: bool, rounded: int, exponent: int, digits: int, *, trim: bool) -> str:
    """Write rounded * 10^(exponent + 1 - digits), with no zero that is only a placeholder."""
    figures = str(rounded)
    exponent += len(figures) - digits  # rounding may have carried
    figures, suffix = figures[:digits], ""
    if not -5 < exponent < digits:
        exponent, suffix = 0, f"e{exponent:+d}"
    figures = "0" * -exponent + figures
    point = max(exponent, 0) + 1
    fraction = figures[point:].rstrip("0") if trim else figures[point:]
    return "-" * negative + figures[:point] + (f".{fraction}" if fraction else "") + suffix


def _closed_form(factor: Fraction, radicand: Fraction) -> str | None:
    """factor * sqrt(radicand) as p*sqrt(n)/q with n free of squares, if that is short."""
    factor /= radicand.denominator
    under = 1
    for prime, power in flint.fmpz(radicand.numerator * radicand.denominator).factor():
        factor *= int(prime) ** (power // 2)
        under *= int(prime) ** (power % 2)
    if factor.numerator.bit_length() + factor.denominator.bit_length() > _SHORT:
        return None
    if under == 1:
        return str(factor)
    above = {1: "", -1: "-"}.get(factor.numerator, f"{factor.numerator}*")
    return f"{above}sqrt({under})" + (f"/{factor.denominator}" if factor.denominator > 1 else "")
