"""Read Fourier-Legendre coefficients: a matrix c[k, j], or a long table of k, j and c."""

from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from legdiff import InputError
from legdiff.internal import Array, Indices
from legdiff.io._formats._block import Block
from legdiff.io._formats._detect import open_file
from legdiff.io._formats._text._header import bare_name
from legdiff.io._grid._arrays import read_arrays
from legdiff.io._grid._columns import data_columns, given_columns
from legdiff.io._grid._labels import is_count
from legdiff.io._grid._layout import declared_layout, points_in_rows
from legdiff.io._grid._long import without_column_numbers
from legdiff.io._grid._matrix import split_matrix
from legdiff.io._grid._missing import mask_declared
from legdiff.io._grid._rows import keep_rows
from legdiff.io._reading import Reading, listed

MAX_INDEX = 10**9

_VALUE_NAMES = {"value", "coefficient", "coeff", "coef", "c"}


@dataclass(frozen=True)
class Coefficients:
    """The entries that a file lists, sorted by k and then j. A matrix lists all of `shape`."""

    keys: Indices
    values: Array
    shape: tuple[int, int]
    layout: str
    is_matrix: bool

    def at(self, k: Indices, j: Indices) -> tuple[Array, int]:
        """The coefficients, with 0 for those not listed, and how many of them those are."""
        keys = np.where((k < self.shape[0]) & (j < self.shape[1]), k * self.shape[1] + j, -1)
        places = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        known = self.keys[places] == keys
        return np.where(known, self.values[places], 0.0), int(np.count_nonzero(~known))

    def indices(self) -> tuple[Indices, Indices]:
        """The k and the j of each of `values`."""
        return self.keys // self.shape[1], self.keys % self.shape[1]


@np.errstate(all="ignore")  # Cells may be infinite or huge, and are refused by name if it matters.
def read_coefficients(reading: Reading) -> Coefficients:
    """The coefficients in a file of any format that holds tables or arrays."""
    with ExitStack() as files:
        block = open_file(reading, files)
        block = read_arrays(block, reading) if isinstance(block, dict) else block
    if not isinstance(block, Block):
        raise InputError(
            f"{reading.path} holds samples with their coordinates. Leave out --coefficients."
        )
    block = points_in_rows(block, reading)
    table = without_column_numbers(block)
    layout = declared_layout(block, reading) or _guess_layout(table)
    if layout == "long":
        table = keep_rows(table, reading)
    found = _from_rows(table, reading) if layout == "long" else _from_matrix(block, reading)
    reading.refuse_unused(found.layout)
    return found


def _guess_layout(table: Block) -> str:
    """A long table starts with two columns of indices, whose pairs hardly repeat."""
    columns = data_columns(table)
    if len(columns) < 3:
        return "matrix"
    cells = table.numbers[:, columns[:3]]
    rows = cells[_are_indices(cells[:, :2]).all(axis=1)]
    if 2 * len(np.unique(rows[:, :2], axis=0)) <= len(cells):
        return "matrix"
    whole = np.array_equal(rows[:, 2], np.round(rows[:, 2]))
    full = np.prod(rows[:, :2].max(axis=0) + 1) == len(rows) > len(columns)
    if not full and (whole or len(columns) > 3):
        raise InputError(
            f"{table.source} could be a matrix of coefficients, or rows of k, j and a coefficient. "
            "Give --layout matrix or --layout long."
        )
    return "long"


def _from_matrix(block: Block, reading: Reading) -> Coefficients:
    matrix = split_matrix(block, reading, _find_indices)
    for labels in (matrix.top, matrix.left):
        if matrix.cells.size == 0 or not (labels is None or is_count(labels)):
            raise InputError(
                f"The labels of a matrix of coefficients must be 0, 1, 2, ..., and those of "
                f"{reading.path} are not. List k, j and the coefficient in rows instead."
            )
    if any(labels is not None and labels[0] == 1 for labels in (matrix.top, matrix.left)):
        reading.warnings.append("The labels count from 1. Label 1 was taken to mean degree 0.")
    transpose = reading.use("transpose").transpose
    rows_are_j = matrix.corner.startswith(("j\\", "y\\")) if transpose is None else transpose
    cells = mask_declared(matrix.cells.T if rows_are_j else matrix.cells, reading)
    layout = f"a matrix with a row for each {'j' if rows_are_j else 'k'}"
    return Coefficients(np.arange(cells.size), cells.ravel(), cells.shape, layout, is_matrix=True)


def _find_indices(cells: Array, source: str, top: bool, left: bool) -> tuple[bool, bool]:
    """Coefficients are not smooth, so only counting tells a label from a coefficient."""
    row, column = cells[0], cells[:, 0]
    cornered = np.isnan(row[0]) or (row[0] == 0 and min(cells.shape) > 3)
    if top and left and cornered and is_count(row[1:]) and is_count(column[1:]):
        return True, True
    return top and len(row) > 2 and is_count(row), left and len(column) > 2 and is_count(column)


def _from_rows(table: Block, reading: Reading) -> Coefficients:
    columns = _choose_columns(table, reading)
    table.check(columns)
    indices = table.numbers[:, columns[:2]]
    faults = np.argwhere(~_are_indices(indices))
    if len(faults):
        row, column = faults[0]
        raise InputError(
            f"{table.source}, {table.place(row)}: {table.name(columns[column])} is "
            f"{indices[row, column]:g}, and an index is an integer from 0 to {MAX_INDEX:,}. "
            "See --columns, or leave out --coefficients if these are samples."
        )
    k, j = indices.astype(np.int64).T
    shape = int(k.max()) + 1, int(j.max()) + 1
    keys = k * shape[1] + j
    rows = np.argsort(keys, kind="stable")
    for repeat in np.flatnonzero(np.diff(keys[rows]) == 0)[:1]:
        first, second = rows[repeat : repeat + 2]
        raise InputError(
            f"{table.source}, {table.place(first)} and {table.place(second)} both give the "
            f"coefficient ({k[first]}, {j[first]}). Keep one."
        )
    if k.min() == j.min() == 1:
        reading.warnings.append(
            "No row has k = 0 or j = 0. The indices were taken as degrees: if they count from 1, "
            "as MATLAB's do, subtract 1 from each."
        )
    values = mask_declared(table.numbers[rows, columns[2]], reading)
    k_name, j_name, name = map(table.name, columns)
    layout = f"a long table, with k = {k_name}, j = {j_name} and the coefficient = {name}"
    return Coefficients(keys[rows], values, shape, layout, is_matrix=False)


def _choose_columns(table: Block, reading: Reading) -> list[int]:
    """k, j and the value: as given, by their names, or in the file's order."""
    given = given_columns(table, reading)
    if len(given) == 3:
        return given
    usable = data_columns(table)
    names = {column: bare_name(table.name(column)) for column in usable}
    value = given or [column for column in usable if names[column] in _VALUE_NAMES]
    k, j = ([column for column in usable if names[column] == name] for name in "kj")
    if len(usable) == 3 and not value:
        value = [column for column in usable if column not in k + j][-1:]
    indices = k + j if len(k) == len(j) == 1 else [at for at in usable if at not in value]
    if len(indices) != 2 or len(value) != 1:
        table.check(usable)
        raise InputError(
            f"{table.source} has the numeric columns {listed([*map(table.name, usable)])}. "
            "Coefficients need three: name k, j and the coefficient, as in --columns 1,2,3."
        )
    return indices + value


def _are_indices(numbers: Array) -> NDArray[np.bool_]:
    return np.asarray(numbers == np.round(numbers).clip(0, MAX_INDEX), dtype=np.bool_)
