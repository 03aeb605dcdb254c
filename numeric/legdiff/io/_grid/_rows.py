"""Keep the rows of a long table that `--select` and `--valid` ask for, and suggest both."""

from dataclasses import replace

import numpy as np

from legdiff import InputError
from legdiff.internal import Indices
from legdiff.io._advice import number_as_typed
from legdiff.io._formats._block import Block
from legdiff.io._formats._text._header import bare_name
from legdiff.io._grid._columns import FURTHER_DIMENSIONS, data_columns, find_column, reference
from legdiff.io._grid._flags import (
    Condition,
    conditions,
    is_flag_name,
    looks_like_flags,
    report_flags,
)
from legdiff.io._reading import Reading, listed


def keep_rows(block: Block, reading: Reading) -> Block:
    """The rows that meet every condition."""
    asked = [*conditions(reading, "select"), *conditions(reading, "valid")]
    reading.use("select", "valid")
    if not asked:
        return block
    # Once rows are gone, a column that counts them is no longer seen to.
    spent = set(block.numeric_columns()) - set(data_columns(block))
    kept = np.ones(len(block.numbers), dtype=bool)
    for condition in asked:
        column = find_column(block, condition.name)
        if not block.is_text(column):
            block.check([column])
        cells, before = block.column(column), np.count_nonzero(kept)
        met = kept & condition.holds(cells)
        if not met.any():
            found = np.unique(cells[kept]).tolist()
            spelled = [each if isinstance(each, str) else number_as_typed(each) for each in found]
            raise InputError(
                f"No row of {block.source} has {condition}. {block.name(column)} takes the "
                f"value{'s' * (len(found) > 1)} {listed(spelled)}."
            )
        kept = met
        reading.notes.append(f"kept the {met.sum():,} of {before:,} rows with {condition}")
        if condition.relation in ("=", "==") or looks_like_flags(cells):
            spent.add(column)
    return replace(block.take(np.flatnonzero(kept)), spent=frozenset(spent))


def report_flag_columns(block: Block, used: tuple[int, int, int], reading: Reading) -> None:
    """Warn of each column of flags on which the user set no condition."""
    given = (Condition.parse(text, "--valid") for text in reading.options.valid or ())
    names = {condition.name for condition in given}
    settled = {find_column(block, name) for name in names} | {*used}
    for column in sorted({*range(block.numbers.shape[1])} - settled):
        name = block.name(column)
        failed = bare_name(name) == "sigma" and np.nanmin(block.numbers[:, column]) == -1
        cells = block.column(column)
        seeming = bare_name(name) not in FURTHER_DIMENSIONS and looks_like_flags(cells)
        if failed or seeming or column in block.flags or is_flag_name(name):
            report_flags(name, reference(block, column), cells, block.numbers[:, used[2]], reading)


def frame_column(block: Block, used: tuple[int, int, int], nodes: Indices) -> int | None:
    """A column that tells apart the rows at each node, as a time or a depth does; else one of
    several that do so together, each of whose values has every node.
    """
    counts = np.bincount(nodes)
    partial: int | None = None
    for column in sorted({*range(block.numbers.shape[1])} - {*used}):
        frames, index = np.unique(block.column(column), return_inverse=True)
        if not 1 < len(frames) <= 2 * counts.max():
            continue
        distinct = len(np.unique(nodes * len(frames) + index))
        if distinct == len(nodes):
            return int(column)
        if partial is None and distinct == len(frames) * np.count_nonzero(counts):
            partial = column
    return partial


def first_frame(block: Block, column: int) -> str:
    """The value of --select that takes the first row's frame."""
    first = block.column(column)[0]
    spelled = first if isinstance(first, str) else number_as_typed(first)
    return f"{reference(block, column)}={spelled}"


def report_further_dimensions(block: Block, used: tuple[int, int, int], reading: Reading) -> None:
    """Scattered points of several frames repeat no place, so only a name can give them away."""
    for column in set(block.numeric_columns()) - {*used}:
        frames = len(np.unique(block.numbers[:, column]))
        if bare_name(block.name(column)) in FURTHER_DIMENSIONS and frames > 1:
            few = 10 * frames <= len(block.numbers)
            reading.warnings.append(
                f"{block.name(column)} takes {frames:,} values, and the rows were fitted as one "
                "field." + f" To take one, give --select {first_frame(block, column)}." * few
            )
