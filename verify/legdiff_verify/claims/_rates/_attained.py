"""Errors that particular functions attain: the lower ends of the worst cases in L2.

Each value is the L2 norm of the r-th derivative of a series in one variable, whose coefficients
times k^mu have an l_q norm of 1. `inverse` is 1/q. The noise is the case mu = 0.
"""

import math
from functools import cache

import numpy as np

from legdiff.internal import Array, lp_norm

_STEPS = 6


def peak(k: int, r: int) -> float:
    """phi_k^(r)(1)."""
    return math.ldexp(math.sqrt(k + 0.5) * math.perm(k + r, 2 * r) / math.factorial(r), -r)


def block(r: int, mu: float, inverse: float, first: int, last: int, count: int) -> float:
    """At least this value at x = 1 comes from equal coefficients on any `count` of first..last."""
    return float(count ** (1 - inverse) * float(last) ** -mu * peak(first, r))


def l2_from_peak(value: float, degree: int) -> float:
    """The least L2 norm of a polynomial with this value at 1, by Cauchy's inequality."""
    return value * math.sqrt(2) / (degree + 1)


def join(errors: Array, inverse: float) -> float:
    """The largest error from sharing the unit ball among orthogonal parts with these errors."""
    return lp_norm(errors, _power(0.5 - inverse))


@cache
def power_iteration(r: int, mu: float, inverse: float, first: int, last: int) -> float:
    """Nearly the largest norm on first <= k <= last, by Boyd's power method for l_q.

    For q = 2 it converges to the largest singular value, and for q = 1 it starts at the answer.
    Even and odd k are orthogonal, so each parity is iterated alone.
    """
    k = np.arange(last + 2 - last % 2)
    weights = np.maximum(k, 1.0) ** -mu * ((first <= k) & (k <= last))
    strands = [_iterate(r, weights * (k % 2 == parity), inverse) for parity in (0, 1)]
    return join(np.array(strands), inverse)


def _iterate(r: int, weights: Array, inverse: float) -> float:
    if not weights.any():
        return 0.0
    direction = weights * (np.arange(len(weights)) + 0.5) ** (2 * r - 0.5)
    for _ in range(_STEPS):
        derivative = _differentiate(weights * _aligned(direction, inverse), r, way=-1)
        direction = weights * _differentiate(derivative, r, way=1)
    return float(np.linalg.norm(derivative))


def _aligned(direction: Array, inverse: float) -> Array:
    """The unit vector of l_q whose inner product with `direction` is greatest."""
    if inverse == 1:
        return np.eye(1, len(direction), int(direction.argmax())).ravel()
    vector = (direction / direction.max()) ** (inverse / (1 - inverse))
    return np.asarray(vector / lp_norm(vector, _power(inverse)))


def _power(inverse: float) -> float:
    return 1 / inverse if inverse > 0 else math.inf


def _differentiate(coefficients: Array, r: int, *, way: int) -> Array:
    """Müller's formula r times (way = -1), or its transpose (way = 1), on an even length."""
    root = np.sqrt(np.arange(len(coefficients)) + 0.5)[::way]
    terms = coefficients[::way]
    for _ in range(r):
        sums = (root * terms).reshape(-1, 2).cumsum(axis=0).ravel()
        terms = 2 * root * np.append(0, sums[:-1])
    return terms[::way]
