"""Müller's formula: the derivative of a Legendre series is a Legendre series."""

import numpy as np

from legdiff._recurrence import normalisers
from legdiff._types import Array


def derivative(coefficients: Array, order: int, scale: float = 1.0) -> Array:
    """Differentiate an orthonormal Legendre series along the first axis of a matrix.

    Each new coefficient is a sum over the higher ones of opposite parity, so one order costs two
    running sums. Each order drops a row and multiplies by `scale`. No rows may be left.
    """
    length, width = coefficients.shape
    if not 0 < order < length:
        return coefficients[order:]
    roots = normalisers(length)
    # All is done in place: after `done` orders, entry i of a row of `sums` belongs to degree
    # i - done. Read as complex numbers, neighbours make both parities' sums in one pass.
    sums = np.empty((width, length + length % 2))
    sums[:, length:] = 0
    from_top = sums.view(np.complex128)[:, ::-1]
    terms = coefficients.T
    for done in range(order):
        np.multiply(terms, roots[: length - done], out=sums[:, done:length])
        np.cumsum(from_top, axis=1, out=from_top)
        terms = sums[:, done + 1 : length]
        terms *= roots[: length - done - 1]
        terms *= 2 * scale
    return terms.T
