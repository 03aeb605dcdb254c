"""A rectangle of cells as numbers, before it is known what they mean."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legdiff import InputError
from legdiff.internal import Array, Indices
from legdiff.io._advice import quoted
from legdiff.io._formats._text._header import COMMENT
from legdiff.io._formats._text._numbers import is_infinite, is_missing, looks_numeric, number_text
from legdiff.io._formats._text._table import Table, excerpt, split
from legdiff.io._reading import MAX_CELLS, Reading

_CELLS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Block:
    """`numbers[row, column]`, NaN where a cell is missing or is text.

    `text` holds, for each column that has any, its cells of text by row. `blank` columns have
    nothing but empty cells. `lines` are the rows' line numbers, if they came from text, and
    `above` is the text before them. `spent` columns have served to choose rows, and `flags`
    are declared as such by the file.
    """

    source: str
    numbers: Array
    header: tuple[str, ...] | None = None
    lines: Indices | None = None
    text: dict[int, dict[int, str]] = field(default_factory=dict)
    blank: frozenset[int] = frozenset()
    decimal: str = "."
    above: tuple[str, ...] = ()
    spent: frozenset[int] = frozenset()
    flags: frozenset[int] = frozenset()

    def name(self, column: int) -> str:
        """The column's name, or else its position."""
        return (self.header[column] if self.header else "") or f"column {column + 1}"

    def place(self, row: int) -> str:
        """Where the user finds a row."""
        return f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def is_text(self, column: int) -> bool:
        """Whether the column holds words, as opposed to numbers of which some are faulty."""
        words = self.text.get(column, {})
        return bool(words) and bool(np.isnan(self.numbers[1:, column]).all())

    def numeric_columns(self) -> list[int]:
        """The columns that are neither blank nor words."""
        columns = range(self.numbers.shape[1])
        return [at for at in columns if at not in self.blank and not self.is_text(at)]

    def column(self, column: int) -> NDArray[Any]:
        """The column's numbers, or its words if it holds words."""
        if not self.is_text(column):
            return self.numbers[:, column]
        return np.array([self.text[column].get(row, "") for row in range(len(self.numbers))])

    def take(self, rows: Indices) -> "Block":
        """These rows alone, each still known by its place in the file."""
        text = {
            column: {at: cells[row] for at, row in enumerate(rows.tolist()) if row in cells}
            for column, cells in self.text.items()
        }
        lines = None if self.lines is None else self.lines[rows]
        return replace(self, numbers=self.numbers[rows], lines=lines, text=text)

    def check(self, columns: Collection[int], *, first_row: int = 0, gaps: bool = True) -> None:
        """Refuse text in columns that are to be used as numbers, with `gaps` or without."""
        faults = (
            (row, column, cell)
            for column in self.text.keys() & columns
            for row, cell in self.text[column].items()
            if row >= first_row
        )
        if fault := min(faults, default=None):
            row, column, cell = fault
            if number_text(cell, ".") or number_text(cell, ","):
                advice = "The file seems to mix decimal points and decimal commas (see --decimal)."
            else:
                advice = f"Correct it, or give --missing {quoted(cell)} if it marks a gap."
                if not gaps or len(cell) > 50 or not cell.isprintable():
                    advice = "Correct it."
                if row == 0 and self.lines is not None:
                    advice += f" If that line is no data, give --skip {self.lines[0]}."
            raise InputError(
                f"{self.source}, {self.place(row)}, column {column + 1}: "
                f"{excerpt(cell)} is not a number. {advice}"
            )


