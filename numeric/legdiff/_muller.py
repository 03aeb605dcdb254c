"""Müller's formula: the derivative of a Legendre series is a Legendre series."""

import numpy as np

from legdiff._recurrence import normalisers
from legdiff._types import Array


def derivative(coefficients: Array, order: int, scale: float = 1.0) -> Array:
    """Differentiate an orthonormal Legendre series along the first axis of a matrix.

    Each new coefficient is a sum over the higher ones of opposite parity, so one order costs two
    running sums. Each order drops a row and multiplies by `scale`. No rows may be left.
    """
    roots = normalisers(len(coefficients))[:, None]
    for _ in range(min(order, len(coefficients))):
        sums = coefficients[1:] * roots[1 : len(coefficients)]
        for parity in (0, 1):
            from_top = sums[parity::2][::-1]
            np.cumsum(from_top, axis=0, out=from_top)
        sums *= (2 * scale) * roots[: len(sums)]
        coefficients = sums
    return coefficients
