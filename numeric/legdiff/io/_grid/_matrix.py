"""Read a matrix of samples, with or without axis labels."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._formats._block import Block
from legdiff.io._formats._text._header import axis_of
from legdiff.io._formats._text._metadata import scan_extent
from legdiff.io._formats._text._table import excerpt
from legdiff.io._grid._labels import (
    find_labels,
    is_count,
    is_monotonic,
    numbers_in,
    odd_label,
    stands_out,
)
from legdiff.io._grid._missing import mask_missing
from legdiff.io._reading import Reading, SampledField

LabelFinder: TypeAlias = Callable[[Array, str, bool, bool], tuple[bool, bool]]

_LABELS = {
    "none": (False, False),
    "top": (True, False),
    "left": (False, True),
    "both": (True, True),
}


@dataclass
class Matrix:
    """The cells as they stand in the file, the labels above and to the left, and the corner."""

    cells: Array
    top: Array | None = None
    left: Array | None = None
    corner: str = ""


def read_matrix(block: Block, reading: Reading) -> SampledField:
    """The grid of a matrix, whose rows are along y and columns along x unless transposed."""
    matrix = split_matrix(block, reading, find_labels)
    values = mask_missing(matrix.cells, reading)
    transposed = _rows_are_x(matrix.corner, reading)
    in_x, in_y = (matrix.left, matrix.top) if transposed else (matrix.top, matrix.left)
    values = values if transposed else values.T
    bare = all(labels is None or is_count(labels) for labels in (in_x, in_y))
    names = "x", "y", "value"
    steps: tuple[float | None, float | None] = None, None
    if bare and not transposed and (extent := scan_extent(block.above)):
        names, steps = extent.names, (extent.width / len(values), extent.height / values.shape[1])
    x = _axis("x", in_x, len(values), steps[0], reading)
    y = _axis("y", in_y, values.shape[1], steps[1], reading)
    if reading.options.dx or reading.options.dy:  # Whose units may be others.
        names = (
            "x" if reading.options.dx else names[0],
            "y" if reading.options.dy else names[1],
            names[2],
        )
    kind = "a matrix" if bare else "a labelled matrix"
    return SampledField(
        values, x, y, f"{kind} with a row for each {'x' if transposed else 'y'}", names
    )


def split_matrix(block: Block, reading: Reading, find: LabelFinder) -> Matrix:
    """Take the labels off a matrix: those in words, then those that are numbers like the data."""
    choice = reading.use("labels").labels
    if choice is not None and choice not in _LABELS:
        raise InputError(f"--labels takes one of {', '.join(_LABELS)}, not {choice!r}.")
    numeric = block.numeric_columns()
    if not numeric:
        block.check(block.text.keys())
        raise InputError(f"{block.source} holds no numbers.")
    first, last = numeric[0], numeric[-1]
    block.check(range(first + 1, last + 1))
    block.check([first], first_row=int(choice == "both"))
    _check_margins(block, first, last, reading)
    matrix = Matrix(block.numbers[:, first : last + 1])
    reading.check_size(math.prod(side - 1 for side in matrix.cells.shape))
    if choice != "none":
        _take_header(matrix, block, first, verify=choice is None)
        _take_words(matrix, block, first - 1)
    open_top, open_left = (side is None or is_count(side) for side in (matrix.top, matrix.left))
    if choice is not None:
        top, left = _LABELS[choice]
        top, left = top and matrix.top is None, left and matrix.left is None
    elif min(matrix.cells.shape) > 1:
        top, left = find(matrix.cells, block.source, open_top, open_left)
    else:
        top = left = False
    _take_edges(matrix, top=top, left=left)
    _check_rows(matrix, block, reading)
    return matrix


def _take_edges(matrix: Matrix, *, top: bool, left: bool) -> None:
    cells, down, across = matrix.cells, int(top), int(left)
    matrix.cells = cells[down:, across:]
    above, beside = cells[0] if top else matrix.top, cells[:, 0] if left else matrix.left
    matrix.top = None if above is None else above[across:]
    matrix.left = None if beside is None else beside[down:]


def _take_header(matrix: Matrix, block: Block, first: int, *, verify: bool) -> None:
    """Use the numbers in the column names. If the first name is unlike the others, it is the
    corner, and the first column holds labels.
    """
    if block.header is None:
        return
    names = block.header[first : first + matrix.cells.shape[1]]
    if (odd := odd_label(names)) is not None:
        raise InputError(
            f"In {block.source}, the label {excerpt(odd)} above the matrix is not a number like "
            "the others. Correct it, or remove its column."
        )
    matrix.top = numbers_in(names, block.decimal)
    if matrix.top is not None or (top := numbers_in(names[1:], block.decimal)) is None:
        return
    cells = matrix.cells
    word = names[0] and not re.search(r"\w.*[\\/]", names[0])  # y\x leaves no doubt.
    if verify and word and not (is_count(cells[:, 0]) or stands_out(cells.T) or cells.shape[1] < 4):
        raise InputError(
            f"{block.source} starts with {names[0]!r}, as a matrix with axis labels would, but its "
            "first column looks like data. Give --labels both, or correct the line."
        )
    matrix.cells, matrix.top, matrix.left, matrix.corner = cells[:, 1:], top, cells[:, 0], names[0]


def _take_words(matrix: Matrix, block: Block, column: int) -> None:
    """Use the numbers in a column of words left of the data, such as y=0.5."""
    if matrix.left is not None or not block.is_text(column):
        return
    words = [block.text[column].get(row, "") for row in range(len(matrix.cells))]
    matrix.left = numbers_in(words, block.decimal)
    if block.header is not None:
        matrix.corner = block.header[column]
    elif matrix.left is None and (not words[0] or numbers_in(words[1:]) is not None):
        matrix.top, matrix.cells = matrix.cells[0], matrix.cells[1:]
        matrix.left, matrix.corner = numbers_in(words[1:], block.decimal), words[0]


def _check_margins(block: Block, first: int, last: int, reading: Reading) -> None:
    """Words beside the matrix are remarks, but misspelt numbers are data that would be lost."""
    for column in sorted(block.text.keys() - range(first, last + 1)):
        cells = list(block.text[column].values())
        if not any(character.isalpha() for character in cells[-1]):
            block.check([column])
        if column != first - 1:
            reading.notes.append(f"left out the text in column {column + 1}")


def _check_rows(matrix: Matrix, block: Block, reading: Reading) -> None:
    """Without labels, a skipped line in a matrix may hide a missing row or a second matrix."""
    if matrix.left is not None or block.lines is None or reading.options.layout:
        return
    lines = block.lines[len(block.lines) - len(matrix.cells) :]
    steps = np.diff(lines)
    breaks = np.flatnonzero(steps > steps.min()) + 1 if len(steps) else steps
    if not len(breaks):
        return
    where = f"line {lines[breaks[0]] - 1}"
    if len(set(np.diff(np.r_[0, breaks, len(lines)]))) == 1:
        raise InputError(
            f"{block.source} holds {len(breaks) + 1} blocks of {breaks[0]} rows, the first ending "
            f"at {where}. If they are several matrices, keep one. If they are one, give "
            "--layout matrix."
        )
    reading.warnings.append(
        f"The matrix has no data on {where}, and the rows on each side of it were taken as "
        "neighbours. If a row of samples is missing there, write it as NaN."
    )


def _rows_are_x(corner: str, reading: Reading) -> bool:
    """By the option, or else by a corner in the form rows\\columns."""
    if reading.use("transpose").transpose is not None:
        return bool(reading.options.transpose)
    if axis_of(re.split(r"[\\/]", corner)[0]) != "x":
        return False
    if "\\" in corner:
        return True
    raise InputError(
        f"The corner {corner!r} of {reading.path} could mean that x runs down the first column. "
        "Give --transpose if it does, or --no-transpose if x runs along the first row."
    )


def even_axis(
    name: str, count: int, reading: Reading, *, first: float = 0.0, step: float | None = None
) -> Array:
    """The axis 'x' or 'y' by `--dx` or `--dy` and `--origin`, which go before the arguments."""
    options = reading.use(f"d{name}", "origin")
    if (given := getattr(options, f"d{name}")) is not None:
        first, step = 0.0, given
    elif step is None:
        reading.notes.append(f"{name} is counted in steps of 1 (set it with --d{name})")
    else:
        reading.notes.append(f"{name} has steps of {step:g}: the size in the header over {count:,}")
    if options.origin:
        first = options.origin["xy".index(name)]
    axis: Array = first + (1.0 if step is None else step) * np.arange(count)
    if not is_monotonic(axis):
        raise InputError(f"--d{name} must be finite and not 0, and --origin finite and near it.")
    return axis


def _axis(
    name: str, labels: Array | None, count: int, step: float | None, reading: Reading
) -> Array:
    """The labels, or even steps. Labels that merely count give way to the options."""
    if labels is None or not count:
        return even_axis(name, count, reading, step=step)
    if is_count(labels):
        return even_axis(name, count, reading, first=0.0 if step else labels[0], step=step)
    if count > 1 and not is_monotonic(labels):
        steps = np.diff(labels)
        at = int(np.argmin(np.isfinite(steps) & (steps * (labels[-1] - labels[0]) > 0)))
        raise InputError(
            f"The {name} labels of {reading.path} must rise or fall strictly, and "
            f"{labels[at + 1]:g} follows {labels[at]:g}. Correct them, or see --labels."
        )
    for option in (f"d{name}", "origin"):
        if getattr(reading.options, option) is not None:
            raise InputError(
                f"{reading.path} has its own {name} coordinates, from {labels[0]:g} to "
                f"{labels[-1]:g}. Leave out --{option}."
            )
    return labels