def block_of(table: Table, reading: Reading) -> Block:
    """Convert a table's cells, in batches so that few of them are strings at any time."""
    height, width = len(table.lines), table.width
    reading.check_size(height * width, limit=MAX_CELLS, unit="cells")
    reading.notes.extend(table.notes)
    _report_numbers_above(table, reading)
    marks = reading.use("missing").missing or ()
    numbers = np.empty((height, width))
    text: dict[int, dict[int, str]] = {}
    blank = set(range(width))
    grouped: dict[int, str] = {}  # Columns whose only marks separate thousands.
    step = _CELLS_AT_ONCE // width + 1
    for start in range(0, height, step):
        part = slice(start, start + step)
        rows = map(table.cells, table.line_numbers[part], table.lines[part])
        cells = list(chain.from_iterable(rows))
        if (plain := _plain(cells, table.decimal)) is not None:
            numbers[part] = plain.reshape(-1, width)
            blank.clear()
            continue
        for column in range(width):
            own = cells[column::width]
            numbers[part, column], words = _convert(own, table.decimal, marks)
            if words:
                text.setdefault(column, {}).update((start + at, own[at].strip()) for at in words)
            joined = "".join(own)
            if joined.strip():
                blank.discard(column)
            if not words and table.decimal not in joined and re.search(r"\d[.,]\d", joined):
                grouped.setdefault(column, next(cell for cell in own if re.search("[.,]", cell)))
    if grouped and reading.options.decimal is None:
        column, cell = min(grouped.items())
        reading.warnings.append(
            f"In column {column + 1}, {excerpt(cell)} was read as {table.number(cell)}, since the "
            f"decimal mark elsewhere is {table.decimal!r}. Give --decimal "
            f"{'point' if table.decimal == '.' else 'comma'} to confirm the mark."
        )
    lines = np.array(table.line_numbers)
    return Block(
        table.source,
        numbers,
        table.header,
        lines,
        text,
        frozenset(blank),
        table.decimal,
        table.above,
    )


def free_numbers(lines: Sequence[str], first_line: int, reading: Reading) -> Array:
    """The numbers between blanks, in a format where the ends of lines mean nothing."""
    marks = reading.use("missing").missing or ()
    parts = [np.empty(0)]
    for number, line in enumerate(lines, first_line):
        # Some locales write a decimal comma, which these formats have no other use for.
        cells = line.replace(",", ".").split()
        numbers, words = _convert(cells, ".", marks)
        if words:
            raise InputError(
                f"{reading.path}, line {number}: {excerpt(cells[words[0]])} is not a number, nor "
                f"a key of the format ({reading.format})."
            )
        parts.append(numbers)
    return np.concatenate(parts)


def _convert(cells: Sequence[str], decimal: str, marks: Collection[str]) -> tuple[Array, list[int]]:
    """The cells' numbers, and the positions of those that are text, not numbers or missing."""
    gaps = {cell for cell in cells if not cell[-1:].isdigit() and is_missing(cell.strip())}
    filled = ["nan" if cell in gaps else cell for cell in cells] if gaps else cells
    if (plain := _plain(filled, decimal)) is not None:
        return plain, []
    known = {cell: _number(cell.strip(), decimal, marks) for cell in set(cells)}
    values = [known[cell] for cell in cells]
    return np.array(values, dtype=float), [at for at, value in enumerate(values) if value is None]


def _report_numbers_above(table: Table, reading: Reading) -> None:
    """Rows of numbers before the table, other than its labels, are coordinates or more data."""

    def is_numbers(cells: Sequence[str]) -> bool:
        return sum(looks_numeric(cell.strip()) for cell in cells) >= max(3, 0.7 * len(cells))

    rows = [
        line
        for line in table.above
        if not COMMENT.match(line) and is_numbers(split(line, table.delimiter))
    ]
    if len(rows) > is_numbers(table.header or ()):
        reading.warnings.append(
            f"The table was taken to start on line {table.line_numbers[0]}, and numbers above it "
            f"were left out, such as {excerpt(rows[0])}. Give --skip {table.line_numbers[0] - 1} "
            "to confirm that."
        )


def _plain(cells: Sequence[str], decimal: str) -> Array | None:
    """The fast way, for cells that `float` reads as they are meant."""
    joined = "\n".join(cells)
    if "_" in joined or (decimal == "," and "." in joined):
        return None
    if decimal == ",":
        cells = joined.replace(",", ".").split("\n")
    try:
        return np.fromiter(map(float, cells), dtype=float, count=len(cells))
    except ValueError:
        return None


def _number(cell: str, decimal: str, marks: Collection[str]) -> float | None:
    if spelled := number_text(cell, decimal):
        return float(spelled)
    if is_missing(cell) or cell in marks:
        return np.nan
    return np.inf if is_infinite(cell) else None
