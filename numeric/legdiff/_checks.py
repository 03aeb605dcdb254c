"""Turn arguments into the types that the code needs, or say what is wrong with them."""

import math
import numbers
import operator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from legdiff._errors import InputError
from legdiff._types import Array, Domain, Interval, Order

MAX_ENTRIES = 250_000_000
"""The largest array, 2 GB, that is made without the caller's having made one as large."""

_SIMPLE_DENOMINATOR = 10**6
_LONGEST_NUMBER = 400


def integer(value: Any, name: str, *, least: int = 0, most: int | None = None) -> int:
    """An integer in the given range."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {value!r}.") from None
    if whole < least:
        raise InputError(f"{name} must be at least {least}, and is {whole}.")
    if most is not None and whole > most:
        raise InputError(f"{name} is {whole:,}, past the limit of {most:,}.")
    return whole


def pair(value: Any, name: str) -> tuple[Any, Any]:
    """Two things, one for x and one for y."""
    try:
        first, second = [] if isinstance(value, str) else value
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair, for x and for y, not {value!r}.") from None
    return first, second


def one_or_pair(value: Any, name: str) -> tuple[Any, Any]:
    """A pair, where one number stands for both axes."""
    return (value, value) if isinstance(value, numbers.Real) else pair(value, name)


def order(value: Any) -> Order:
    """The numbers of derivatives in x and in y."""
    in_x, in_y = pair(value, "order")
    return integer(in_x, "The order in x"), integer(in_y, "The order in y")


def exact(value: Any, name: str) -> Fraction:
    """The rational number that was meant: the floats 1.1 and 4/3 give 11/10 and 4/3."""
    try:
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, str):
            if abs(int(value.lower().partition("e")[2] or 0)) > _LONGEST_NUMBER:
                raise OverflowError
            return Fraction(value)
        rounded = float(value)
        simple = Fraction(rounded).limit_denominator(_SIMPLE_DENOMINATOR)
        return simple if float(simple) == rounded else Fraction(repr(rounded))
    except (TypeError, ValueError, OverflowError, ZeroDivisionError):
        raise InputError(f"{name} must be a finite number, not {value!r}.") from None


def exponent(value: Any, name: str) -> float:
    """The exponent of an l_p norm: from 1 to infinity."""
    if not isinstance(value, numbers.Real) or not float(value) >= 1:
        raise InputError(f"{name} must be a number from 1 to infinity, not {value!r}.")
    return float(value)


def real_array(values: ArrayLike, name: str) -> Array:
    """A float64 array, in which masked entries are NaN. It is a copy only if it has to be."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    try:
        if np.iscomplexobj(values):
            raise InputError(f"{name} must be real. Treat the real and imaginary parts in turn.")
        if hasattr(values, "mask") and isinstance(values, np.ma.MaskedArray):
            return np.asarray(np.ma.filled(values.astype(np.float64), np.nan))
        return np.asarray(values, dtype=np.float64)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of real numbers: {error}.") from None


def finite_array(values: ArrayLike, name: str) -> Array:
    """A float64 array with no NaN and no infinity."""
    array = real_array(values, name)
    finite = np.isfinite(array)
    if not finite.all():
        where = tuple(np.argwhere(~finite)[0].tolist())
        raise InputError(f"{name} must be finite, and the entry {list(where)} is {array[where]}.")
    return array


def matrix(values: ArrayLike, name: str) -> Array:
    """A finite matrix with at least one entry."""
    array = finite_array(values, name)
    if array.ndim != 2 or array.size == 0:
        hint = " For a function of x alone, pass c[:, None]." if array.ndim == 1 else ""
        raise InputError(f"{name} must be a non-empty matrix, not of shape {array.shape}.{hint}")
    return array


def interval(value: Any, name: str) -> Interval:
    """Finite ends, ascending."""
    try:
        low, high = (float(end) for end in value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be two numbers, (low, high), not {value!r}.") from None
    if not (low < high and math.isfinite(high - low)):
        raise InputError(f"{name} must be finite with low < high, and is ({low}, {high}).")
    return low, high


def domain(value: Any) -> Domain:
    """A rectangle."""
    in_x, in_y = pair(value, "domain")
    return interval(in_x, "The domain in x"), interval(in_y, "The domain in y")


def fits(entries: int, what: str, advice: str) -> None:
    """Refuse an array past the limit before its memory is taken."""
    if entries > MAX_ENTRIES:
        raise InputError(
            f"{what} would hold {entries:,} numbers, past the limit of {MAX_ENTRIES:,}. {advice}"
        )
