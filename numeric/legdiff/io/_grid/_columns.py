"""Decide which columns of a long table are x, y and the value."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._advice import AmbiguityError, as_typed
from legdiff.io._formats._block import Block
from legdiff.io._formats._text._header import axis_of, bare_name, without_unit
from legdiff.io._grid._flags import is_flag_name, looks_like_flags
from legdiff.io._grid._lattice import GridLines, cluster_lines, find_lattice
from legdiff.io._reading import Reading, listed

FURTHER_DIMENSIONS = ("z", "t", "time", "frame", "zone", "level", "depth", "points:2")

_SEARCHED_COLUMNS = 8
_INDEX = re.compile(r"\b(id|index|nodes?|row|col|column|px|pix|pixels?)\b", re.IGNORECASE)


def choose_columns(block: Block, reading: Reading) -> tuple[int, int, int]:
    """The columns given by `--columns`, or else the only sensible choice."""
    given = given_columns(block, reading)
    if len(given) == 3:
        return given[0], given[1], given[2]
    usable = data_columns(block)
    if len(usable) < 3:
        raise _too_few(block, usable)
    plain = [column for column in usable if not is_flag_name(block.name(column))]
    others = [column for column in (plain if len(plain) >= 3 else usable) if column not in given]
    pair = _coordinates(block, others, reading)
    x, y = pair or _likeliest_pair(block, others)
    rest = given or [column for column in others if column not in (x, y)]
    if len(rest) > 1 or (pair is None and len(others) > 2 and given):
        other = "" if block.header else " It could also be a matrix (--layout matrix)."
        raise AmbiguityError(
            f"{block.source} has {len(usable)} numeric columns ({_names(block, usable)}).{other}",
            "Choose three",
            columns=_suggested(block, others, (x, y), given),
        )
    if pair and (named := _named_pair(block, others) or pair) != pair:
        reading.warnings.append(
            f"{block.name(x)} and {block.name(y)} were taken as x and y. Give "
            f"{_as_columns(block, *named, rest[0])} for {' and '.join(map(block.name, named))}."
        )
    if pair is None:
        reading.warnings.append(
            f"{block.name(x)} and {block.name(y)} were taken as x and y, by their order. "
            f"Give {_as_columns(block, x, y, rest[0])} to confirm that."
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
    given = [find_column(block, name) for name in asked]
    if len(set(given)) < len(given):
        raise InputError("--columns must name three different columns.")
    return given


def find_column(block: Block, name: str) -> int:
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
    spellings: tuple[Callable[[str], str], ...] = (str, str.casefold, without_unit, bare_name)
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
    usable = [
        column for column in block.numeric_columns() if column not in block.spent | block.flags
    ]
    for column in usable.copy():
        named = bare_name(block.name(column)) in ("x", "y", *FURTHER_DIMENSIONS)
        if (
            named
            and len(usable) > 3
            and np.all(block.numbers[:, column] == block.numbers[0, column])
        ):
            usable.remove(column)
    if block.spent:
        return usable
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


def _coordinates(block: Block, columns: list[int], reading: Reading) -> tuple[int, int] | None:
    """x and y: by their names, or as the pair of columns that makes a grid; else None."""
    named = {axis: [at for at in columns if _axis(block, at) == axis] for axis in "xy"}
    if len(named["x"]) == len(named["y"]) == 1:
        return named["x"][0], named["y"][0]
    pairs = grid_pairs(block, columns)
    if not pairs:
        return None
    first, second = pairs[0]
    value = next(at for at in (*given_columns(block, reading), *columns) if at not in pairs[0])
    if len(pairs) > 1:
        raise AmbiguityError(
            f"In {block.source}, more than one pair of the columns ({_names(block, columns)}) "
            "makes a grid.",
            "Name x, y and the value",
            columns=_suggested(block, columns, pairs[0], given_columns(block, reading)),
        )
    if _axis(block, second) == "x" or _axis(block, first) == "y":
        return second, first
    mentioned = re.findall(r"\b[xy]\b", " ".join(block.above).lower())
    if not (named["x"] or named["y"]) and mentioned[:2] == ["y", "x"]:
        raise AmbiguityError(
            f"The text above the table in {block.source} names y before x, but not as its header.",
            "Say which is which",
            columns=tuple(reference(block, column) for column in (second, first, value)),
        )
    if block.header is None and [first, second] != columns[:2]:
        reading.warnings.append(
            f"Only columns {first + 1} and {second + 1} make a grid, so they were taken as x and "
            f"y. Give {_as_columns(block, second, first, value)} if they are y and x."
        )
    return first, second


def _named_pair(block: Block, columns: list[int]) -> tuple[int, int] | None:
    """The first columns that are named as x and y; lengths go before pixels and indices."""
    ranked = sorted(columns, key=lambda at: bool(_INDEX.search(block.name(at))))
    x, y = (next((at for at in ranked if _axis(block, at) == axis), None) for axis in "xy")
    return None if x is None or y is None else (x, y)


def _suggested(
    block: Block, columns: list[int], pair: tuple[int, int], given: list[int]
) -> tuple[str, ...]:
    """Three columns for a message: those named as x and y or else the pair, and a value."""
    x, y = _named_pair(block, columns) or pair
    rest = given or [column for column in columns if column not in (x, y)]
    value = min(rest, key=lambda column: (column in pair, _is_auxiliary(block, column)))
    return tuple(reference(block, column) for column in (x, y, value))


def _likeliest_pair(block: Block, columns: list[int]) -> tuple[int, int]:
    """The coordinates of scattered points: those with a coordinate's name, and then the first."""

    def rank(column: int) -> tuple[bool, bool, bool]:
        further = bare_name(block.name(column)) in ("t", "time")
        return not _axis(block, column), not further, _is_idle(block.numbers[:, column])

    x, y = sorted(sorted(columns, key=rank)[:2])
    return (y, x) if _axis(block, y) == "x" or _axis(block, x) == "y" else (x, y)


def _is_auxiliary(block: Block, column: int) -> tuple[bool, bool]:
    """Two reasons, the stronger first, not to suggest a column as the value."""
    cells = block.numbers[:, column]
    counts = np.unique(cells[~np.isnan(cells)], return_counts=True)[1]
    frames = len(counts) > 0 and counts.min() == counts.max() > len(counts)
    name = bare_name(block.name(column))
    place = _axis(block, column) or _INDEX.search(name.replace("_", " "))
    return _is_idle(cells), bool(frames or place or name in FURTHER_DIMENSIONS)


def _is_idle(cells: Array) -> bool:
    """Whether a column is constant, or holds flags or the rows' numbers."""
    counting = len(cells) > 8 and np.all(np.diff(cells) > 0) and not np.any(cells % 1)
    return bool(counting) or len(np.unique(cells[~np.isnan(cells)])) < 2 or looks_like_flags(cells)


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


def _as_columns(block: Block, *columns: int) -> str:
    return as_typed({"columns": [reference(block, column) for column in columns]})


def reference(block: Block, column: int) -> str:
    """The column as it can be typed in an option: by a plain name that finds it, or its place."""
    name = without_unit(block.name(column))
    with suppress(InputError):
        if re.fullmatch(r"[^\W\d][\w.: -]*", name) and find_column(block, name) == column:
            return name
    return str(column + 1)
