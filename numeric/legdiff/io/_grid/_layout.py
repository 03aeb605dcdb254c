"""Tell a long table from a matrix."""

import numpy as np

from legdiff import InputError
from legdiff.io._formats._block import Block
from legdiff.io._grid._columns import data_columns, grid_pairs
from legdiff.io._grid._labels import is_monotonic, numbers_in, odd_label
from legdiff.io._grid._long import without_column_numbers
from legdiff.io._reading import Reading


def declared_layout(block: Block, reading: Reading) -> str | None:
    """'long' or 'matrix' if the options or the column names say which, else None."""
    options = reading.use("layout")
    if options.layout not in (None, "long", "scattered", "matrix"):
        raise InputError(f"--layout takes long, scattered or matrix, not {options.layout!r}.")
    if options.layout:
        return "matrix" if options.layout == "matrix" else "long"
    if any(map(reading.is_pending, ("columns", "valid", "select"))):
        return "long"
    if options.labels:
        return "matrix"
    if block.header is None:
        return None
    names = [block.header[column] for column in block.numeric_columns()]
    if numbers_in(names) is not None:
        return None  # V1, V2, V3 are given to the columns of either.
    if odd_label(names) is not None:
        return "matrix"
    return "long" if len(names) < 4 or numbers_in(names[1:]) is None else None


def find_layout(block: Block, reading: Reading) -> str:
    """'long' if two columns make a grid or are unrelated, else 'matrix', unless it is narrow."""
    if layout := declared_layout(block, reading):
        return layout
    table = without_column_numbers(block)
    columns = data_columns(table)
    height, width = len(table.numbers), len(columns)
    if width < 2 or (width == 2 and height > 4):
        return "long"
    if height > width and grid_pairs(table, columns):
        return "long"
    if _is_labelled(block):
        return "matrix"
    if _has_unlike_columns(table, columns):
        return "long"
    if width <= 3:
        block.check(columns)
        raise InputError(
            f"{block.source} has {height:,} rows of {width} numbers, and no two columns make a "
            "grid. Give --layout matrix if it is a matrix of samples. "
            + "If its rows are points, give --layout long."
            * (width == 3)
        )
    return "matrix"


def points_in_rows(block: Block, reading: Reading) -> Block:
    """The block, turned if its few rows are the columns of a long table, as savetxt((x, y, u))
    writes them.
    """
    height, width = block.numbers.shape
    if block.header or block.text or reading.options.labels or reading.options.layout == "matrix":
        return block
    turned = Block(block.source, block.numbers.T)
    if not (3 <= height <= 8 and width > 2 * height and grid_pairs(turned, [0, 1])):
        return block
    reading.notes.append("the file's rows were taken as the columns of a long table")
    return turned


def _is_labelled(block: Block) -> bool:
    """Whether an empty corner has coordinates beside it and below it."""
    cells = block.numbers[:, block.numeric_columns()]
    if block.header is not None:
        names = [block.header[column] for column in block.numeric_columns()]
        return numbers_in(names) is None and is_monotonic(cells[:, 0])
    return bool(np.isnan(cells[0, 0])) and is_monotonic(cells[0, 1:]) and is_monotonic(cells[1:, 0])


def _has_unlike_columns(block: Block, columns: list[int]) -> bool:
    """Whether a tall table has neighbouring columns that are unrelated, as x and y are."""
    if len(columns) > 12 or len(block.numbers) < 5 * len(columns):
        return False
    cells = block.numbers[:, columns[:4]]
    cells = cells[np.isfinite(cells).all(axis=1)]
    if len(cells) < 3:
        return True
    return bool(np.any(np.abs(np.diag(np.corrcoef(cells.T), 1)) < 0.5))
