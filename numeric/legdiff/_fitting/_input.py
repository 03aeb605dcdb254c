"""The user's samples, checked and brought to one form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from legdiff import _checks
from legdiff._errors import InputError
from legdiff._fitting._samples import EPS, Flags, Samples, Scattered
from legdiff._interval import to_unit
from legdiff._types import Array, Interval, Order

MAX_SAMPLES = 50_000_000
MAX_AXIS = 100_000
MAX_POINTS = 100_000


@dataclass(frozen=True)
class Axis:
    """Coordinates in the user's order, and the same mapped onto [-1, 1]."""

    name: str
    points: Array
    interval: Interval
    nodes: Array

    def __len__(self) -> int:
        return len(self.points)


@dataclass(frozen=True)
class Layout:
    """Where the user's samples lie, and the way back to their order from that of `Samples`."""

    axes: tuple[Axis, Axis]
    paired: bool
    """Whether the axes list the coordinates of scattered points, one pair a sample."""
    index: Any
    """Takes an array like `Samples.values` to one like the user's."""
    present: Flags

    def check_order(self, order: Any) -> Order:
        x, y = self.axes
        lines = (
            [len(np.unique(axis.nodes[self.present])) for axis in (x, y)]
            if self.paired
            else [int(self.present.any(axis=other).sum()) for other in (1, 0)]
        )
        return check_order(order, lines)


def check_size(shape: tuple[int, ...]) -> None:
    """Refuse a grid that is no matrix, or is past the limits."""
    if len(shape) != 2 or 0 in shape:
        hint = {
            1: " For a single profile, pass values[:, None]; for scattered samples, x and y too.",
            3: " For a stack of frames, pass an xarray.DataArray.",
        }.get(len(shape), "")
        raise InputError(f"values must be a non-empty matrix, not of shape {shape}.{hint}")
    if math.prod(shape) > MAX_SAMPLES or max(shape) > MAX_AXIS:
        raise InputError(
            f"The grid is {shape[0]:,} x {shape[1]:,}, past the limit of {MAX_SAMPLES:,} samples, "
            f"or {MAX_AXIS:,} along one axis. Average blocks of samples, or cut out a part."
        )


def check_order(order: Any, lines: Sequence[int]) -> Order:
    """An order that the samples have enough values of x and of y for."""
    checked = _checks.order(order)
    for r, name, count in zip(checked, "xy", lines, strict=True):
        if r >= count:
            raise InputError(
                f"A derivative of order {r} in {name} needs samples at {r + 1} values of "
                f"{name} at least, and they are at {count}."
            )
    return checked


def make_axes(
    x: ArrayLike | None, y: ArrayLike | None, shape: tuple[int, ...]
) -> tuple[Axis, Axis]:
    """Both axes, each from its coordinates, from a step, or with unit steps."""
    first, second = _coordinates(x, "x", shape, 0), _coordinates(y, "y", shape, 1)
    if (len(first), len(second)) != shape:
        swapped = (len(second), len(first)) == shape
        raise InputError(
            f"values[i, m] goes with x[i] and y[m], so {len(first)} x and {len(second)} y need "
            f"shape {(len(first), len(second))}, not {shape}."
            + (" Pass values.T." if swapped else "")
        )
    axes = _axis(first, "x"), _axis(second, "y")
    for axis in axes:
        ascending = np.argsort(axis.nodes)
        repeated = axis.points[ascending[1:][np.diff(axis.nodes[ascending]) == 0]]
        if len(repeated):
            raise InputError(
                f"{axis.name} has the coordinate {repeated[0]:g} more than once. "
                "Average the repeats."
            )
    return axes


