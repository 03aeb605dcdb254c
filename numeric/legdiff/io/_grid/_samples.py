"""Read the samples in a file of any format."""

from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np

from legdiff import InputError
from legdiff.io._advice import AmbiguityError, complete_advice
from legdiff.io._formats._block import Block
from legdiff.io._formats._detect import Content, open_file
from legdiff.io._formats._text._header import geographic_axis, without_unit
from legdiff.io._grid._arrays import read_arrays
from legdiff.io._grid._columns import choose_columns
from legdiff.io._grid._labels import is_monotonic
from legdiff.io._grid._layout import find_layout, points_in_rows
from legdiff.io._grid._long import read_long, without_column_numbers
from legdiff.io._grid._longitude import joined_axis
from legdiff.io._grid._matrix import read_matrix
from legdiff.io._grid._missing import mask_missing
from legdiff.io._grid._rows import keep_rows, report_flag_columns
from legdiff.io._reading import Reading, SampledField


@np.errstate(all="ignore")  # Cells may be infinite or huge, and are refused by name if it matters.
def read_samples(reading: Reading) -> SampledField:
    """The file's samples. What was assumed is left in `reading.notes` and `reading.warnings`.

    If the user must choose, the error gives all the options of one way to read the file.
    """
    with ExitStack() as files:
        opened, content = reading.trial(), None

        def attempt(**options: Any) -> list[str]:
            trial = opened.trial(**options)
            _samples(open_file(trial, files) if content is None else content, trial)
            return [warning for warning in trial.warnings if "--valid" in warning]

        try:
            content = open_file(reading, files)
            opened = reading.trial()
            return _samples(content, reading)
        except AmbiguityError as error:
            raise complete_advice(error, attempt) from None


def _samples(content: Content, reading: Reading) -> SampledField:
    if isinstance(content, SampledField):
        content = replace(content, values=mask_missing(content.values, reading))
    found = read_arrays(content, reading) if isinstance(content, dict) else content
    if isinstance(found, Block):
        found = _of_block(points_in_rows(found, reading), reading)
    reading.refuse_unused(found.layout)
    found = found if found.scattered else _checked_grid(found, reading)
    if degrees := [without_unit(name) for name in found.names[:2] if geographic_axis(name)]:
        reading.notes.append(
            f"derivatives along {' and '.join(degrees)} are per degree, not per metre"
        )
    return found


def _of_block(block: Block, reading: Reading) -> SampledField:
    if find_layout(block, reading) == "matrix":
        return read_matrix(block, reading)
    table = without_column_numbers(block)
    if table is not block:
        reading.notes.append(f"{block.place(0)} was taken as the columns' numbers")
    table = keep_rows(table, reading)
    columns = choose_columns(table, reading)
    found = read_long(table, reading, columns)
    report_flag_columns(table, columns, reading)
    return found


def _checked_grid(grid: SampledField, reading: Reading) -> SampledField:
    if min(grid.values.shape) < 2:
        raise InputError(
            f"{reading.path} was read as {grid.layout}, {len(grid.x)} x {len(grid.y)}. "
            "A field needs at least two samples along x and two along y."
        )
    x, values = joined_axis(grid.x, grid.values, grid.names[0], reading)
    y, values = joined_axis(grid.y, values.T, grid.names[1], reading)
    for name, axis in zip(grid.names, (x, y), strict=False):
        if not is_monotonic(axis):
            raise InputError(
                f"In {reading.path}, the coordinate {name} must be finite, and rise or fall "
                "strictly. Sort the data along it, and remove any repeat."
            )
    return replace(grid, values=np.ascontiguousarray(values.T), x=x, y=y)
