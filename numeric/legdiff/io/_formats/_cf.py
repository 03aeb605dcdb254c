"""From stored numbers to physical ones, by the CF conventions (sections 2.5.1 and 8.1)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legdiff.internal import Array
from legdiff.io._reading import Reading

DEFAULT_FILL = "default _FillValue"
"""The key in `attrs` of the fill value that a format assumes where the file gives none."""


def unpack(raw: NDArray[Any], attrs: Mapping[str, Any], name: str, reading: Reading) -> Array:
    """Scale and offset the numbers, with NaN for fill values and outside the valid range."""
    stored = raw.dtype
    if stored.kind == "i" and "true" in str(attrs.get("_Unsigned")).lower():
        raw = raw.view(stored.str.replace("i", "u"))

    def numbers(key: str) -> NDArray[Any]:
        """An attribute that goes with the stored numbers, rounded or unsigned as they are."""
        given = np.ravel(attrs.get(key, []))
        if stored.kind == "f":
            return given.astype(float).astype(stored)
        if given.dtype.kind == "i" and raw.dtype != stored:
            return given.astype(stored).view(raw.dtype)
        return given if given.dtype.kind in "iuf" else given.astype(float)

    values = np.asarray(raw, dtype=float)
    if "scale_factor" in attrs or "add_offset" in attrs:
        scale, offset = (
            float(np.ravel(attrs.get(key, default))[0])
            for key, default in (("scale_factor", 1), ("add_offset", 0))
        )
        values = values * scale + offset
    missing = np.zeros(raw.shape, dtype=bool)
    for default in numbers(DEFAULT_FILL):
        missing |= raw == default
        if count := np.count_nonzero(missing):
            reading.notes.append(f"{count:,} values of {name} are the default fill, and missing")
    for fill in (*numbers("_FillValue"), *numbers("missing_value")):
        missing |= raw == fill

    ends = [*numbers("valid_range")]
    if len(ends) != 2:
        ends = [(*numbers("valid_min"), -np.inf)[0], (*numbers("valid_max"), np.inf)[0]]
    if np.isfinite(ends).any():
        outside = _outside(raw, values, ends, ~missing)
        if count := np.count_nonzero(outside):
            remarks = reading.warnings if 2 * count > np.count_nonzero(~missing) else reading.notes
            remarks.append(f"{count:,} values of {name} are outside its valid range, and missing")
        missing |= outside
    return np.where(missing, np.nan, values) if missing.any() else values


def is_equal(values: Array, number: float) -> NDArray[np.bool_]:
    """Where the values are this number, also if it was rounded to single precision."""
    return np.asarray((values == number) | (values == float(np.float32(number))), dtype=np.bool_)


def _outside(raw: Any, values: Array, ends: list[Any], present: Any) -> Any:
    """The range is that of the stored numbers. But some archives give it in physical units,
    which shows as floats that integers cannot match, or that most of them would be outside.
    """
    low, high = ends
    stored, physical = (present & ((each < low) | (each > high)) for each in (raw, values))
    floats = [end for end in ends if np.isfinite(end) and isinstance(end, np.floating)]
    if raw.dtype.kind == "f" or not floats:
        return stored
    most = np.count_nonzero(stored) > max(np.count_nonzero(present) / 2, np.count_nonzero(physical))
    return physical if most or any(end % 1 for end in floats) else stored
