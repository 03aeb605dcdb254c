"""From stored numbers to physical ones, by the CF conventions (sections 2.2, 2.5.1 and 8.1)."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legdiff.internal import Array
from legdiff.io._advice import number_as_typed
from legdiff.io._reading import Reading

DEFAULT_FILL = "default _FillValue"
"""The key in `attrs` of the fill value that a format assumes where the file gives none."""
RANGE_KEYS = "valid_range", "valid_min", "valid_max"

_KEYS = "scale_factor", "add_offset", "_FillValue", "missing_value", DEFAULT_FILL, *RANGE_KEYS
# Other conventions. Their formulas differ, so they are pointed out and not applied.
_OTHER_SCALE = re.compile(r"scal(e|ing)[ _]?(factor)?|gain|slope", re.IGNORECASE)
_OTHER_FILL = re.compile(r"_?(no[ _]?data|fill|missing|bad)[ _]?(value)?", re.IGNORECASE)


def unpack(raw: NDArray[Any], attrs: Mapping[str, Any], name: str, reading: Reading) -> Array:
    """Scale and offset the numbers, with NaN for fill values and outside the valid range."""
    given = _numbers(attrs, name, reading)
    stored, raw = raw.dtype, _with_sign(raw, attrs, given)
    scale, offset = given.pop("scale_factor", [1])[0], given.pop("add_offset", [0])[0]

    def unpacked(numbers: Any) -> Array:
        values = np.asarray(numbers, dtype=float)
        return values if (scale, offset) == (1, 0) else values * float(scale) + float(offset)

    given = {key: _as_stored(numbers, stored, raw.dtype) for key, numbers in given.items()}

    missing = np.zeros(raw.shape, dtype=bool)
    if DEFAULT_FILL in given and (reading.guesses_gaps or stored.itemsize > 1):
        missing |= raw == given[DEFAULT_FILL][0]
        found = f"{np.count_nonzero(missing):,} values of {name} are the default fill, and missing"
        if missing.any() and stored.itemsize == 1:
            reading.warnings.append(f"{found}. Give --missing none if any byte may be data.")
        elif missing.any():
            reading.notes.append(found)
    for fill in (*given.get("_FillValue", ()), *given.get("missing_value", ())):
        missing |= raw == fill
    missing |= _outside(raw, unpacked, _ends(given), ~missing, name, reading)
    values = np.where(missing, np.nan, unpacked(raw)) if missing.any() else unpacked(raw)
    _report_other_conventions(values, stored, attrs, name, reading)
    return values


def is_equal(values: Array, number: float) -> NDArray[np.bool_]:
    """Where the values are this number, also if it was rounded to single precision."""
    return np.asarray((values == number) | (values == float(np.float32(number))), dtype=np.bool_)


def _parsed(attribute: Any) -> NDArray[Any]:
    """An attribute's numbers, even if they are spelled as text; empty if it has none."""
    numbers = np.ravel(attribute)
    try:
        return numbers if numbers.dtype.kind in "iuf" else numbers.astype(float)
    except (TypeError, ValueError):
        return np.empty(0)


def _numbers(attrs: Mapping[str, Any], name: str, reading: Reading) -> dict[str, Any]:
    given = {key: _parsed(attrs[key]) for key in _KEYS if key in attrs}
    for key in [key for key, numbers in given.items() if not len(numbers)]:
        reading.warnings.append(f"The {key} of {name} is not a number, and was not applied.")
        del given[key]
    return given


def _ends(given: dict[str, Any]) -> list[Any]:
    if len(given.get("valid_range", ())) == 2:
        return [*given["valid_range"]]
    return [given.get("valid_min", [-np.inf])[0], given.get("valid_max", [np.inf])[0]]


def _with_sign(raw: NDArray[Any], attrs: Mapping[str, Any], given: dict[str, Any]) -> NDArray[Any]:
    """Integers as `_Unsigned` says. Older files mark unsigned bytes by a range such as 0 to 255."""
    said, (low, high) = str(attrs.get("_Unsigned")).lower(), _ends(given)
    by_range = raw.itemsize == 1 and isinstance(high, np.integer) and low >= 0
    if "false" in said:
        return raw.view(raw.dtype.str.replace("u", "i"))
    if "true" in said or (by_range and (127 < high <= 255 or high < 0)):
        return raw.view(raw.dtype.str.replace("i", "u"))
    return raw


def _as_stored(numbers: NDArray[Any], stored: np.dtype[Any], meant: np.dtype[Any]) -> NDArray[Any]:
    """An attribute that goes with the stored numbers, rounded or with its sign as they are."""
    if stored.kind == "f":
        return numbers.astype(stored)
    if meant != stored and numbers.dtype.kind != "f" and np.all(numbers.astype(stored) == numbers):
        return numbers.astype(stored).view(meant)
    return numbers


def _outside(
    raw: Any,
    unpacked: Callable[[Any], Array],
    ends: list[Any],
    present: Any,
    name: str,
    reading: Reading,
) -> Any:
    """The range is that of the stored numbers. But some archives give it in physical units,
    which shows as floats that integers cannot match, or that most of them would be outside.
    Floats within what the packing can express may be either, and then fewer samples are lost.
    """
    low, high = ends
    if low > high:
        reading.warnings.append(f"The valid range of {name} is empty, and was not applied.")
    if low > high or not np.isfinite(ends).any():
        return False
    outside, physical = (present & ((each < low) | (each > high)) for each in (raw, unpacked(raw)))
    count, fewer, total = map(np.count_nonzero, (outside, physical, present))
    floats = [end for end in ends if np.isfinite(end) and isinstance(end, np.floating)]
    integers = raw.dtype.kind in "iu"
    if floats and (count > max(total / 2, fewer) or (integers and any(end % 1 for end in floats))):
        outside, count = physical, fewer
    elif floats and integers and fewer < count:
        least, most = sorted(unpacked([np.iinfo(raw.dtype).min, np.iinfo(raw.dtype).max]))
        if all(least <= end <= most for end in floats):
            reading.warnings.append(
                f"The valid range of {name} was taken to be in physical units, since it is of "
                f"floats. As one of the stored integers, it would reject {count:,} values."
            )
            outside, count = physical, fewer
    if count:
        remarks = reading.warnings if 2 * count > total else reading.notes
        remarks.append(f"{count:,} values of {name} are outside its valid range, and missing")
    return outside


def _report_other_conventions(
    values: Array, stored: np.dtype[Any], attrs: Mapping[str, Any], name: str, reading: Reading
) -> None:
    for key in sorted(attrs.keys() - {*_KEYS}):
        is_scale = _OTHER_SCALE.fullmatch(key) and stored.kind != "f"
        is_fill = _OTHER_FILL.fullmatch(key) and reading.options.missing is None
        for number in _parsed(attrs[key])[:1] if is_scale or is_fill else ():
            spelled = number_as_typed(number)
            found = f"{name} has {key} = {spelled}, which is not CF's name and was not applied."
            if is_scale and number != 1:
                reading.warnings.append(f"{found} The result is in units of the stored integers.")
            elif is_fill and np.any(values == number):
                reading.warnings.append(f"{found} Give --missing {spelled} if it marks a gap.")
