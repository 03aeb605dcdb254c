"""Read an ESRI ASCII raster."""

import math
from collections.abc import Sequence

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._formats._block import free_numbers
from legdiff.io._formats._cf import is_equal
from legdiff.io._reading import Reading, SampledField

_DEFAULT_NODATA = -9999.0
_KEYS = {"ncols", "nrows", "cellsize", "dx", "dy", "nodata_value"} | {
    f"{axis}ll{anchor}" for axis in "xy" for anchor in ("corner", "center")
}


def is_esri(lines: Sequence[str]) -> bool:
    """Whether the text starts with the header of a raster."""
    return {"ncols", "nrows"} <= {word.lower() for line in lines[:8] for word in line.split()[:1]}


def read_esri(lines: Sequence[str], reading: Reading) -> SampledField:
    """The samples at the cells' centres. The first row is the northmost, so y descends."""
    reading.format = "ESRI ASCII"
    header: dict[str, float] = {}
    start = 0
    for line in lines:
        words = line.split(maxsplit=2)
        if len(words) == 2 and words[0].lower() in _KEYS:
            header[words[0].lower()] = float(free_numbers(words[1:], start + 1, reading)[0])
        elif words:
            break
        start += 1
    rows, columns = header.get("nrows", 0.0), header.get("ncols", 0.0)
    if not all(side >= 1 and side.is_integer() for side in (rows, columns)):
        raise InputError(f"The header of {reading.path} needs positive integers nrows and ncols.")
    shape = int(rows), int(columns)
    reading.check_shape(*shape)
    values = free_numbers(lines[start:], start + 1, reading)
    reading.check_count(len(values), shape)
    if "nodata_value" in header:
        values[is_equal(values, header["nodata_value"])] = np.nan
    elif reading.guesses_gaps and _DEFAULT_NODATA in values:
        reading.notes.append("-9999 is missing, as it is in a raster with no NODATA_value")
        values[values == _DEFAULT_NODATA] = np.nan
    x, y = _centres("x", shape[1], header, reading), _centres("y", shape[0], header, reading)
    layout = "a raster of cell centres, north first"
    return SampledField(values.reshape(shape).T, x, y[::-1], layout)


def _centres(axis: str, count: int, header: dict[str, float], reading: Reading) -> Array:
    step = header.get(f"d{axis}", header.get("cellsize", math.nan))
    first = header.get(f"{axis}llcenter", header.get(f"{axis}llcorner", math.nan) + step / 2)
    if not (step > 0 and math.isfinite(first + step)):
        raise InputError(
            f"The header of {reading.path} needs a positive cellsize, "
            f"and {axis}llcorner or {axis}llcenter."
        )
    return first + step * np.arange(count, dtype=float)
