"""A table of text cells, and how a line is cut into them."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from legdiff import InputError
from legdiff.io._formats._text._numbers import number_text

# In order of preference when two fit equally well. A space stands for any run of blanks.
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}

_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


class Row(NamedTuple):
    """The cells of one line, and its number in the file, from 1."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """The table in a text file, without its titles, comments, blank lines and footer.

    `header` has `width` names, or is None. `notes` says what was left out, for the user.
    `above` is the text before the data, header included.
    `line_numbers` and `lines` are the data rows, which `rows` cuts into cells.
    """

    source: str
    header: tuple[str, ...] | None
    width: int
    delimiter: str
    decimal: str
    line_numbers: list[int]
    lines: list[str]
    notes: tuple[str, ...]
    above: tuple[str, ...]

    def rows(self) -> Iterator[Row]:
        """Each data row, as `width` trimmed cells. A row of another length is refused."""
        for number, line in zip(self.line_numbers, self.lines, strict=True):
            yield Row(number, [cell.strip() for cell in self.cells(number, line)])

    def cells(self, number: int, line: str) -> list[str]:
        """The `width` cells of a data row, untrimmed."""
        cells = split(line, self.delimiter)
        if len(cells) == self.width:
            return cells
        if len(cells) > self.width and not "".join(cells[self.width :]).strip():
            return cells[: self.width]
        if number == self.line_numbers[0]:
            advice = f"If it is no part of the table, give --skip {number}."
        elif number == self.line_numbers[-1] and len(cells) < self.width:
            advice = "The file may have been cut short."
        elif self.delimiter == "," and len(cells) > self.width:
            advice = "A comma inside a number or a text needs quotes round the cell."
        else:
            advice = "Write NaN for a missing value, and start any remark with #."
        raise InputError(
            f"{self.source}, line {number} has {len(cells)} cell{'s' * (len(cells) != 1)} where "
            f"the table has {self.width}: {excerpt(line)}. {advice}"
        )

    def number(self, cell: str) -> str | None:
        """The cell as Python spells a decimal number, every digit kept; None if it is none."""
        return number_text(cell, self.decimal)


def split(line: str, delimiter: str) -> list[str]:
    """Cut a line into cells, with their quotes removed."""
    if delimiter == " ":
        if '"' in line or not line.isascii():  # A no-break space is part of a number.
            return [quoted or plain for quoted, plain in _WORD.findall(line)]
        return line.split()
    if '"' in line:
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            pass
    return line.split(delimiter)


def excerpt(text: str) -> str:
    """The user's text, short and inert enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 50 else text[:47] + "...")