def make_samples(
    values: Any, x: ArrayLike | None, y: ArrayLike | None, levels: Array | None = None
) -> tuple[Samples, Layout, Array | None]:
    """Check the data given to `differentiate`, and arrange it and any noise levels alike.

    The samples are not yet scaled, and may share the user's memory.
    """
    given = values if hasattr(values, "shape") else _checks.real_array(values, "values")
    paired = len(given.shape) == 1 and x is not None and y is not None
    if paired:
        axes = _paired_axes(x, y, given.shape[0])
    else:
        check_size(given.shape)
        axes = make_axes(x, y, given.shape)
    array = _checks.real_array(given, "values")
    present = ~np.isnan(array)
    if not present.any():
        raise InputError("Every sample is missing: values holds only NaN or masked entries.")
    if np.isinf(array).any():
        where = np.argwhere(np.isinf(array))[0].tolist()
        raise InputError(f"values{where} is infinite. Set it to NaN if the sample is missing.")
    kind = getattr(given, "dtype", None)
    floating = isinstance(kind, np.dtype) and kind.kind == "f"
    eps = max(float(np.finfo(str(kind.name)).eps), EPS) if kind and floating else EPS
    levels = None if levels is None else _checked_levels(levels, present)

    (first, i), (second, m) = (np.unique(axis.nodes, return_inverse=True) for axis in axes)
    shape = len(first), len(second)
    if paired and (math.prod(shape) > 3 * len(i) or len(np.unique(i * shape[1] + m)) < len(i)):
        scattered = Scattered.of(array, (axes[0].nodes, axes[1].nodes), eps)
        return scattered, Layout(axes, paired, ..., present), levels

    # Points that fill much of a grid are fitted as one.
    def arranged(source: Array) -> Array:
        if not paired and (np.diff(i) > 0).all() and (np.diff(m) > 0).all():
            return source
        target = np.full(shape, np.nan)
        target[(i, m) if paired else np.ix_(i, m)] = source
        return target

    array, levels = arranged(array), None if levels is None else arranged(levels)
    rows, columns = _distinct_lines(array)
    index = (i % rows, m % columns) if paired else np.ix_(i % rows, m % columns)
    samples = Samples(array[:rows, :columns], (first[:rows], second[:columns]), eps)
    levels = None if levels is None else levels[:rows, :columns]
    return samples, Layout(axes, paired, index, present), levels


def _paired_axes(x: Any, y: Any, count: int) -> tuple[Axis, Axis]:
    if count > MAX_POINTS:
        raise InputError(
            f"{count:,} scattered samples are past the limit of {MAX_POINTS:,}. "
            "Average them in the cells of a grid, or take a part."
        )
    if not count or not np.shape(x) == np.shape(y) == (count,):
        raise InputError(
            "Scattered samples are three non-empty vectors of one length, not of shapes "
            f"{(count,)}, {np.shape(x)} and {np.shape(y)}. On a grid, values is a matrix."
        )
    return _axis(_coordinates(x, "x", (count,), 0), "x"), _axis(
        _coordinates(y, "y", (count,), 0), "y"
    )


def _checked_levels(levels: Array, present: Flags) -> Array:
    try:
        levels = np.broadcast_to(levels, present.shape)
    except ValueError:
        raise InputError(
            f"noise has shape {levels.shape}, and values {present.shape}. "
            "Give one standard deviation, or one for each sample."
        ) from None
    wrong = present & ~((levels > 0) & (levels < np.inf))
    if wrong.any():
        where = np.argwhere(wrong)[0]
        raise InputError(
            f"noise{where.tolist()} is {levels[tuple(where)]:g}, but each sample's standard "
            "deviation must be finite and > 0. To leave a sample out, set its value to NaN."
        )
    return np.where(present, levels, np.nan)


def _distinct_lines(array: Array) -> tuple[int, int]:
    """Copies of one profile share its noise, so they say no more than the profile does."""
    rows, columns = (
        1
        if np.array_equal(lines[0], lines[-1], equal_nan=True)
        and np.array_equal(np.broadcast_to(lines[0], lines.shape), lines, equal_nan=True)
        else len(lines)
        for lines in (array, array.T)
    )
    return rows, columns


def _coordinates(given: ArrayLike | None, name: str, shape: tuple[int, ...], along: int) -> Array:
    if given is None:
        return np.arange(shape[along], dtype=np.float64)
    if isinstance(given, str):
        raise InputError(f"{name}={given!r} names a dimension, which needs an xarray.DataArray.")
    if getattr(getattr(given, "dtype", None), "kind", "") in ("m", "M"):
        times = np.asarray(given)
        given = (times - (times.min() if times.dtype.kind == "M" else 0)) / np.timedelta64(1, "s")
    points = _checks.finite_array(given, name)
    if points.ndim == 0:
        return points * np.arange(shape[along], dtype=np.float64)
    if points.ndim == 1:
        return points.copy()
    if points.ndim == 2 and points.shape[along] == shape[along]:
        line = points.take([0], axis=1 - along)
        if (points == line).all():
            return line.ravel()
    raise InputError(
        f"{name} must be one axis of the grid, not an array of shape {points.shape}. "
        'A meshgrid is accepted if it was made with indexing="ij".'
    )


def _axis(points: Array, name: str) -> Axis:
    low, high = float(points.min()), float(points.max())
    margin = max(1.0, abs(low)) if low == high else 0.0
    interval = _checks.interval((low - margin, high + margin), f"The range of {name}")
    return Axis(name, points, interval, np.clip(to_unit(points, interval), -1, 1))
