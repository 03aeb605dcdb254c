"""Decide which columns of a long table are x, y and the value."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from legdiff import InputError
from legdiff.io._formats._block import Block
from legdiff.io._formats._text._header import axis_of, bare_name
from legdiff.io._grid._lattice import GridLines, cluster_lines, find_lattice
from legdiff.io._reading import Reading, listed

_SEARCHED_COLUMNS = 8


def choose_columns(block: Block, reading: Reading) -> tuple[int, int, int]:
    """The columns given by `--columns`, or else the only sensible choice."""
    given = given_columns(block, reading)
    if len(given) == 3:
        return given[0], given[1], given[2]
    usable = data_columns(block)
    if len(usable) < 3:
        raise _too_few(block, usable)
    x, y = _coordinates(block, [column for column in usable if column not in given], reading)
    rest = given or [column for column in usable if column not in (x, y)]
    if len(rest) > 1:
        example = ",".join(_reference(block, column) for column in (x, y, rest[0]))
        other = "" if block.header else " If it is a matrix, give --layout matrix."
        raise InputError(
            f"{block.source} has {len(usable)} numeric columns ({_names(block, usable)}). "
            f"Choose three, as in --columns {example}.{other}"
        )
    return x, y, rest[0]


def given_columns(block: Block, reading: Reading) -> list[int]:
    """The columns in `--columns`: none, the value's alone, or three."""
    asked = reading.use("columns").columns or ()
    if len(asked) not in (0, 1, 3):
        raise InputError(
            f"--columns takes x, y and the value, or the value alone, and got {len(asked)} names. "
            "A name with a comma in it can be given by its position, from 1."
        )
    given = [_find_column(block, name) for name in asked]
    if len(set(given)) < len(given):
        raise InputError("--columns must name three different columns.")
    return given


def _find_column(block: Block, name: str) -> int:
    """The column with this position (from 1) or name; case and units count only to break a tie."""
    width = block.numbers.shape[1]
    if name.isdecimal():
        if not 1 <= int(name) <= width:
            raise InputError(f"{block.source} has columns 1 to {width}, and no column {name}.")
        return int(name) - 1
    if block.header is None:
        raise InputError(
            f"{block.source} has no column names, so none is {name!r}. "
            "Give positions from 1, as in --columns 1,2,3."
        )
    spellings: tuple[Callable[[str], str], ...] = (str, str.casefold, bare_name)
    for spelled in spellings:
        found = [at for at, own in enumerate(block.header) if spelled(own) == spelled(name)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{block.source} has {len(found)} columns named {name!r}. "
                f"Give a position instead: {listed([str(at + 1) for at in found])}."
            )
    raise InputError(
        f"{block.source} has no column {name!r}. It has {_names(block, range(width))}."
    )


def data_columns(block: Block) -> list[int]:
    """The numeric columns, less a row number and a fixed coordinate if three others are left."""
    usable = block.numeric_columns()
    for column in usable.copy():
        named = bare_name(block.name(column)) in ("x", "y", "z", "t", "time")
        if (
            named
            and len(usable) > 3
            and np.all(block.numbers[:, column] == block.numbers[0, column])
        ):
            usable.remove(column)
    if len(usable) > 3 and np.all(np.diff(block.numbers[:, usable[0]]) == 1):
        return usable[1:]
    if len(usable) > 3 and block.header and not block.header[usable[0]]:
        return usable[1:]  # pandas and R leave the row index unnamed.
    return usable


def grid_pairs(block: Block, columns: Sequence[int]) -> list[tuple[int, int]]:
    """The pairs among the first columns that are coordinates of a grid, and not by chance.

    If the first two are, the search ends there.
    """
    pairs = list(combinations(columns[:_SEARCHED_COLUMNS], 2))

    @cache
    def lines(column: int) -> list[GridLines]:
        # A gap is refused later, with its line: here it must not hide the grid.
        return cluster_lines(np.nan_to_num(block.numbers[:, column], posinf=0, neginf=0))

    def is_grid(x: int, y: int) -> bool:
        lattice = find_lattice(lines(x), lines(y)) if lines(x) else None
        if lattice is None or lattice.occupied < lattice.size / 4:
            return False
        # Two columns of a matrix of integers repeat their pairs, and do so unevenly.
        counts = np.bincount(lattice.nodes(), minlength=lattice.size)
        return lattice.repeats <= lattice.occupied / 10 or counts.min() == counts.max()

    if pairs and is_grid(*pairs[0]):
        return pairs[:1]
    return [pair for pair in pairs[1:] if is_grid(*pair)]


def _coordinates(block: Block, columns: list[int], reading: Reading) -> tuple[int, int]:
    """x and y: by their names, or as the pair of columns that makes a grid."""
    named = {axis: [at for at in columns if _axis(block, at) == axis] for axis in "xy"}
    if len(named["x"]) == len(named["y"]) == 1:
        return named["x"][0], named["y"][0]
    pairs = grid_pairs(block, columns)
    if len(pairs) != 1:
        block.check(columns)
        raise InputError(
            f"In {block.source}, {'more than one pair' if pairs else 'no pair'} of the columns "
            f"({_names(block, columns)}) makes a grid. Name x, y and the value, as in "
            "--columns 1,2,3, or give --layout matrix if the file is one. "
            "Scattered points must be put on a grid first."
        )
    first, second = pairs[0]
    if _axis(block, second) == "x" or _axis(block, first) == "y":
        return second, first
    mentioned = re.findall(r"\b[xy]\b", " ".join(block.above).lower())
    if not (named["x"] or named["y"]) and mentioned[:2] == ["y", "x"]:
        raise InputError(
            f"The text above the table in {block.source} names y before x, but not as its "
            f"header. Say which is which, as in --columns {second + 1},{first + 1},3."
        )
    if block.header is None and [first, second] != columns[:2]:
        reading.warnings.append(
            f"Only columns {first + 1} and {second + 1} make a grid, so they were taken as x and "
            "y. Give --columns if they are y and x."
        )
    return first, second


def _too_few(block: Block, usable: list[int]) -> InputError:
    if block.numbers.shape[1] >= 3:
        block.check(block.text.keys())
    empty = [at for at in sorted(block.blank) if block.header and block.header[at]]
    return InputError(
        f"{block.source} has {len(usable)} numeric column{'s' * (len(usable) != 1)} "
        f"({_names(block, usable)}), and a long table needs three: x, y and the value."
        + (f" There is nothing under {_names(block, empty)}." if empty else "")
    )


def _axis(block: Block, column: int) -> str | None:
    return axis_of(block.header[column]) if block.header else None


def _names(block: Block, columns: Sequence[int]) -> str:
    return listed([block.name(column) for column in columns])


def _reference(block: Block, column: int) -> str:
    """The column as it can be typed after --columns."""
    name = block.name(column)
    unique = block.header is not None and block.header.count(name) == 1
    return name if unique and name.isidentifier() else str(column + 1)
