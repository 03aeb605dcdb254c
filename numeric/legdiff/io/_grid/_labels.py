"""Tell the axis labels of a matrix from its data."""

import re
import unicodedata
from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._formats._text._numbers import number_text

_SERIAL = re.compile(r"([^\W\d]+[-. ]?)([0-9]+)")
_LABEL = re.compile(r"(\D*?)([-+−]?[.,]?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?)(\D*)")


def numbers_in(names: Sequence[str], decimal: str = ".") -> Array | None:
    """The numbers in names that differ in nothing else (0.5, x=0.5, 0.5 mm), or None.

    Names that only tell columns apart (V1, V2, V3 or A, B, C) are 0, 1, 2. `decimal` is the
    data's mark, and is tried first.
    """
    if len(names) > 1 and "".join(names[:26]) == ascii_uppercase[: len(names)]:
        return np.arange(len(names), dtype=float)
    serial = [found.groups() for name in names if (found := _SERIAL.fullmatch(name))]
    if len(serial) == len(names) and len({stem for stem, _ in serial}) == 1:
        counts = np.array([number for _, number in serial], dtype=float)
        if is_count(np.sort(counts)):
            counts -= counts.min()
            return counts
    plain = (unicodedata.normalize("NFKC", name) for name in names)
    parts = [found.groups() for name in plain if (found := _LABEL.fullmatch(name))]
    if len(parts) < len(names) or len({(before, after) for before, _, after in parts}) != 1:
        return None
    for mark in (decimal, ".", ","):
        spelled = [number_text(number, mark) for _, number, _ in parts]
        if all(spelled):
            return np.array(spelled, dtype=float)
    return None


def odd_label(names: Sequence[str]) -> str | None:
    """The first name after the corner that is no number, where most of the others are."""
    odd = [name for name in names[1:] if not (number_text(name, ".") or number_text(name, ","))]
    return odd[0] if 0 < 2 * len(odd) < len(names) - 1 else None


def is_monotonic(axis: Array) -> bool:
    """Whether the numbers are finite, and rise or fall strictly."""
    if not np.isfinite(axis).all():
        return False
    steps = np.diff(axis)
    return bool(np.all(steps > 0) or np.all(steps < 0))


def is_count(axis: Array) -> bool:
    """Whether the numbers merely count, from 0 or from 1."""
    return axis[0] in (0, 1) and bool(np.array_equal(axis, axis[0] + np.arange(len(axis))))


def stands_out(cells: Array, *, clearly: bool = False) -> bool:
    """Whether the first row seems no part of the field that the next rows sample.

    It clearly is none if it is far from their linear extrapolation, compared with how well they
    predict each other. It also stands out if it is evenly spaced where the next row is not,
    and nothing shows that it continues them: that catches coarse and noisy fields.
    """
    if len(cells) < 4 or cells.shape[1] < 2:
        return False
    rows = cells[:7] / _size(cells[:7])
    miss, *others = (_size(line) for line in np.diff(rows, 2, axis=0))
    if miss > max(5 * max(others), _size(rows[1] - rows[2]) / 2, 1e-9):
        return True
    if clearly or cells.shape[1] < 4 or not _is_even(rows[0]) or _is_even(rows[1]):
        return False
    return miss > max(others[0] * (1.2 if is_monotonic(rows[1]) else 0.3), 1e-9)


def _is_even(axis: Array) -> bool:
    return is_monotonic(axis) and _size(np.diff(axis, 2)) < _size(np.diff(axis)) / 50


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
        clear = stands_out(cells[:, 1:], clearly=True) or stands_out(cells[1:].T, clearly=True)
        if odd_row and odd_column and clear and corner in (0, len(row) - 1):
            return True, True
        if np.isnan(corner):
            odd_row = odd_column = True
    lines = cells if odd_row else cells.T
    if odd_row != odd_column and is_count(lines[0]) and stands_out(lines, clearly=True):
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
