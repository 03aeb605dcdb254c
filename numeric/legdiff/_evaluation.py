"""Sum a classical Legendre series on a grid or at scattered points of [-1, 1]^2.

Summing a staircase by columns up to its corner, and by rows past it, leaves f = sum_i u_i(x)
v_i(y), with about 2 sqrt(n) terms for a cross. A grid is then one thin matrix product.
"""

from typing import NamedTuple

import numpy as np

from legdiff import _fast
from legdiff._recurrence import batches, slabs
from legdiff._staircase import Staircase
from legdiff._types import Array

_SMALL_TABLE = 1 << 15  # values of the P_k on both axes


class _Panel(NamedTuple):
    """A share of some of the u_i: `weights` times the P_k of these degrees, or those P_k."""

    terms: slice
    degrees: range
    weights: Array | None = None
    adds: bool = False
    """Whether a panel of lower degrees has begun these terms."""


def on_grid(series: Staircase, x: Array, y: Array) -> Array:
    """The matrix of f(x[i], y[m])."""
    if len(series.blocks) == 1 and max(series.shape) * (len(x) + len(y)) <= _SMALL_TABLE:
        return _on_small_grid(series.blocks[0], x, y)
    factors = []
    for panels, points in zip(_separate(series), (x, y), strict=True):
        factor = np.empty((len(points), _rank(panels)))
        for batch in batches(points):
            factor[batch] = _factor(panels, points[batch]).T
        factors.append(factor)
    return factors[0] @ factors[1].T


def _on_small_grid(matrix: Array, x: Array, y: Array) -> Array:
    """Here the time goes in calls of NumPy, so one run of the recurrence serves both axes."""
    points, (rows, columns) = np.concatenate([x, y]), matrix.shape
    table = np.empty((len(points), max(rows, columns)))
    with np.errstate(over="ignore", invalid="ignore"):  # degrees that one axis does not use
        for batch in batches(points):
            for start, slab in slabs(points[batch], max(rows, columns) - 1):
                table[batch, start : start + len(slab)] = slab.T
    return table[: len(x), :rows] @ matrix @ table[len(x) :, :columns].T


def at_points(series: Staircase, x: Array, y: Array) -> Array:
    """The vector of f(x[i], y[i])."""
    compiled = _fast.kernels() if _suits_compiled(series, len(x)) else None
    return (compiled.at_points if compiled else _at_points_in_numpy)(series, x, y)


def _suits_compiled(series: Staircase, points: int) -> bool:
    """Whether the call is large, its tables fit a cache, and it is not mostly work for BLAS."""
    steps = sum(series.shape)
    terms = sum(block.size for block in series.blocks)
    return points * steps >= 20_000_000 and steps <= 8192 and terms <= 16 * steps


def _at_points_in_numpy(series: Staircase, x: Array, y: Array) -> Array:
    in_x, in_y = _separate(series)
    values = np.empty(len(x))
    for batch in batches(x, y):
        values[batch] = np.einsum("ri,ri->i", _factor(in_x, x[batch]), _factor(in_y, y[batch]))
    return values


def _separate(series: Staircase) -> tuple[list[_Panel], list[_Panel]]:
    corners = [(start, len(block)) for start, block in series.placed()] + [(series.shape[1], 0)]
    columns, rows = min(reversed(corners), key=sum)
    in_x = [_Panel(slice(columns, columns + rows), range(rows))]
    in_y = [_Panel(slice(0, columns), range(columns))]
    for start, block in series.placed():
        height, stop = len(block), start + block.shape[1]
        if start < columns:
            in_x.append(_Panel(slice(start, stop), range(height), block))
        else:
            terms = slice(columns, columns + height)
            in_y.append(_Panel(terms, range(start, stop), block.T, adds=start > columns))
    return in_x, in_y


def _rank(panels: list[_Panel]) -> int:
    return max(int(panel.terms.stop) for panel in panels)


def _factor(panels: list[_Panel], x: Array) -> Array:
    """All the u_i on one batch of points, by rows, from one run of the recurrence."""
    factor = np.empty((_rank(panels), len(x)))
    with np.errstate():  # which restores the size of the buffer
        # NumPy copies rows that are shorter than its buffer before it broadcasts over them.
        np.setbufsize(256)
        for start, slab in slabs(x, max(panel.degrees.stop for panel in panels) - 1):
            for terms, degrees, weights, adds in panels:
                low, high = max(start, degrees.start), min(start + len(slab), degrees.stop)
                if low >= high:
                    continue
                rows, part = slab[low - start : high - start], factor[terms]
                within = slice(low - degrees.start, high - degrees.start)
                if weights is None:
                    part[within] = rows
                elif adds or low > degrees.start:
                    part += weights[within].T @ rows
                else:
                    np.matmul(weights[within].T, rows, out=part)
    return factor
