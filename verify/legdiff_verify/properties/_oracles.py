"""The right answers, from the reference package, integers or 256-bit balls, rounded once.

Nothing here calls the numeric package.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import flint
import numpy as np
from numpy.typing import ArrayLike, NDArray

from legdiff.internal import SQUARE, Array, Domain, Interval, Order
from legdiff_verify import reference
from legdiff_verify.properties._rules import rule

_precisely = flint.ctx.workprec(256)
_balls: Callable[..., Any] = np.frompyfunc(flint.arb, 1, 1)


class Sum(NamedTuple):
    """Sums, and the sums of their terms' magnitudes, which set the scale of rounding errors."""

    value: Array
    magnitude: Array


@lru_cache(maxsize=4096)
def legendre(k: int, x: float | Fraction, r: int = 0) -> tuple[float, float]:
    """P_k^(r)(x), and the height of its oscillation there (Sonin's envelope)."""
    value, slope = (float(reference.P(k, x, order=m, digits=20)) for m in (r, r + 1))
    stiffness = max((k - r) * (k + r + 1), 1)
    return value, math.hypot(value, slope * math.sqrt((1 - x) * (1 + x) / stiffness))


def gauss(n: int) -> tuple[Array, Array]:
    """The Gauss rule on [-1, 1], ascending."""
    return rule("gauss", n, SQUARE[0])


def cross(n: int, gamma: Fraction, order: Order, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """Which entries of an array of this shape are in the cross, by its definition in integers."""
    a, b = order
    if a == 0 < b:
        return cross(n, gamma, (b, 0), shape[::-1]).T
    p, q = gamma.as_integer_ratio()
    inside = np.zeros(shape, dtype=bool)
    for k in range(a, shape[0]):
        j = b
        while j < shape[1] and max(k, 1) ** q * max(j, 1) ** p <= n**q:
            inside[k, j] = True
            j += 1
    return inside


@_precisely
def classical_derivative(c: Array, r: int, interval: Interval = SQUARE[0]) -> Sum:
    """The coefficients of the r-th derivative of sum c_k P_k."""
    scale = _stretch(interval) ** r
    return Sum(*((_derived(tuple(part.tolist()), r) * scale).astype(float) for part in (c, abs(c))))


@lru_cache(maxsize=32)
def _derived(c: tuple[float, ...], r: int) -> Any:
    """A sweep asks for every order of one series in turn."""
    return _derive(_derived(c, r - 1), 1) if r else _balls(np.array(c))


@_precisely
def derivative(c: Array, order: Order, domain: Domain) -> Sum:
    """The orthonormal coefficients of a partial derivative, less trailing rows and columns of 0."""
    # A cross leaves most entries empty.
    rows, columns = (int(max(index, default=0)) + 1 for index in np.nonzero(c))
    roots = _roots(max(rows, columns))

    def differentiate(matrix: Array) -> Array:
        entries = matrix.astype(object)
        for r, interval in zip(order, domain, strict=True):
            scale = _stretch(interval) ** r
            heights = ((matrix != 0) * np.arange(1, len(matrix) + 1)[:, None]).max(axis=0)
            # A derivative along the other axis has filled each column from those to its right.
            for j, used in enumerate(np.maximum.accumulate(heights[::-1])[::-1] if r else ()):
                column = _derive(entries[:used, j] * roots[:used], r)
                entries[:used, j] = column / roots[:used] * scale
            entries, matrix = entries.T, matrix.T
        return np.asarray(entries, dtype=float)

    return Sum(differentiate(c[:rows, :columns]), differentiate(abs(c[:rows, :columns])))


@_precisely
def values(c: Array, x: Sequence[float], y: Sequence[float], domain: Domain) -> Array:
    """An orthonormal series on the grid of x and y."""
    in_x, in_y = _table(c.shape[0], x, domain[0]), _table(c.shape[1], y, domain[1])
    return _rounded(in_x * flint.arb_mat(c.tolist()) * in_y.transpose())


@_precisely
def trapezoid(samples: Array, x: Sequence[float], y: Sequence[float], shape: Order) -> Array:
    """The trapezoid rule for the coefficients of samples on ascending axes."""
    factors = []
    for axis, length in zip((x, y), shape, strict=True):
        edges = _balls(np.array([axis[0], *axis, axis[-1]]))
        weights = np.diag((edges[2:] - edges[:-2]) / (edges[-1] - edges[0]))
        factors.append(flint.arb_mat(weights.tolist()) * _table(length, axis, (axis[0], axis[-1])))
    return _rounded(factors[0].transpose() * flint.arb_mat(samples.tolist()) * factors[1])


@_precisely
def weighted_norm(c: ArrayLike, p: float, mu: tuple[float, float] = (0, 0)) -> float:
    """The l_p norm of max(1, k)^mu1 max(1, j)^mu2 c[k, j]."""
    terms = [
        flint.arb(max(k, 1)) ** mu[0] * flint.arb(max(j, 1)) ** mu[1] * abs(float(entry))
        for (k, j), entry in np.ndenumerate(np.atleast_2d(c))
        if entry
    ]
    if math.isinf(p) or not terms:
        return max(map(float, terms), default=0.0)
    return float(sum(term**p for term in terms) ** (1 / flint.arb(p)))


def _derive(c: Any, r: int) -> Any:
    """From (2k + 1) P_k = P'_(k+1) - P'_(k-1), solved from the top degree down."""
    for _ in range(r):
        d = np.full(len(c) + 2, flint.arb(0))
        for k in range(len(c) - 1, 0, -1):
            d[k - 1] = (2 * k - 1) * (c[k] + d[k + 1] / (2 * k + 3))
        c = d[:-2]
    return c


def _stretch(interval: Interval) -> Any:
    return 2 / (flint.arb(interval[1]) - interval[0])


def _roots(length: int) -> Any:
    return np.array([flint.arb(k + 0.5).sqrt() for k in range(length)])


def _table(length: int, x: Sequence[float], interval: Interval) -> Any:
    low, high = map(flint.arb, interval)
    mapped = [((2 * flint.arb(point) - low - high) / (high - low)).mid() for point in x]
    roots = _roots(length)
    return flint.arb_mat([[t.legendre_p(k) * roots[k] for k in range(length)] for t in mapped])


def _rounded(matrix: Any) -> Array:
    return np.array(matrix.tolist(), dtype=object).astype(float)
