"""What a look-up returns."""

from dataclasses import dataclass

import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.reference._numbers import Float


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


@dataclass(frozen=True)
class NearestFloat(Value):
    """A number rounded to a binary format. `value` is the shortest decimal that reads as it."""

    hex: str
    """The float, exactly."""

    def __float__(self) -> float:
        return float.fromhex(self.hex)

    def _mpmath_(self, prec: int, rounding: str) -> Float:
        return mpmath.mpf(float(self), prec=prec, rounding=rounding)


@dataclass(frozen=True)
class Unsettled(Value):
    """An entry of a table whose digits were not reached. Its `value` is empty.

    Converting it to a number raises `RefusalError`.
    """

    bound: str | None
    """The magnitude is at most this, if anything is known of it."""
    reason: str

    def __float__(self) -> float:
        raise RefusalError(self.reason)

    def _mpmath_(self, prec: int, rounding: str) -> Float:
        raise RefusalError(self.reason)
