"""Put a long table, with one row for each point, on its grid if it has one."""

from dataclasses import replace

import numpy as np

from legdiff import InputError
from legdiff.internal import MAX_POINTS, Array
from legdiff.io._advice import AmbiguityError
from legdiff.io._formats._block import Block
from legdiff.io._grid._lattice import GridLines, Lattice, cluster_lines, find_lattice
from legdiff.io._grid._longitude import joined
from legdiff.io._grid._missing import mask_missing
from legdiff.io._grid._rows import first_frame, frame_column, report_further_dimensions
from legdiff.io._reading import Reading, SampledField


def read_long(block: Block, reading: Reading, columns: tuple[int, int, int]) -> SampledField:
    """The columns x, y and value, in any row order. A node of a grid with no row is missing."""
    block.check(columns[:2], gaps=False)
    block.check(columns)
    gaps = np.isnan(block.numbers[:, columns])
    if (lost := gaps[:, 2] & gaps[:, :2].any(axis=1)).any():
        reading.notes.append(f"left out {lost.sum():,} points that have no place and no value")
        block = block.take(np.flatnonzero(~lost))
    x, y, value = (block.numbers[:, column] for column in columns)
    for column, coordinate in zip(columns, (x, y), strict=False):
        if not np.isfinite(coordinate).all():
            raise InputError(
                f"{block.source}, {block.place(int(np.argmin(np.isfinite(coordinate))))}: "
                f"the coordinate in {block.name(column)} is missing or not finite. "
                "Correct the row, or remove it."
            )
    names = (block.name(columns[0]), block.name(columns[1]), block.name(columns[2]))
    x, y = joined(x, names[0], reading), joined(y, names[1], reading)
    value = mask_missing(value, reading)
    scattered = reading.options.layout == "scattered" and reading.use("layout")
    lattice = None if scattered else find_lattice(cluster_lines(x), cluster_lines(y))
    if lattice is None:
        _check_scattered(x, y, names, block.source)
        report_further_dimensions(block, columns, reading)
        return SampledField(value, x, y, "scattered points", names)
    reading.check_size(lattice.size)
    values = _binned(value, lattice, block, columns, reading)
    for name, lines, coordinate in ((names[0], lattice.x, x), (names[1], lattice.y, y)):
        _report_shift(name, lines, coordinate, reading)
        if 2 * lattice.occupied > lattice.size and not reading.options.valid:
            _report_misprint(name, lines, coordinate, block, reading)
    if not reading.options.valid:  # It leaves holes anywhere.
        _report_absent(lattice, reading)
    in_x, in_y = (slice(None, None, _direction(lines)) for lines in (lattice.x, lattice.y))
    return SampledField(
        values[in_x, in_y], lattice.x.centres[in_x], lattice.y.centres[in_y], "a long table", names
    )


def read_points(
    x: Array, y: Array, values: Array, names: tuple[str, str, str], reading: Reading
) -> SampledField:
    """The same for three arrays of one shape."""
    points = np.column_stack([x.ravel(), y.ravel(), values.ravel()])
    return read_long(Block(str(reading.path), points, names), reading, (0, 1, 2))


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


def _check_scattered(x: Array, y: Array, names: tuple[str, str, str], source: str) -> None:
    for name, coordinate in zip(names, (x, y), strict=False):
        if not np.ptp(coordinate):
            raise InputError(
                f"In {source}, {name} is {coordinate[0]:g} at every point, and a field needs two "
                "coordinates that vary. If they are in other columns, name them with --columns."
            )
    if len(x) > MAX_POINTS:
        raise InputError(
            f"The {len(x):,} points of {source} are on no grid, and past the limit of "
            f"{MAX_POINTS:,} scattered ones. Thin them, or average them on a grid."
        )


def _binned(
    value: Array, lattice: Lattice, block: Block, columns: tuple[int, int, int], reading: Reading
) -> Array:
    """Each node's value. Rows that disagree about one are refused, or averaged on request."""
    nodes = lattice.nodes()
    average = reading.use("average").average
    values = np.full(lattice.size, np.nan)
    present = np.flatnonzero(~np.isnan(value))
    values[nodes[present]] = value[present]
    differing = present[values[nodes[present]] != value[present]]
    if len(differing) and not average:
        if (frames := frame_column(block, columns, nodes)) is not None:
            raise AmbiguityError(
                f"{block.source} gives its points again for each value of {block.name(frames)}.",
                "Give --average for their mean, or choose one",
                select=(*(reading.options.select or ()), first_frame(block, frames)),
            )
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


def _report_shift(name: str, lines: GridLines, given: Array, reading: Reading) -> None:
    """Say how far coordinates were moved on to their lines."""
    shift = np.max(np.abs(lines.centres[lines.index] - given))
    if shift > 0.01 * np.diff(lines.centres).min():
        reading.warnings.append(
            f"{name} was moved by up to {shift:.2g} to put the points on grid lines. "
            "If that is not rounding, it adds to the noise."
            + " Give --layout scattered to leave them where they lie."
            * (len(given) <= MAX_POINTS)
        )
    elif shift:
        reading.notes.append(f"{name} was moved by up to {shift:.2g}, on to its grid lines")


def _report_misprint(
    name: str, lines: GridLines, given: Array, block: Block, reading: Reading
) -> None:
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
    sparse = absent > lattice.occupied and len(lattice.x.index) <= MAX_POINTS
    reading.notes.append(
        f"{absent:,} points of the grid have no row"
        + " (--layout scattered gives the result at the rows alone)" * sparse
    )
    for slow, fast in ((lattice.x, lattice.y), (lattice.y, lattice.x)):
        in_last_line = np.count_nonzero(slow.index == slow.index[-1])
        in_turn = np.count_nonzero(np.diff(slow.index)) == len(slow.centres) - 1
        if in_turn and len(fast.centres) - in_last_line == absent:
            reading.warnings.append(
                f"The file ends {absent:,} points before its last grid line does. If it was cut "
                "short, its last number may be cut as well."
            )
            return


def _direction(lines: GridLines) -> int:
    """-1 if the file runs down this axis, else 1."""
    steps = np.diff(lines.index)
    return -1 if np.count_nonzero(steps == -1) > 0.75 * np.count_nonzero(steps) else 1
