"""Read the grids of Golden Software's Surfer: text (DSAA) and binary (DSBB, DSRB)."""

import struct
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._formats._block import free_numbers
from legdiff.io._reading import Reading, SampledField

_BLANK = 1.7014e38  # Any value from here up is blank, however it was rounded.


def is_surfer(lines: Sequence[str]) -> bool:
    """Whether the text starts as a Surfer grid does."""
    return lines[0].split()[:1] == ["DSAA"]


def read_surfer_text(lines: Sequence[str], reading: Reading) -> SampledField:
    """Eight numbers of header, and then the rows, wrapped in any way."""
    reading.format = "Surfer text grid"
    numbers = free_numbers([lines[0].replace("DSAA", ""), *lines[1:]], 1, reading)
    if len(numbers) < 8:
        raise InputError(f"{reading.path} ends inside its Surfer header. Is it whole?")
    return _grid(numbers[8:], _shape(numbers[0], numbers[1], reading), [*numbers[2:6]], reading)


def read_surfer_binary(reading: Reading) -> SampledField:
    """Version 6 has single precision after a fixed header, and version 7 has tagged sections."""
    reading.format = "Surfer binary grid"
    with reading.path.open("rb") as stream:
        if stream.read(4) == b"DSBB":
            columns, rows, *ends = struct.unpack("<2h4d16x", stream.read(52))
            shape, reading.precision = _shape(columns, rows, reading), np.float32
            values = np.fromfile(stream, "<f4", rows * columns).astype(float)
            return _grid(values, shape, ends, reading)
        version = struct.unpack("<4xi", stream.read(8))[0]
        stream.seek(0)
        _find_section(stream, b"GRID")
        rows, columns, x, y, dx, dy, blank = struct.unpack("<2i4d24xd", stream.read(72))
        shape = _shape(columns, rows, reading)
        _find_section(stream, b"DATA")
        values = np.fromfile(stream, "<f8", rows * columns)
    values[values >= blank if version == 1 else values == blank] = np.nan
    return _grid(values, shape, [x, x + dx * (columns - 1), y, y + dy * (rows - 1)], reading)


def _find_section(stream: BinaryIO, wanted: bytes) -> None:
    while (header := struct.unpack("<4sI", stream.read(8)))[0] != wanted:
        stream.seek(header[1], 1)


def _shape(columns: float, rows: float, reading: Reading) -> tuple[int, int]:
    if not all(side >= 1 and float(side).is_integer() for side in (rows, columns)):
        raise InputError(f"The header of {reading.path} needs the numbers of columns and of rows.")
    reading.check_shape(int(rows), int(columns))
    return int(rows), int(columns)


def _grid(
    values: Array, shape: tuple[int, int], ends: list[float], reading: Reading
) -> SampledField:
    reading.check_count(len(values), shape)
    x, y = np.linspace(ends[0], ends[1], shape[1]), np.linspace(ends[2], ends[3], shape[0])
    values = np.where(values >= _BLANK, np.nan, values).reshape(shape)
    return SampledField(values.T, x, y, "a raster of nodes, south first")
