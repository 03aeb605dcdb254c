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
_LONGEST_CELL = 200
_PROBED_ROWS = 200


def read_sheet(archive: zipfile.ZipFile, reading: Reading) -> Table:
    """The table on the sheet named by `--sheet`, or on the only one that has numbers."""
    reading.format = "Excel"
    _check_parts(archive, reading)
    import openpyxl

    options = reading.use("sheet", "skip")
    with reading.path.open("rb") as stream:
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        sheet = _chosen(book.worksheets, reading)
        reading.format = f"Excel, sheet {sheet.title}"
        rows: dict[int, str] = {}
        size, width, has_floats = 0, 0, False
        for number, cells in _rows(sheet, reading):
            width = max(width, *cells)
            has_floats = has_floats or float in map(type, cells.values())
            rows[number] = "\t".join(_text(cells.get(at + 1)) for at in range(max(cells)))
            size += len(rows[number])
            reading.check_size(width * len(rows), limit=MAX_CELLS, unit="cells or more")
            reading.check_size(size, limit=MAX_TEXT_BYTES, unit="bytes of text or more")
    lines = [""] * max(rows, default=0)
    for number, line in rows.items():
        lines[number - 1] = line + "\t" * (width - 1 - line.count("\t"))
    return find_table(
        lines,
        f"{reading.path} (sheet {sheet.title})",
        delimiter="\t",
        # Numbers stored as text keep their locale's mark, and true ones are spelled with a point.
        decimal="." if has_floats else reading.use("decimal").decimal,
        skip=options.skip or 0,
    )


def _check_parts(archive: zipfile.ZipFile, reading: Reading) -> None:
    """A sheet is read row by row, and strings and styles whole. Pictures are not read."""
    for part in archive.infolist():
        if any(folder in part.filename for folder in ("/media/", "/pivotCache/", "calcChain")):
            continue
        limit = MAX_TEXT_BYTES if "/worksheets/" in part.filename else MAX_STRING_BYTES
        limit = min(limit, max(_MAX_INFLATION * part.compress_size, MAX_STRING_BYTES // 10))
        if part.file_size > limit:
            raise InputError(
                f"In {reading.path}, {part.filename} unpacks to {part.file_size:,} bytes, past "
                f"the limit of {limit:,}. Save the sheet as CSV."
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
