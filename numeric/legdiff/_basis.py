"""The orthonormal Legendre polynomials and their derivatives."""

import numpy as np
from numpy.typing import ArrayLike

from legdiff import _checks
from legdiff._errors import InputError
from legdiff._recurrence import batches, normalisers, slabs
from legdiff._types import Array


def basis(degree: int, x: ArrayLike, order: int = 0) -> Array:
    """phi_k^(order)(x) for k = 0..degree, on a new last axis.

    phi_k is sqrt(k + 1/2) P_k. Any real x is allowed, and a NaN or infinite x gives NaN.
    A value past the range of float64 raises `InputError`.
    """
    degree = _checks.integer(degree, "degree")
    order = _checks.integer(order, "order")
    given = _checks.real_array(x, "x")
    points = given.ravel()
    _checks.fits((degree + 1) * points.size, "The table", "Take the points in batches.")
    finite = np.isfinite(points)
    table = np.zeros((points.size, degree + 1))
    with np.errstate(over="ignore", invalid="ignore"):
        for batch in batches(points) if order <= degree else ():
            for start, slab in slabs(points[batch], degree, order):
                slab *= normalisers(len(slab), start)[:, None]
                if not (np.isfinite(slab) | ~finite[batch]).all():
                    raise InputError(
                        f"Degree {degree} and order {order} give values past the range of "
                        "float64 at these points. legdiff_verify.reference has no such limit."
                    )
                table[batch, start : start + len(slab)] = slab.T
    table[~finite] = np.nan
    return table.reshape((*given.shape, degree + 1))
