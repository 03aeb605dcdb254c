"""Put a long table, with one row for each point, on its grid."""

from dataclasses import replace

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._formats._block import Block
from legdiff.io._formats._text._header import bare_name
from legdiff.io._grid._lattice import GridLines, Lattice, cluster_lines, find_lattice
from legdiff.io._grid._missing import mask_missing
from legdiff.io._reading import Grid, Reading

_FLAGS = {"mask", "masked", "flag", "flags", "valid", "isvalid", "status"}


def read_long(block: Block, reading: Reading, columns: tuple[int, int, int]) -> Grid:
    """The grid of the columns x, y and value, in any row order. A node with no row is missing."""
    block.check(columns)
    x, y, value = (block.numbers[:, column] for column in columns)
    for column, coordinate in zip(columns, (x, y), strict=False):
        if not np.isfinite(coordinate).all():
            raise InputError(
                f"{block.source}, {block.place(int(np.argmin(np.isfinite(coordinate))))}: "
                f"the coordinate in {block.name(column)} is missing or not finite. "
                "Correct the row, or remove it."
            )
    names = (block.name(columns[0]), block.name(columns[1]), block.name(columns[2]))
    lattice = find_lattice(cluster_lines(x), cluster_lines(y))
    if lattice is None:
        raise InputError(
            f"The {len(x):,} points of {block.source} are not on a grid: {names[0]} takes "
            f"{len(np.unique(x)):,} values and {names[1]} takes {len(np.unique(y)):,}. "
            "Scattered points must be put on a grid first. If the coordinates are in other "
            "columns, name them with --columns."
        )
    reading.check_size(lattice.size)
    values = _binned(mask_missing(value, reading), lattice, block, reading)
    for name, lines, coordinate in ((names[0], lattice.x, x), (names[1], lattice.y, y)):
        _report_lines(name, lines, coordinate, block, reading)
    _report_absent(lattice, reading)
    _report_flags(block, columns, reading)
    in_x, in_y = (slice(None, None, _direction(lines)) for lines in (lattice.x, lattice.y))
    return Grid(
        values[in_x, in_y], lattice.x.centres[in_x], lattice.y.centres[in_y], "a long table", names
    )


def without_column_numbers(block: Block) -> Block:
    """The block without a first row 0, 1, 2, ..., which is pandas' header for unnamed columns."""
    first = block.numbers[0]
    names = first[1:] if np.isnan(first[0]) else first
    if block.header or block.lines is None or not np.array_equal(names, np.arange(len(names))):
        return block
    text = {
        column: {row - 1: cell for row, cell in cells.items() if row}
        for column, cells in block.text.items()
    }
    header = tuple("" if np.isnan(name) else f"column {at + 1}" for at, name in enumerate(first))
    return replace(
        block, numbers=block.numbers[1:], header=header, lines=block.lines[1:], text=text
    )


def _binned(value: Array, lattice: Lattice, block: Block, reading: Reading) -> Array:
    """Each node's value. Rows that disagree about one are refused, or averaged on request."""
    nodes = lattice.nodes()
    average = reading.use("average").average
    values = np.full(lattice.size, np.nan)
    present = np.flatnonzero(~np.isnan(value))
    values[nodes[present]] = value[present]
    differing = present[values[nodes[present]] != value[present]]
    if len(differing) and not average:
        row = differing[0]
        other = present[nodes[present] == nodes[row]][-1]
        point = lattice.x.centres[lattice.x.index[row]], lattice.y.centres[lattice.y.index[row]]
        raise InputError(
            f"{block.source}, {block.place(row)} and {block.place(other)} give different values at "
            f"({point[0]:g}, {point[1]:g}); {lattice.repeats:,} rows repeat a point. If the file "
            "holds several frames, keep one. If they are repeated measurements, give --average."
        )
    if len(differing):
        counts = np.bincount(nodes[present], minlength=lattice.size)
        sums = np.bincount(nodes[present], value[present], minlength=lattice.size)
        np.divide(sums, counts, out=values, where=counts > 0)
    if lattice.repeats:
        fate = "averaged" if len(differing) else "equal, and counted once"
        reading.notes.append(f"{lattice.repeats:,} rows repeat a point: {fate}")
    return values.reshape(len(lattice.x.centres), -1)


def _report_lines(
    name: str, lines: GridLines, given: Array, block: Block, reading: Reading
) -> None:
    """Say how far coordinates were moved on to their lines, and point out a likely misprint."""
    shift = np.max(np.abs(lines.centres[lines.index] - given))
    if shift > 0.01 * np.diff(lines.centres).min():
        reading.warnings.append(
            f"{name} was moved by up to {shift:.2g} to put the points on grid lines. "
            "If that is not rounding, it adds to the noise."
        )
    elif shift:
        reading.notes.append(f"{name} was moved by up to {shift:.2g}, on to its grid lines")
    counts = np.bincount(lines.index)
    full = np.pad(counts > max(counts.max() / 2, 2), 1, constant_values=True)
    for lonely in np.flatnonzero((counts == 1) & full[:-2] & full[2:])[:1]:
        row = int(np.argmax(lines.index == lonely))
        reading.warnings.append(
            f"Only {block.place(row)} has {name} = {given[row]:g}, where the grid lines beside it "
            "are full. Is it a misprint, or the last row of a file that was cut short?"
        )


def _report_absent(lattice: Lattice, reading: Reading) -> None:
    """Count the nodes without a row. If they all follow the last row, the file may be cut."""
    absent = lattice.size - lattice.occupied
    if not absent:
        return
    reading.notes.append(f"{absent:,} points of the grid have no row")
    for slow, fast in ((lattice.x, lattice.y), (lattice.y, lattice.x)):
        in_last_line = np.count_nonzero(slow.index == slow.index[-1])
        in_turn = np.count_nonzero(np.diff(slow.index)) == len(slow.centres) - 1
        if in_turn and len(fast.centres) - in_last_line == absent:
            reading.warnings.append(
                f"The file ends {absent:,} points before its last grid line does. If it was cut "
                "short, its last number may be cut as well."
            )
            return


def _report_flags(block: Block, used: tuple[int, int, int], reading: Reading) -> None:
    """Programs disagree on whether 1 means valid or invalid, so a mask is not applied."""
    for column, name in enumerate(block.header or ()):
        if column not in used and bare_name(name) in _FLAGS and np.ptp(block.numbers[:, column]):
            reading.warnings.append(
                f"The column {name} marks some rows, and all were used. "
                "Remove the invalid ones, or put NaN for their values."
            )


def _direction(lines: GridLines) -> int:
    """-1 if the file runs down this axis, else 1."""
    steps = np.diff(lines.index)
    return -1 if np.count_nonzero(steps == -1) > 0.75 * np.count_nonzero(steps) else 1
