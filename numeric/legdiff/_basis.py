"""The orthonormal Legendre polynomials and their derivatives."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from legdiff import _checks, _fast
from legdiff._errors import InputError
from legdiff._recurrence import batches, normalisers, slabs
from legdiff._types import Array, Indices

_COMPILED_FROM = 8_000_000  # numbers in the table


def basis(degree: int, x: ArrayLike, order: int = 0) -> Array:
    """phi_k^(order)(x) for k = 0..degree, on a new last axis.

    phi_k is sqrt(k + 1/2) P_k. Any real x is allowed, and a NaN or infinite x gives NaN.
    A value past the range of float64 raises `InputError`. As in NumPy's `legvander`, the values
    of one degree are adjacent in memory.
    """
    degree = _checks.integer(degree, "degree")
    order = _checks.integer(order, "order")
    given = _checks.real_array(x, "x")
    points = given.ravel()
    size = (degree + 1) * points.size
    _checks.fits(size, "The table", "Take the points in batches.")
    finite = np.isfinite(points)
    compiled = _fast.kernels() if size >= _COMPILED_FROM and not order else None
    table = compiled.basis(degree, points) if compiled else _in_numpy(degree, points, order)
    # On [-1, 1], phi_k is at most sqrt(k + 1/2).
    may_overflow = order or (np.abs(points) > 1).any()
    if may_overflow and (finite > np.isfinite(table).all(axis=0)).any():
        raise InputError(
            f"Degree {degree} and order {order} give values past the range of "
            "float64 at these points. legdiff_verify.reference has no such limit."
        )
    table[:, ~finite] = np.nan
    return table.T.reshape((*given.shape, degree + 1))


def _in_numpy(degree: int, points: Array, order: int) -> Array:
    """The table, with a row for each degree."""
    table = np.empty((degree + 1, points.size))
    table[:order] = 0
    with np.errstate(over="ignore", invalid="ignore"):
        for batch in batches(points) if order <= degree else ():
            runs = _runs(batch)
            for start, slab in slabs(points[batch], degree, order):
                rows, roots = table[start : start + len(slab)], normalisers(len(slab), start)
                for source, target in runs:
                    np.multiply(slab[:, source], roots[:, None], out=rows[:, target])
                if not runs:
                    slab *= roots[:, None]
                    for row, values in zip(rows, slab, strict=True):
                        row[batch] = values
    return table


def _runs(batch: Indices) -> list[tuple[slice, slice]]:
    """Where a batch is one or two runs of neighbours, as sorted points give: each run's places.

    Copying a run is several times faster than scattering it.
    """
    cuts = [0, *(np.flatnonzero(np.diff(batch) > 1)[:2] + 1).tolist(), len(batch)]
    runs = [(slice(i, j), slice(batch[i], batch[j - 1] + 1)) for i, j in pairwise(cuts)]
    return runs if len(runs) <= 2 else []
