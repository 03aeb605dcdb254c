"""Read an ESRI ASCII raster."""

import math
from collections.abc import Sequence

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._formats._block import convert
from legdiff.io._formats._text._table import excerpt
from legdiff.io._grid._missing import mask_equal, mask_missing
from legdiff.io._reading import Grid, Reading

_KEYS = {"ncols", "nrows", "cellsize", "dx", "dy", "nodata_value"} | {
    f"{axis}ll{anchor}" for axis in "xy" for anchor in ("corner", "center")
}


def is_esri(lines: Sequence[str]) -> bool:
    """Whether the text starts with the header of a raster."""
    return {"ncols", "nrows"} <= {word.lower() for line in lines[:8] for word in line.split()[:1]}


def read_esri(lines: Sequence[str], reading: Reading) -> Grid:
    """The samples at the cells' centres. The first row is the northmost, so y descends."""
    reading.format = "ESRI ASCII"
    marks = reading.use("missing").missing or ()
    header: dict[str, float] = {}
    parts: list[Array] = []
    for number, line in enumerate(lines, 1):
        # The format has no other use for a comma, and some locales write it as the decimal mark.
        cells = line.replace(",", ".").split()
        key = cells.pop(0).lower() if len(cells) == 2 and cells[0].lower() in _KEYS else None
        numbers, words = convert(cells, ".", marks)
        if words:
            raise InputError(
                f"{reading.path}, line {number}: {excerpt(cells[words[0]])} is not a number, "
                "nor a key of an ESRI ASCII header."
            )
        if key:
            header[key] = float(numbers[0])
        elif cells:
            if not parts:
                reading.check_size(math.prod(_shape(header, reading)))
            parts.append(numbers)
    rows, columns = _shape(header, reading)
    count = sum(map(len, parts))
    if count != rows * columns:
        raise InputError(
            f"{reading.path} has {count:,} values, and its header promises {rows} rows of "
            f"{columns}, or {rows * columns:,}. Is the file whole?"
        )
    values = np.concatenate(parts).reshape(rows, columns)
    if "nodata_value" in header:
        values = mask_equal(values, header["nodata_value"])
    x, y = _centres("x", columns, header, reading), _centres("y", rows, header, reading)
    return Grid(
        mask_missing(values, reading).T, x, y[::-1], "a raster of cell centres, north first"
    )


def _shape(header: dict[str, float], reading: Reading) -> tuple[int, int]:
    rows, columns = header.get("nrows", 0.0), header.get("ncols", 0.0)
    if not all(side >= 1 and side.is_integer() for side in (rows, columns)):
        raise InputError(f"The header of {reading.path} needs positive integers nrows and ncols.")
    return int(rows), int(columns)


def _centres(axis: str, count: int, header: dict[str, float], reading: Reading) -> Array:
    step = header.get(f"d{axis}", header.get("cellsize", math.nan))
    first = header.get(f"{axis}llcenter", header.get(f"{axis}llcorner", math.nan) + step / 2)
    if not (step > 0 and math.isfinite(first + step)):
        raise InputError(
            f"The header of {reading.path} needs a positive cellsize, "
            f"and {axis}llcorner or {axis}llcenter."
        )
    return first + step * np.arange(count, dtype=float)
