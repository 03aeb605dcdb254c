"""Read a worksheet as lines of text, so that the text reader finds the table in it."""

import warnings
from typing import Any

from legdiff import InputError
from legdiff.io._formats._text._dialect import find_table
from legdiff.io._formats._text._numbers import looks_numeric
from legdiff.io._formats._text._table import Table
from legdiff.io._reading import MAX_CELLS, Reading, listed

_PROBED_ROWS = 200


def read_sheet(reading: Reading) -> Table:
    """The table on the sheet named by `--sheet`, or on the only one that has numbers."""
    import openpyxl

    options = reading.use("sheet", "skip")
    with reading.path.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which hold no data.
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        for each in book.worksheets:
            each.reset_dimensions()  # Programs other than Excel often misstate them.
        sheet = _chosen(book.worksheets, reading)
        reading.format = f"Excel, sheet {sheet.title}"
        rows: list[tuple[int, str]] = []
        cells, has_floats = 0, False
        for row in sheet.iter_rows(values_only=True):
            cells += len(row)
            reading.check_size(cells, limit=MAX_CELLS, unit="cells or more")
            has_floats = has_floats or float in map(type, row)
            rows.append((len(row), "\t".join(map(_text, row))))
    width = max((length for length, _ in rows), default=0)
    reading.check_size(width * len(rows), limit=MAX_CELLS, unit="cells")
    return find_table(
        [line + "\t" * (width - length) for length, line in rows],
        f"{reading.path} (sheet {sheet.title})",
        delimiter="\t",
        # Numbers stored as text keep their locale's mark, and true ones are spelled with a point.
        decimal="." if has_floats else reading.use("decimal").decimal,
        skip=options.skip or 0,
    )


def _chosen(sheets: list[Any], reading: Reading) -> Any:
    asked = reading.options.sheet
    titles = [sheet.title for sheet in sheets]
    if asked is not None:
        for known in (titles, [str(at + 1) for at in range(len(sheets))]):
            for sheet, name in zip(sheets, known, strict=True):
                if name.casefold() == asked.casefold():
                    return sheet
        raise InputError(f"{reading.path} has no sheet {asked!r}. It has {listed(titles)}.")
    filled = [sheet for sheet in sheets if _has_table(sheet)] or sheets
    if len(filled) > 1:
        raise InputError(
            f"{reading.path} has {len(filled)} sheets that could hold the data "
            f"({listed([sheet.title for sheet in filled])}). Choose one with --sheet."
        )
    return filled[0]


def _has_table(sheet: Any) -> bool:
    """Whether three of the first rows hold three numbers each, as a sheet of notes does not."""
    rows = sheet.iter_rows(max_row=_PROBED_ROWS, values_only=True)
    return sum(sum(looks_numeric(_text(cell)) for cell in row) >= 3 for row in rows) >= 3


def _text(value: object) -> str:
    return "" if value is None else " ".join(str(value).replace('"', "'").split())
