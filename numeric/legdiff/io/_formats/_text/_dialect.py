"""Find the table in a text file: its delimiter, its first and last rows, its decimal mark."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from legdiff import InputError
from legdiff.io._formats._text._header import COMMENT, find_header
from legdiff.io._formats._text._numbers import find_decimal, is_missing, looks_numeric
from legdiff.io._formats._text._table import DELIMITERS, Table, excerpt, split

_DECIMALS = {"point": ".", "comma": ","}
_SAMPLED_LINES = 100
_SAMPLED_CELLS = 60
_DIGIT = re.compile(r"\d")
_SPLIT_NUMBERS = re.compile(r"(?:-?\d+,\d+, ?)+")
_FIRST_CELL = re.compile(r"\s*([^\s,;|]*)")


def find_table(
    lines: Sequence[str], source: str, *, delimiter: str | None, decimal: str | None, skip: int
) -> Table:
    """The table in `lines`. Every line between its first row and its last is kept as a row,
    unless blank or a comment, so that a damaged row is an error and never a gap.

    `delimiter` (comma, semicolon, tab, bar, space) and `decimal` (point, comma) are names or
    the characters themselves, and are found from the data when None. `skip` lines are ignored.
    """
    delimiter = _chosen(delimiter, DELIMITERS, "--delimiter")
    decimal = _chosen(decimal, _DECIMALS, "--decimal")
    if skip < 0:
        raise InputError(f"--skip takes a number of lines, and {skip} is negative.")
    kept = [index for index in range(skip, len(lines)) if not _is_remark(lines[index])]
    if not kept:
        raise InputError(f"{source} is empty, or holds only comments.")
    sample = [lines[index] for index in kept[:: len(kept) // _SAMPLED_LINES + 1]]
    dialect = max(
        (_Dialect.of(sample, mark) for mark in ([delimiter] if delimiter else DELIMITERS.values())),
        key=lambda dialect: dialect.score,
    )
    first = next((at for at, index in enumerate(kept) if dialect.is_clean(lines[index])), None)
    if first is None:
        raise InputError(
            f"{source} has no rows of numbers; its last line is {excerpt(lines[kept[-1]])}. "
            "If they are there, name their separator with --delimiter."
        )
    while first > 0 and dialect.is_damaged(lines[kept[first - 1]], header=True):
        first -= 1
    last = len(kept) - 1
    while not (dialect.is_clean(lines[kept[last]]) or dialect.is_damaged(lines[kept[last]])):
        last -= 1
    body = kept[first : last + 1]

    notes = []
    above = [line for line in lines[skip : body[0]] if line.strip(" \t,;|")]
    header = find_header(above, dialect.width, dialect.delimiter)
    if header is None and first > 0:
        _check_names(lines[kept[first - 1]], kept[first - 1] + 1, dialect, source)
    if len(above) > (header is not None):
        notes.append(f"the data starts on line {body[0] + 1}")
    if last + 1 < len(kept):
        footer = kept[last + 1]
        notes.append(f"left out the footer from line {footer + 1}, {excerpt(lines[footer])}")
    numbers, rows = [index + 1 for index in body], [lines[index] for index in body]
    if dialect.delimiter == "," and decimal != ".":
        _check_commas(rows[:_SAMPLED_LINES], source)
    decimal = decimal or _decimal(numbers, rows, header or (), dialect.delimiter, source)
    return Table(
        source,
        header,
        dialect.width,
        dialect.delimiter,
        decimal,
        numbers,
        rows,
        (*notes,),
        (*above,),
    )


@dataclass(frozen=True)
class _Dialect:
    """What most rows look like under one delimiter, and how well that explains the file."""

    delimiter: str
    width: int
    numeric: tuple[int, ...]
    score: float

    @classmethod
    def of(cls, sample: Sequence[str], delimiter: str) -> "_Dialect":
        rows = []
        for line in sample:
            cells = split(line, delimiter)
            kinds = [_kind(cell) for cell in _thinned(cells)]
            if "number" in kinds:
                rows.append((len(cells), kinds))
        weights: Counter[int] = Counter()
        for width, kinds in rows:
            # One column counts for little: "1,5" is rather two numbers than one.
            weights[width] += (
                (1000 if width > 1 else 1) * (len(kinds) - kinds.count("text")) // (len(kinds))
            )
        if not weights:
            return cls(delimiter, 0, (), 0)
        width = max(weights, key=lambda width: (weights[width], width))
        columns = zip(*(kinds for length, kinds in rows if length == width), strict=True)
        numeric = (at for at, kinds in enumerate(columns) if 2 * kinds.count("text") <= len(kinds))
        return cls(delimiter, width, tuple(numeric), weights[width])

    def is_clean(self, line: str) -> bool:
        """Whether the line is of full width, with no text where numbers belong."""
        cells = split(line, self.delimiter)
        if len(cells) < self.width or "".join(cells[self.width :]).strip():
            return False
        cells = _thinned(cells[: self.width])
        found = [cells[column].strip() for column in self.numeric]
        if not all(is_missing(cell) or looks_numeric(cell) for cell in found):
            return False
        # Dashes alone are a rule under the names, and empty cells alone pad a title.
        return any(cell.strip("-–—*.") for cell in found)

    def is_damaged(self, line: str, *, header: bool = False) -> bool:
        """Whether a line next to the table is a faulty row of it, not a title or a footer.

        A line that starts with a word is a remark, or the axis labels with their corner.
        """
        cells = [cell.strip() for cell in split(line, self.delimiter) if cell.strip()]
        # (12), 12- and 12% are not read as numbers, but a row of them is no title.
        numbers = sum(looks_numeric(cell.strip("()-%$€")) for cell in cells)
        if not cells or not (_DIGIT.search(cells[0]) or is_missing(cells[0])):
            return not header and 0 not in self.numeric and 2 * numbers > len(cells)
        if header and numbers == len(cells) == self.width - 1 > 2:
            return False  # Axis labels without a corner.
        if numbers and len(cells) == self.width:
            return True
        return 2 * numbers > len(cells) or (not header and looks_numeric(cells[0]))


def _kind(cell: str) -> str:
    cell = cell.strip()
    return "number" if looks_numeric(cell) else "missing" if is_missing(cell) else "text"


def _thinned(cells: list[str]) -> list[str]:
    """Enough of a wide row's cells to judge it by, from end to end."""
    return cells[:: len(cells) // _SAMPLED_CELLS + 1]


def _is_remark(line: str) -> bool:
    """Whether the line is blank, bare separators, or a comment (which #N/A does not start)."""
    if not line.lstrip(' \t,;|"\xa0\f'):
        return True
    if not COMMENT.match(line):
        return False
    first = _FIRST_CELL.match(line)
    return not (first and is_missing(first[1]))


def _check_names(line: str, number: int, dialect: _Dialect, source: str) -> None:
    """Refuse a table under a line that has every look of a header, but not its width."""
    names = [name.strip() for name in split(line, dialect.delimiter)]
    if dialect.delimiter == " " or len(names) < 3 or any(" " in name or not name for name in names):
        return
    cause = "Are there unquoted commas inside numbers? " if dialect.delimiter == "," else ""
    raise InputError(
        f"{source}, line {number} has {len(names)} names, and the rows below it have "
        f"{dialect.width} cells. {cause}If that line is no header, give --skip {number}."
    )


def _check_commas(rows: list[str], source: str) -> None:
    """Refuse decimal commas between comma-separated cells, which only -0,5 or 1,05 betray."""
    if not all(_SPLIT_NUMBERS.fullmatch(row.strip() + ",") for row in rows):
        return
    for row in rows:
        cells = row.replace(" ", "").split(",")
        for whole, part in zip(cells[::2], cells[1::2], strict=True):
            if whole == "-0" or (part.startswith("0") and len(part) > 1):
                raise InputError(
                    f"In {source}, '{whole},{part}' looks like one number, but commas separate the "
                    "cells too. Save it with semicolons, or give --decimal point if it is two."
                )


def _decimal(
    numbers: list[int], rows: list[str], header: Sequence[str], delimiter: str, source: str
) -> str:
    """The decimal mark of the numbered rows, and of any axis labels above them."""
    marks = '"' if delimiter == "," else ".,"
    if not any(mark in line for mark in marks for line in rows):
        rows = []  # Nothing is to be learnt from cutting them.
    cells = ((number, split(line, delimiter)) for number, line in zip(numbers, rows, strict=False))
    return find_decimal(chain(cells, [(numbers[0] - 1, header)]), delimiter, source)


def _chosen(choice: str | None, known: dict[str, str], option: str) -> str | None:
    if choice is None or choice in known.values():
        return choice
    if choice not in known:
        raise InputError(f"{option} takes one of {', '.join(known)}, not {choice!r}.")
    return known[choice]
