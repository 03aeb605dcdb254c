"""The error of one number: in decimal digits, and in units in the last place of a float."""

import math
import struct
from decimal import Decimal, localcontext

from legdiff_verify._compare._literals import EXACT, Literal

PRECISIONS = {"float64": (53, -1021), "float32": (24, -125)}
"""Bits of the significand, and the least exponent as frexp counts it."""


def right_digits(given: Decimal, true: Decimal, printed: int) -> int:
    """The most digits, up to `printed`, with an error of at most half a unit in the last.

    Chopping the last printed digit instead of rounding it is no error.
    """
    if not given.is_finite() or (not true and given):
        return 0
    with localcontext(EXACT):
        error = abs(given - true)
        if not given:  # 0.000 is right for 0.0002, but a bare 0 or 0.0 only for zero
            places = -given.adjusted()
            return printed * (not true or (places > 1 and 2 * error.scaleb(places) <= 1))
        units = error.scaleb(printed - 1 - given.adjusted())
        if 2 * units <= 1 or (units < 1 and abs(given) < abs(true)):
            # A bare 1 is how programs print an exact one, and is no rounding of 0.6.
            return 0 if printed == abs(given) == 1 and 20 * (1 - abs(true)) > 1 else printed
    return min(digits_against(error, true), printed - 1)


def digits_against(error: Decimal, size: Decimal) -> int:
    """How many leading digits of `size` a positive error leaves within half a unit."""
    doubled = EXACT.multiply(2, error).normalize(EXACT)
    return max(0, size.adjusted() - doubled.adjusted() + (doubled.as_tuple().digits == (1,)))


def nearest(value: Decimal, precision: str) -> float:
    """The nearest float of that precision, rounded once."""
    double = float(value)
    if precision == "float64" or not math.isfinite(double):
        return double
    # Rounding to odd first keeps the second rounding from meeting a false tie.
    if Decimal(double) != value and not double / math.ulp(double) % 2:
        double = math.nextafter(double, math.inf if value > Decimal(double) else -math.inf)
    try:
        return float(struct.unpack("f", struct.pack("f", double))[0])
    except OverflowError:
        return math.copysign(math.inf, double)


def ulps(given: Decimal, true: Decimal, scale: Decimal, precision: str) -> float | None:
    """The error of the float that `given` becomes, in units in the last place of `true`.

    A true zero has no last place, and borrows that of `scale`. None if there is no finite answer.
    """
    stored, size = nearest(given, precision), float(true or scale)
    if not (math.isfinite(stored) and math.isfinite(size)):
        return None
    if not (true or scale):
        return None if stored else 0.0
    if Decimal(size).copy_abs() > true.copy_abs() > 0:
        size = math.nextafter(size, 0)  # It may have been rounded up to a power of two.
    bits, least = PRECISIONS[precision]
    exponent = max(math.frexp(size)[1], least) if size else least
    error = EXACT.subtract(Decimal(stored), true).copy_abs()
    found = float(EXACT.divide(error, Decimal(math.ldexp(1, exponent - bits))))
    return found if math.isfinite(found) else None


def spells(given: Literal, number: float) -> bool:
    """Whether the literal is this float, printed: to the digits it has, or in the fewest."""
    if not (given.value.is_finite() and math.isfinite(number)):
        return False
    if given.slack is not None or not given.value:
        return given.value == Decimal(number)
    error = EXACT.subtract(given.value, Decimal(number)).copy_abs()
    return EXACT.multiply(2, error) <= given.unit or given.value == Decimal(repr(number))
