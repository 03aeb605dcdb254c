"""Undo the rounding of evenly spaced coordinates, where the samples show that it helps.

Steps of 1/3 printed as 0.333, 0.667, 1 misplace each sample a little, and on clean data that
is the largest error there is. But an axis may also be truly uneven by as little. So the even
axis is used only if the samples are markedly smoother on it.
"""

import numpy as np

from legdiff.internal import Array

_ORDER = 6
_LARGEST_SHIFT = 0.05  # of a step
_LINES = 200


def evened(axis: Array, values: Array) -> Array:
    """`axis`, or the nearest even one. `values` has a row for each of its points."""
    if len(axis) <= _ORDER + 1:
        return axis
    count = np.arange(len(axis), dtype=float)
    steps = (axis - axis[0]) / (axis[-1] - axis[0]) * count[-1]
    even = np.polyval(np.polyfit(count, steps, 1), count)
    if not 1e-9 < np.max(np.abs(even - steps)) < _LARGEST_SHIFT:
        return axis
    lines = values[:, :: values.shape[1] // _LINES + 1]
    if not _roughness(even, lines) < 0.7 * _roughness(steps, lines):
        return axis
    restored: Array = axis[0] + even * (axis[-1] - axis[0]) / count[-1]
    return restored


def _roughness(axis: Array, values: Array) -> float:
    """The mean magnitude of the divided differences of a high order."""
    with np.errstate(all="ignore"):
        for order in range(1, _ORDER + 1):
            values = np.diff(values, axis=0) / (axis[order:] - axis[:-order])[:, None]
        finite = np.abs(values[np.isfinite(values)])
        return float(finite.mean()) if finite.size else np.inf
