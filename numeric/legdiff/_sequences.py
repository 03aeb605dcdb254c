"""Norms of coefficient sequences, and noise of a given norm."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from legdiff import _checks
from legdiff._errors import InputError
from legdiff._types import Array, Real


def lp_norm(values: Array, p: float) -> float:
    """The l_p norm of all entries, scaled so that no power overflows."""
    sizes = np.abs(values)
    largest = float(sizes.max())
    if largest == 0 or math.isinf(largest) or math.isinf(p):
        return largest
    sizes /= largest
    return largest * float(np.sum(sizes**p) ** (1 / p))


def class_norm(coefficients: ArrayLike, mu: Real | tuple[Real, Real], s: Real = 2) -> float:
    """The paper's norm: the l_s norm of max(1, k)^mu1 max(1, j)^mu2 `coefficients[k, j]`.

    One number for `mu` stands for both. A norm past the range of float64 is `inf`.
    """
    matrix = _checks.matrix(coefficients, "coefficients")
    mu1, mu2 = (float(_checks.exact(part, "mu")) for part in _checks.one_or_pair(mu, "mu"))
    if min(mu1, mu2) < 0:
        raise InputError(f"mu cannot be negative, and is {mu}.")
    power = _checks.exponent(s, "s")
    k, j = np.nonzero(matrix)
    if not len(k):
        return 0.0
    with np.errstate(over="ignore"):
        # A weight can overflow where its product with a tiny coefficient does not.
        root = np.maximum(k, 1.0) ** (mu1 / 4) * np.maximum(j, 1.0) ** (mu2 / 4)
        return lp_norm(matrix[k, j] * root * root * root * root, power)


def noise(
    shape: int | Sequence[int],
    delta: Real,
    p: Real = 2,
    *,
    seed: int | np.random.Generator | None = None,
) -> Array:
    """Gaussian noise, scaled so that its l_p norm is `delta`, to rounding. p may be `inf`."""
    lengths = [_checks.integer(n, "Each length", least=1) for n in np.atleast_1d(shape).tolist()]
    _checks.fits(math.prod(lengths), "The noise", "Draw it for the cross alone: len(cross).")
    size = _checks.exact(delta, "delta")
    if size < 0:
        raise InputError(f"delta cannot be negative, and is {delta}.")
    power = _checks.exponent(p, "p")
    draw = np.random.default_rng(seed).standard_normal(lengths)
    return draw / lp_norm(draw, power) * float(size)
