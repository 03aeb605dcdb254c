"""Products of two sets of modes, on the samples of a grid that are present.

With A the matrix of their values there, A^T A would be the identity if no sample were missing. But
a sum of modes can be 1 in a large gap and 1e-12 outside it, and forming A^T A rounds that away. So
for clean data, A itself is factorised.
"""

import numpy as np
from numpy.typing import NDArray

from legdiff._fitting._spectrum import row_blocks
from legdiff._types import Array, Indices

_CHEBYSHEV_STEPS = 8  # An eigenvalue near 1 gains a factor of 600,000 on those below 1/2.
_LEAST_BY_CHOLESKY = 1e-13  # eigenvalue of A^T A + penalty that its factor can be trusted with
_LEAST_BY_QR = 1e-24
_ROWS_AT_ONCE = 256


class Mask:
    """A, for modes that are given as orthonormal columns of values along each axis.

    The rows of the grid that have no gap are replaced by a triangular factor of their table, which
    has the same inner products, and so are the columns. A few gaps then cost little on any grid.
    """

    def __init__(self, missing: NDArray[np.bool_], left: Array, right: Array) -> None:
        rows, columns = missing.any(axis=1), missing.any(axis=0)
        self._left, self._right = (
            np.vstack([table[gappy], np.linalg.qr(table[~gappy], "r")])
            for table, gappy in ((left, rows), (right, columns))
        )
        self._present = np.ones((len(self._left), len(self._right)), dtype=bool)
        self._present[: rows.sum(), : columns.sum()] = ~missing[rows][:, columns]

    def gram_times(self, weights: Array) -> Array:
        """A^T A times a matrix of weights."""
        half, image = weights @ self._right.T, np.zeros_like(weights)
        for rows in row_blocks(self._present.shape):
            left = self._left[rows]
            image += left.T @ ((self._present[rows] * (left @ half)) @ self._right)
        return image

    def noise(self, generator: np.random.Generator) -> tuple[Array, Array]:
        """A draw of unit white noise, projected from the samples present, and from the gaps."""
        kept, gone = np.zeros((2, self._left.shape[1], self._right.shape[1]))
        for rows in row_blocks(self._present.shape):
            white = generator.standard_normal(self._present[rows].shape)
            kept += self._left[rows].T @ ((white * self._present[rows]) @ self._right)
            gone += self._left[rows].T @ ((white * ~self._present[rows]) @ self._right)
        return kept, gone

    def is_slight(self, penalty: Array) -> bool:
        """Whether A^T A + penalty is at least half of what it would be without gaps.

        The shares lost are eigenvalues. A Chebyshev polynomial on [0, 1/2] lengthens a random
        vector only if one of them lies beyond.
        """
        scale = 1 / np.sqrt(1 + penalty)
        now = np.random.default_rng(0).standard_normal(penalty.shape)
        before, length = now, np.linalg.norm(now)
        for step in range(_CHEBYSHEV_STEPS):
            shifted = 4 * scale * (scale * now - self.gram_times(scale * now)) - now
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
            if excess >= qr_from:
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
        rows, columns = ~self._present.all(axis=1), ~self._present.all(axis=0)
        gram, gaps = np.diag(1 + penalty), (~self._present[rows][:, columns]).astype(np.float64)
        left, right = self._left[rows], self._right[columns, : j[-1] + 1]
        for column in np.unique(j):
            start, stop = np.searchsorted(j, (column, column + 1))
            later = left[:, k[start:]]
            later *= (gaps @ (right * right[:, column, None]))[:, j[start:]]
            gram[start:, start:stop] -= later.T @ left[:, k[start:stop]]
        return gram.T

    def _add_samples(self, triangle: Array, k: Indices, j: Indices) -> None:
        """Add the rows of A by QR. Those of one row of the grid are first cut to a triangle."""
        width = j[-1] + 1
        for first in range(0, len(self._left), _ROWS_AT_ONCE):
            some = slice(first, first + _ROWS_AT_ONCE)
            lefts = self._left[some, k]
            rights = np.zeros((len(lefts), width, width))
            for cut, present in zip(rights, self._present[some], strict=True):
                cut[: present.sum()] = np.linalg.qr(self._right[present, :width], "r")
            for degree, start in enumerate(np.searchsorted(j, np.arange(width))):
                rows = lefts[:, start:] * rights[:, degree, j[start:]]
                _add_rows(triangle[start:, start:], rows[rows.any(axis=1)])


def _add_rows(triangle: Array, rows: Array) -> None:
    """Replace R by the triangular factor of R stacked on the rows."""
    from scipy.linalg import lapack

    if len(rows):
        triangle[:] = lapack.dtpqrt(0, min(32, len(triangle)), triangle, rows)[0]
