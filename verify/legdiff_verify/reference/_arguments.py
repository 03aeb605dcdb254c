"""Check a look-up's arguments against the stated limits, before any work is done."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from legdiff_verify import RefusalError
from legdiff_verify.symbolic.internal import parse_number

Real: TypeAlias = int | float | Fraction | Decimal | str

MAX_DIGITS = 1000
MAX_DEGREE = 1_000_000
MAX_ORDER = 10_000


def whole(name: str, value: object, low: int, high: int) -> int:
    """`value` as an int, if it is an integer from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise RefusalError(f"The {name} must be a whole number, and it is {value!r}.")
    if not low <= int(value) <= high:
        found = f"{int(value):,}" if int(value).bit_length() < 100 else "far outside"
        raise RefusalError(f"The {name} must be from {low:,} to {high:,}, and it is {found}.")
    return int(value)


def checked_digits(digits: object) -> int:
    return whole("number of digits", digits, 1, MAX_DIGITS)


def rational(name: str, value: Real) -> Fraction:
    """The exact value: of text as it is written, and of a float as it is stored."""
    if isinstance(value, str | Decimal):
        return parse_number(str(value))
    if isinstance(value, numbers.Integral):
        return Fraction(int(value))
    try:
        return Fraction(*value.as_integer_ratio())
    except (AttributeError, OverflowError, ValueError):
        raise RefusalError(
            f"{name} must be a finite int, float, Fraction, Decimal or text, not {value!r}."
        ) from None
