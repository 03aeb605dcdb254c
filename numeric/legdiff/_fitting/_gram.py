"""Products of two sets of modes, on samples that have weights.

With A the matrix of their values there, times the roots of the weights, A^T A is the identity on a
complete grid. But a sum of modes can be 1 in a large gap and 1e-12 outside it, and forming A^T A
rounds that away. So for clean data on a grid, A itself is factorised.
"""

import numpy as np

from legdiff._basis import basis
from legdiff._fitting._samples import Flags, Samples, Scattered, row_blocks
from legdiff._gauss import gauss
from legdiff._types import Array, Indices

_CHEBYSHEV_STEPS = 8  # An eigenvalue near 1 gains a factor of 600,000 on those below 1/2.
_LEAST_BY_CHOLESKY = 1e-13  # eigenvalue of A^T A + penalty that its factor can be trusted with
_LEAST_BY_QR = 1e-24
_ROWS_AT_ONCE = 256


class Gram:
    """A^T A, for weights on a grid and modes that are given as columns of values along each axis.

    The rows of the grid whose weights are all 1 are replaced by a triangular factor of their table,
    which has the same inner products, and so are the columns. A few gaps then cost little.
    """

    def __init__(self, weights: Array | Flags, left: Array, right: Array) -> None:
        rows, columns = (weights != 1).any(axis=1), (weights != 1).any(axis=0)
        self._left, self._right = (
            np.vstack([table[uneven], np.linalg.qr(table[~uneven], "r")])
            for table, uneven in ((left, rows), (right, columns))
        )
        self._weights = np.ones((len(self._left), len(self._right)), dtype=weights.dtype)
        self._weights[: rows.sum(), : columns.sum()] = weights[rows][:, columns]

    @classmethod
    def of(cls, samples: Samples, tables: list[Array], series: list[Array]) -> "Gram":
        """For modes that have these values at the samples, and these Legendre series.

        A product of two modes is a polynomial. So its weighted sum over scattered points is
        exactly one over a grid of Gauss nodes, whose weights have the same moments.
        """
        if not isinstance(samples, Scattered):
            return cls(samples.precisions(), *tables)
        rules = [gauss(2 * len(s) - 1) for s in series]
        weights = np.zeros([len(nodes) for nodes, _ in rules])
        precisions = samples.precisions().astype(np.float64)
        for part in row_blocks((len(precisions), 16)):
            left, right = (
                basis(n - 1, t[part]) for n, t in zip(weights.shape, samples.points, strict=True)
            )
            weights += samples.contract(left, precisions[part], right)
        on_nodes = [basis(len(nodes) - 1, nodes) for nodes, _ in rules]
        left, right = (table * w[:, None] for table, (_, w) in zip(on_nodes, rules, strict=True))
        at_nodes = [table[:, : len(s)] @ s for table, s in zip(on_nodes, series, strict=True)]
        return cls(left @ weights @ right.T, *at_nodes)

    @property
    def cost(self) -> float:
        """The operations in one product."""
        (rows, k), (columns, j) = self._left.shape, self._right.shape
        return float(4 * k * columns * (j + rows))

    def times(self, weights: Array) -> Array:
        """A^T A times a matrix of weights."""
        half, image = weights @ self._right.T, np.zeros_like(weights)
        for rows in row_blocks(self._weights.shape):
            left = self._left[rows]
            image += left.T @ ((self._weights[rows] * (left @ half)) @ self._right)
        return image

    def is_slight(self, penalty: Array) -> bool:
        """Whether A^T A + penalty is at least half of what it would be without gaps.

        The shares lost are eigenvalues. A Chebyshev polynomial on [0, 1/2] lengthens a random
        vector only if one of them lies beyond.
        """
        scale = 1 / np.sqrt(1 + penalty)
        now = np.random.default_rng(0).standard_normal(penalty.shape)
        before, length = now, np.linalg.norm(now)
        for step in range(_CHEBYSHEV_STEPS):
            shifted = 4 * scale * (scale * now - self.times(scale * now)) - now
            before, now = now, 2 * shifted - before if step else shifted
            if np.linalg.norm(now) > 1.001 * length:
                return False
        return True

    def factor(self, k: Indices, j: Indices, penalty: Array, qr_from: float) -> tuple[Array, float]:
        """A triangle R with R^T R = A^T A + excess * penalty for the modes (k, j), and `excess`.

        j is ascending. The excess is the least power of 100 that leaves R safe to invert. QR
        reaches further than Cholesky's method, and is tried from an excess of `qr_from`.
        """
        from scipy.linalg import lapack

        excess = 1.0
        while True:
            triangle, failed = lapack.dpotrf(self._gram(k, j, excess * penalty), overwrite_a=True)
            if not failed and lapack.dpocon(triangle, 1.0)[0] > _LEAST_BY_CHOLESKY:
                return triangle, excess
            if excess >= qr_from and self._weights.min() >= 0:
                break
            excess *= 100
        triangle[:] = 0
        np.fill_diagonal(triangle, np.sqrt(excess * penalty))
        self._add_samples(triangle, k, j)
        while lapack.dpocon(triangle, 1.0)[0] < _LEAST_BY_QR:
            _add_rows(triangle, np.diag(np.sqrt(99 * excess * penalty)))
            excess *= 100
        return triangle, excess

    def _gram(self, k: Indices, j: Indices, penalty: Array) -> Array:
        """The upper triangle of A^T A + penalty, to an absolute error near the rounding of 1."""
        gram, weights = np.diag(penalty), self._weights.astype(np.float64)
        right = self._right[:, : j[-1] + 1]
        for column in np.unique(j):
            start, stop = np.searchsorted(j, (column, column + 1))
            later = self._left[:, k[start:]]
            later *= (weights @ (right * right[:, column, None]))[:, j[start:]]
            gram[start:, start:stop] += later.T @ self._left[:, k[start:stop]]
        return gram.T

    def _add_samples(self, triangle: Array, k: Indices, j: Indices) -> None:
        """Add the rows of A by QR. Those of one row of the grid are first cut to a triangle."""
        width = j[-1] + 1
        for first in range(0, len(self._left), _ROWS_AT_ONCE):
            some = slice(first, first + _ROWS_AT_ONCE)
            lefts = self._left[some, k]
            rights = np.zeros((len(lefts), width, width))
            for cut, weights in zip(rights, self._weights[some], strict=True):
                rows = np.sqrt(weights[:, None], dtype=np.float64) * self._right[:, :width]
                cut[: len(rows)] = np.linalg.qr(rows, "r")
            for degree, start in enumerate(np.searchsorted(j, np.arange(width))):
                rows = lefts[:, start:] * rights[:, degree, j[start:]]
                _add_rows(triangle[start:, start:], rows[rows.any(axis=1)])


def _add_rows(triangle: Array, rows: Array) -> None:
    """Replace R by the triangular factor of R stacked on the rows."""
    from scipy.linalg import lapack

    if len(rows):
        triangle[:] = lapack.dtpqrt(0, min(32, len(triangle)), triangle, rows)[0]
