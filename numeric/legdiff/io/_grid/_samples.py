"""Read samples on a grid from a file of any format."""

from dataclasses import replace

import numpy as np

from legdiff import InputError
from legdiff.io._formats._block import Block
from legdiff.io._formats._detect import open_file
from legdiff.io._grid._columns import choose_columns
from legdiff.io._grid._labels import is_monotonic
from legdiff.io._grid._layout import find_layout, points_in_rows
from legdiff.io._grid._long import read_long, without_column_numbers
from legdiff.io._grid._matrix import read_matrix
from legdiff.io._reading import Grid, Reading


@np.errstate(all="ignore")  # Cells may be infinite or huge, and are refused by name if it matters.
def read_samples(reading: Reading) -> Grid:
    """The file's grid. Whatever was assumed is left in `reading.notes` and `reading.warnings`."""
    grid = open_file(reading)
    if isinstance(grid, Block):
        grid = _grid_of(points_in_rows(grid, reading), reading)
    reading.refuse_unused(grid.layout)
    if min(grid.values.shape) < 2:
        raise InputError(
            f"{reading.path} was read as {grid.layout}, {len(grid.x)} x {len(grid.y)}. "
            "A field needs at least two samples along x and two along y."
        )
    for name, axis in zip(grid.names, (grid.x, grid.y), strict=False):
        if not is_monotonic(axis):
            raise InputError(
                f"In {reading.path}, the coordinate {name} must be finite, and rise or fall "
                "strictly. Sort the data along it, and remove any repeat."
            )
    return replace(grid, values=np.ascontiguousarray(grid.values))


def _grid_of(block: Block, reading: Reading) -> Grid:
    if find_layout(block, reading) == "matrix":
        return read_matrix(block, reading)
    table = without_column_numbers(block)
    if table is not block:
        reading.notes.append(f"{block.place(0)} was taken as the columns' numbers")
    return read_long(table, reading, choose_columns(table, reading))
