"""The user's samples, checked and brought to one form."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from legdiff import _checks
from legdiff._errors import InputError
from legdiff._interval import to_unit
from legdiff._types import Array, Domain, Interval, Order

MAX_SAMPLES = 50_000_000
MAX_AXIS = 100_000
EPS = float(np.finfo(np.float64).eps)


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
class Samples:
    """Values on a grid, scaled to about [-1, 1]: the user's are `offset + scale * values`."""

    axes: tuple[Axis, Axis]
    values: Array
    """A private copy, NaN where a sample is missing. Of identical lines only one is kept."""
    count: int
    """The samples that are present."""
    offset: float
    scale: float
    rounding: float
    """The spacing of the user's floating-point numbers, in the units of `values`."""

    @property
    def nodes(self) -> tuple[Array, Array]:
        """The mapped coordinates that go with `values`."""
        rows, columns = self.values.shape
        return self.axes[0].nodes[:rows], self.axes[1].nodes[:columns]

    @property
    def domain(self) -> Domain:
        return self.axes[0].interval, self.axes[1].interval


def check_size(shape: tuple[int, ...]) -> None:
    """Refuse a grid that is no matrix, or is past the limits."""
    if len(shape) != 2 or 0 in shape:
        hint = {
            1: " For a single profile, pass values[:, None].",
            3: " For a stack of frames, pass an xarray.DataArray.",
        }.get(len(shape), "")
        raise InputError(f"values must be a non-empty matrix, not of shape {shape}.{hint}")
    if math.prod(shape) > MAX_SAMPLES or max(shape) > MAX_AXIS:
        raise InputError(
            f"The grid is {shape[0]:,} x {shape[1]:,}, past the limit of {MAX_SAMPLES:,} samples, "
            f"or {MAX_AXIS:,} along one axis. Average blocks of samples, or cut out a part."
        )


def check_order(
    order: Any, axes: tuple[Axis, Axis], present: NDArray[np.bool_] | bool = True
) -> Order:
    """An order that the grid has enough lines of samples for."""
    checked = _checks.order(order)
    for along, (r, axis) in enumerate(zip(checked, axes, strict=True)):
        occupied = np.atleast_2d(present).any(axis=1 - along)
        lines = int(np.broadcast_to(occupied, len(axis)).sum())
        if r >= lines:
            raise InputError(
                f"A derivative of order {r} in {axis.name} needs samples at {r + 1} values of "
                f"{axis.name} at least, and they are at {lines}."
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
    return _axis(first, "x"), _axis(second, "y")


def make_samples(values: Any, x: ArrayLike | None, y: ArrayLike | None) -> Samples:
    """Check the arguments of `differentiate`. The user's array is never changed."""
    given = values if hasattr(values, "shape") else _checks.real_array(values, "values")
    check_size(given.shape)
    axes = make_axes(x, y, given.shape)
    array = _checks.real_array(given, "values")
    array = _without_copies(array)
    count = array.size - int(np.count_nonzero(np.isnan(array)))
    if not count:
        raise InputError("Every sample is missing: values holds only NaN or masked entries.")
    low, high = float(np.nanmin(array)), float(np.nanmax(array))
    if math.isinf(low) or math.isinf(high):
        where = np.argwhere(np.isinf(array))[0].tolist()
        raise InputError(f"values{where} is infinite. Set it to NaN if the sample is missing.")
    offset, size = low / 2 + high / 2, max(abs(low), abs(high))
    # A power of two, so that scaling rounds nothing.
    scale = math.ldexp(0.5, math.frexp(high / 2 - low / 2 or size)[1])
    scaled = np.subtract(array, offset, order="C")
    scaled /= scale
    kind = getattr(given, "dtype", None)
    floating = isinstance(kind, np.dtype) and kind.kind == "f"
    eps = max(float(np.finfo(str(kind.name)).eps), EPS) if kind and floating else EPS
    return Samples(axes, scaled, count, offset, scale, eps * max(size / scale, 1))


def _without_copies(array: Array) -> Array:
    """Copies of one profile share its noise, so they say no more than the profile does."""
    for axis in (0, 1):
        line = array.take([0], axis=axis)
        if np.array_equal(line, array.take([-1], axis=axis), equal_nan=True) and np.array_equal(
            np.broadcast_to(line, array.shape), array, equal_nan=True
        ):
            array = line
    return array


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
    ascending = np.sort(points)
    repeated = ascending[1:][ascending[1:] == ascending[:-1]]
    if len(repeated):
        raise InputError(
            f"{name} has the coordinate {repeated[0]:g} more than once. Average the repeats."
        )
    low, high = float(ascending[0]), float(ascending[-1])
    margin = max(1.0, abs(low)) if low == high else 0.0
    interval = _checks.interval((low - margin, high + margin), f"The range of {name}")
    return Axis(name, points, interval, np.clip(to_unit(points, interval), -1, 1))
