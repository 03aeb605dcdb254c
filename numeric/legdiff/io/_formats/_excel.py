"""Read a worksheet as lines of text, so that the text reader finds the table in it."""

import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from legdiff import InputError
from legdiff.io._advice import AmbiguityError
from legdiff.io._formats._text._dialect import find_table
from legdiff.io._formats._text._encoding import MAX_TEXT_BYTES
from legdiff.io._formats._text._numbers import looks_numeric
from legdiff.io._formats._text._table import Table
from legdiff.io._reading import MAX_CELLS, Reading, listed

MAX_STRING_BYTES = 50_000_000

_MAX_ROW = 1_048_576  # Excel's own
_MAX_INFLATION = 100  # Sheets that people make unpack to about ten times their size.
_SMALL_PART = 2_000_000
_LONGEST_CELL = 200
_PROBED_ROWS = 200


class _Workbook(zipfile.ZipFile):
    """An archive that checks each part as it is opened. Pictures and the like never are."""

    def open(self, name: Any, *args: Any, **options: Any) -> Any:
        part = self.getinfo(name)
        # A sheet is read row by row, and strings and styles whole.
        limit = MAX_TEXT_BYTES if "/worksheets/" in name else MAX_STRING_BYTES
        limit = min(limit, max(_MAX_INFLATION * part.compress_size, _SMALL_PART))
        if part.file_size > limit:
            raise InputError(
                f"In {self.filename}, {name} unpacks to {part.file_size:,} bytes, past the limit "
                f"of {limit:,}. Save the sheet as CSV."
            )
        with super().open(name) as stream:
            if b"<!ENTITY" in stream.read(_SMALL_PART).replace(b"\0", b""):
                raise InputError(
                    f"In {self.filename}, {name} defines XML entities, which may unpack past the "
                    "limits. Save the sheet as CSV."
                )
        return super().open(name, *args, **options)


def read_sheet(reading: Reading) -> Table:
    """The table on the sheet named by `--sheet`, or on the only one that has numbers."""
    from openpyxl.reader.excel import ExcelReader

    reading.format = "Excel"
    options = reading.use("sheet", "skip")
    with reading.path.open("rb") as stream:
        reader = ExcelReader(stream, read_only=True, data_only=True, keep_links=False)
        reader.archive = _Workbook(stream)
        try:
            reader.read()
        except ValueError as error:  # openpyxl wraps the cause in three lines of its own.
            raise (error.__cause__ or error) from None
        book = reader.wb
        sheet = _chosen(book.worksheets, reading)
        reading.format = f"Excel, sheet {sheet.title}"
        rows: dict[int, str] = {}
        size, width, has_floats = 0, 0, False
        for number, cells in _rows(sheet, reading):
            width = max(width, *cells)
            has_floats = has_floats or float in map(type, cells.values())
            reading.check_table(len(rows) + 1, width)
            line = [""] * max(cells)
            for column, value in cells.items():
                line[column - 1] = _text(value)
            rows[number] = "\t".join(line)
            size += len(rows[number])
            reading.check_size(size, limit=MAX_TEXT_BYTES, unit="bytes of text or more")
    lines = [""] * max(rows, default=0)
    for number, row in rows.items():
        lines[number - 1] = row + "\t" * (width - 1 - row.count("\t"))
    return find_table(
        lines,
        f"{reading.path} (sheet {sheet.title})",
        delimiter="\t",
        # Numbers stored as text keep their locale's mark, and true ones are spelled with a point.
        decimal="." if has_floats else reading.use("decimal").decimal,
        skip=options.skip or 0,
    )


def _rows(sheet: Any, reading: Reading) -> Iterator[tuple[int, dict[int, Any]]]:
    """Each row that holds something: its number, and its values by their columns, from 1.

    openpyxl's `iter_rows` would spell out every empty cell up to the last one with a format.
    """
    from openpyxl.worksheet._reader import WorkSheetParser

    book, declared = sheet.parent, 0
    with sheet._get_source() as source:
        dates = {"epoch": book.epoch, "date_formats": book._date_formats}
        parser = WorkSheetParser(source, sheet._shared_strings, data_only=True, **dates)
        for number, cells in parser.parse():
            declared += cells[-1]["column"] if cells else 0
            if not 0 < number <= _MAX_ROW or declared > MAX_CELLS:
                raise InputError(
                    f"By row {number:,}, the sheet {sheet.title} of {reading.path} is past the "
                    f"limit of {_MAX_ROW:,} rows or {MAX_CELLS:,} cells. Empty cells count if they "
                    "have a format: delete the unused rows and columns, or save it as CSV."
                )
            values = {cell["column"]: cell["value"] for cell in cells if cell["value"] is not None}
            if values:
                yield number, values


def _chosen(sheets: list[Any], reading: Reading) -> Any:
    asked = reading.options.sheet
    titles = [sheet.title for sheet in sheets]
    if asked is not None:
        for known in (titles, [str(at + 1) for at in range(len(sheets))]):
            for sheet, name in zip(sheets, known, strict=True):
                if name.casefold() == asked.casefold():
                    return sheet
        raise InputError(f"{reading.path} has no sheet {asked!r}. It has {listed(titles)}.")
    filled = [sheet for sheet in sheets if len(sheets) > 1 and _has_table(sheet, reading)] or sheets
    if len(filled) > 1:
        raise AmbiguityError(
            f"{reading.path} has {len(filled)} sheets that could hold the data "
            f"({listed([sheet.title for sheet in filled])}).",
            "Choose one",
            sheet=filled[0].title,
        )
    return filled[0]


def _has_table(sheet: Any, reading: Reading) -> bool:
    """Whether three of the first rows hold three numbers each, as a sheet of notes does not."""
    rows = (cells.values() for _, cells in islice(_rows(sheet, reading), _PROBED_ROWS))
    return sum(sum(looks_numeric(_text(cell)) for cell in row) >= 3 for row in rows) >= 3


def _text(value: object) -> str:
    return "" if value is None else " ".join(str(value)[:_LONGEST_CELL].replace('"', "'").split())
