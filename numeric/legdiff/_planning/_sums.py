"""Upper bounds on the partial sums and remainders of the series that make up the worst case.

The terms are |phi_k^(r)| / max(1, k)^mu, where |.| is the norm of the metric. Everything is a
logarithm, since k^mu leaves float64 long before mu is unreasonable. An l_q norm is named by
`inverse` = 1/q, so that q = inf is no special case. The first few thousand terms are added one
by one, and the rest are bounded by an integral that exceeds them by about 1% at most.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np

from legdiff._types import Array, Indices

Metric: TypeAlias = Literal["C", "L2"]


def log(value: Fraction) -> float:
    """The logarithm of a positive fraction, even one outside the range of floats."""
    return math.log(value.numerator) - math.log(value.denominator)


def log_norm(logs: Array, inverse: Fraction, counts: Indices | int = 1) -> float:
    """The l_q norm of all entries, each taken `counts` times. That of no entries is 0."""
    scale, logs = _scale(inverse), np.where(counts, logs, -np.inf)
    largest = logs.max()
    if largest == -np.inf:
        return -math.inf
    return float(largest + scale * np.log(np.sum(counts * np.exp((logs - largest) / scale))))


def _scale(inverse: Fraction) -> float:
    """The l_q norm for q = 1e30 is the maximum to rounding, and is never below it."""
    return max(float(inverse), 1e-30)


@dataclass(frozen=True)
class BasisNorms:
    """The norms of phi_k^(order) on [-1, 1]."""

    order: int
    metric: Metric

    @property
    def growth(self) -> Fraction:
        if self.metric == "C":
            return 2 * self.order + Fraction(1, 2)
        return max(Fraction(0), 2 * self.order - Fraction(1, 2))

    @property
    def squared_constant(self) -> Fraction:
        r = self.order
        if self.metric == "C" or r == 0:
            return Fraction(1, (2**r * math.factorial(r)) ** 2)
        return Fraction(1, 4 ** (r - 1) * math.factorial(r - 1) ** 2 * (2 * r - 1))

    @property
    def stride(self) -> int:
        """In L2, derivatives of even and of odd polynomials are orthogonal, and summed apart."""
        return 2 if self.metric == "L2" and self.order else 1

    @property
    def parities(self) -> Indices:
        """The residues modulo `stride`, as a column."""
        return np.arange(self.stride)[:, None]

    def __call__(self, k: Indices) -> Array:
        """The logarithms of the norms, for k >= order. They never fall as k grows."""
        r = self.order
        if self.metric == "L2" and r == 0:
            return np.zeros(k.shape)
        x = k + 0.5

        def step(m: int) -> Array:  # P_k^(m+1)(1) / P_k^(m)(1)
            return np.asarray(np.maximum(k - m, 0) * (x + m + 0.5) / (2 * m + 2))

        peak = sum((np.log(step(m)) for m in range(r)), np.log(x) / 2)
        if self.metric == "C":
            return np.asarray(peak)
        # By parts, the integral of P^(r) squared is 2 sum_i (-1)^i P^(r-1-i)(1) P^(r+i)(1), i < r.
        alternating = np.ones(k.shape)
        for i in reversed(range(r - 1)):
            alternating = 1 - alternating * step(r + i) / step(r - 2 - i)
        return np.asarray(peak + np.log(2 * alternating / step(r - 1)) / 2)

    def envelope(self, k: Indices) -> Array:
        """The logarithm of constant (k + 1)^growth, which bounds the norms past the table.

        The tests prove that, for each order up to the limit, as an inequality of polynomials.
        """
        return np.asarray(log(self.squared_constant) / 2 + float(self.growth) * np.log(k + 1))


@lru_cache(maxsize=32)
def _table(norms: BasisNorms) -> tuple[Indices, Array]:
    """Indices from `order` on and their norms, in rows of `stride`."""
    k = norms.order + np.arange(4096 + 256 * norms.order).reshape(-1, norms.stride)
    return k, norms(k)


class PartialSums:
    """The l_q norm of the norms over order <= k <= last, one row for each parity kept apart."""

    def __init__(self, norms: BasisNorms, inverse: Fraction) -> None:
        self._norms = norms
        self._scale = _scale(inverse)
        sums = self._scale * np.logaddexp.accumulate(_table(norms)[1] / self._scale)
        self._sums = np.concatenate([np.full(norms.stride - 1, -np.inf), sums.ravel()])

    def __call__(self, last: Indices) -> Array:
        norms = self._norms
        k = last - (last - norms.parities) % norms.stride
        place = k - norms.order + norms.stride - 1
        # Increasing terms: the last one, plus the integral from 0 up to it.
        terms = 1 + (k + 1) / norms.stride / (float(norms.growth) / self._scale + 1)
        far = norms.envelope(k) + self._scale * np.log(terms)
        return np.where(place < self._sums.size, self._sums.take(place, mode="clip"), far)


class Remainders:
    """The l_q norm of the terms over k >= first, one row for each parity kept apart.

    It needs mu > growth + 1/q, or mu > growth for the maximum.
    """

    def __init__(self, norms: BasisNorms, mu: Fraction, inverse: Fraction) -> None:
        self._norms = norms
        self._mu = float(mu)
        self._scale = _scale(inverse)
        # The margin is exact: near the edge of the hypotheses it decides the whole tail.
        self._log_margin = log(mu - norms.growth - inverse)
        k, logs = _table(norms)
        weighted = logs - self._mu * np.log(np.maximum(k, 1))
        terms = np.vstack([weighted, self._far(k[-1] + norms.stride)])
        sums = np.logaddexp.accumulate(terms[::-1] / self._scale)[::-1]
        self._sums = self._scale * sums.ravel()

    def _far(self, first: Indices) -> Array:
        """Decreasing terms: the first one, plus the integral from it to infinity."""
        integral = np.log(first * self._scale / self._norms.stride) - self._log_margin
        term = self._norms.envelope(first) - self._mu * np.log(first)
        return np.asarray(term + self._scale * np.logaddexp(0, integral))

    def __call__(self, first: Indices) -> Array:
        k = first + (self._norms.parities - first) % self._norms.stride
        place = k - self._norms.order
        return np.where(place < self._sums.size, self._sums.take(place, mode="clip"), self._far(k))
