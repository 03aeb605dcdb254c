"""Tell the axis labels of a matrix from its data."""

import re
from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from legdiff._errors import InputError
from legdiff._files._numbers import number_text
from legdiff._types import Array

_LABEL = re.compile(r"(\D*?)([-+−]?[.,]?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?)(\D*)")


def numbers_in(names: Sequence[str]) -> Array | None:
    """The numbers in names that differ in nothing else (0.5, x=0.5, 0.5 mm), or None.

    Names that only tell columns apart (V1, V2, V3 or A, B, C) are 0, 1, 2.
    """
    if len(names) > 1 and "".join(names[:26]) == ascii_uppercase[: len(names)]:
        return np.arange(len(names), dtype=float)
    parts = [found.groups() for name in names if (found := _LABEL.fullmatch(name))]
    if len(parts) < len(names) or len({(before, after) for before, _, after in parts}) != 1:
        return None
    numbers = [number for _, number, _ in parts]
    serial = numbers == [str(at + 1) for at in range(len(names))]
    if serial and re.fullmatch(r"[^\W\d]+[ .]?", parts[0][0]) and not parts[0][2]:
        return np.arange(len(names), dtype=float)
    readings = [[number_text(number, mark) for number in numbers] for mark in ".,"]
    possible = [np.array(reading, dtype=float) for reading in readings if all(reading)]
    # "1,125" beside "1,25" has one reading. Beside "875" it has two, and only one is in order.
    return next(filter(is_monotonic, possible), possible[0] if possible else None)


def is_monotonic(axis: Array) -> bool:
    """Whether the numbers are finite, and rise or fall strictly."""
    if not np.isfinite(axis).all():
        return False
    steps = np.diff(axis)
    return bool(np.all(steps > 0) or np.all(steps < 0))


def is_count(axis: Array) -> bool:
    """Whether the numbers merely count, from 0 or from 1."""
    return axis[0] in (0, 1) and bool(np.array_equal(axis, axis[0] + np.arange(len(axis))))


def stands_out(cells: Array) -> bool:
    """Whether the first row is no part of the field that the next rows sample.

    It is far from their linear extrapolation, compared with how well they predict each other;
    or it is evenly spaced where they are noisy.
    """
    if len(cells) < 4 or cells.shape[1] < 2:
        return False
    with np.errstate(all="ignore"):
        rows = cells[:7] / _size(cells[:7])
        misses = [_size(miss) for miss in np.diff(rows, 2, axis=0)]
        if misses[0] > max(5 * max(misses[1:]), _size(rows[1] - rows[2]) / 2, 1e-9):
            return True
        own, beside = (_size(np.diff(row, 2)) for row in rows[:2])
    noisy = max(misses[1:]) > beside / 3
    return cells.shape[1] > 4 and noisy and own < beside / 20 and misses[0] > beside / 3


def find_labels(cells: Array, source: str, top: bool, left: bool) -> tuple[bool, bool]:
    """Whether the first row, and the first column, are labels; refused if that is in doubt.

    `top` and `left` say which of the two is still in question.
    """
    row, column, corner = cells[0], cells[:, 0], cells[0, 0]
    odd_row = top and _could_label(row[1:], corner) and stands_out(cells[:, 1:])
    odd_column = left and _could_label(column[1:], corner) and stands_out(cells[1:].T)
    if top and left and is_monotonic(row[1:]) and is_monotonic(column[1:]):
        # MATLAB and NumPy users put NaN or 0 in the corner, and gnuplot the number of columns.
        if np.isnan(corner) and (odd_row or odd_column or min(cells.shape) < 4):
            return True, True
        if odd_row and odd_column and corner in (0, len(row) - 1):
            return True, True
        if np.isnan(corner):
            odd_row = odd_column = True
    if odd_row != odd_column and is_count(row if odd_row else column):
        return odd_row, odd_column
    if odd_row or odd_column:
        what, option = {
            (True, True): ("row and the first column look", "both"),
            (True, False): ("row looks", "both" if np.isnan(corner) else "top"),
            (False, True): ("column looks", "both" if np.isnan(corner) else "left"),
        }[odd_row, odd_column]
        raise InputError(
            f"In the matrix of {source}, the first {what} like coordinates, but could be data. "
            f"Give --labels {option} for coordinates, or --labels none for data."
        )
    return False, False


def _could_label(edge: Array, corner: float) -> bool:
    """Beside an empty corner, even labels with a misprint must not pass for data."""
    return is_monotonic(edge) or bool(np.isnan(corner) and len(np.unique(edge)) > len(edge) / 2)


def _size(numbers: Array) -> float:
    """The mean magnitude of the finite entries, or 0."""
    finite = np.abs(numbers[np.isfinite(numbers)])
    return float(finite.mean()) if finite.size else 0.0
