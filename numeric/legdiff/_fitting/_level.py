"""Whether the level of the noise varies from place to place."""

import itertools

import numpy as np

from legdiff._fitting._covariance import Covariance, whiten
from legdiff._fitting._samples import Flags
from legdiff._types import Array

_MOST_CELLS = 40  # along an axis
_MOST_LINES = 260
_BANDWIDTHS = 0.6 * 1.5 ** np.arange(7)  # in cells
_CLIP = 4.0  # times the level, so that outliers do not raise it
_LEAST_GAIN = 20.0  # in the log likelihood
_LEAST_RANGE = 1.5
_QUIETEST = 0.02  # of the mean level
_GAUSSIAN = np.sqrt(np.pi / 2)  # a standard deviation over the mean absolute value


def varying_level(residual: Array, covariance: Covariance | None) -> Array | None:
    """The relative level at each node of a grid of residuals, or None if one serves for all.

    It is a Gaussian average of their sizes, as wide as best predicts each cell from the others.
    Only their shortest waves count, since what a fit misses at a peak is smoother. NaN is a gap.
    """
    shape, present = residual.shape, ~np.isnan(residual)
    if covariance:
        first, second = covariance.factors
        residual = whiten(second, whiten(first, covariance.continued(residual)).T).T
        # Whitening takes a few lines to settle.
        rows, columns = np.ceil(covariance.lengths - 1.1).astype(int)
        present[:rows] = present[:, :columns] = False
    # Of a large grid some rows and columns will do. Whitened, they need not be neighbours.
    strides = np.array(shape) // _MOST_LINES + 1
    some = np.s_[:: strides[0], :: strides[1]]
    residual, present = residual[some], present[some]
    sizes, present = _roughness(np.where(present, residual, 0), present)
    if present.sum() < 100 or not sizes.any():
        return None
    widths = np.maximum(np.ceil(np.divide(sizes.shape, _MOST_CELLS)), 4)
    cells = [np.arange(n) // int(width) for n, width in zip(sizes.shape, widths, strict=True)]

    def by_cell(values: Array | Flags) -> Array:
        rows, columns = (np.flatnonzero(np.diff(index, prepend=-1)) for index in cells)
        return np.add.reduceat(np.add.reduceat(values, columns, 1, np.float64), rows, 0)

    counts = by_cell(present)
    for _ in range(2):
        sums = _GAUSSIAN * by_cell(sizes)
        overall = sums.sum() / counts.sum()
        squares = by_cell(sizes**2)
        costs = [
            _cost(_average(sums, counts, width, leave_out=True), squares, counts)
            for width in _BANDWIDTHS
        ]
        gain = _cost(np.sqrt(squares.sum() / counts.sum()), squares, counts) - min(costs)
        if gain < _LEAST_GAIN * (3 if covariance else 1):
            return None
        width = _BANDWIDTHS[np.argmin(costs)]
        level = np.maximum(_average(sums, counts, width), _QUIETEST * overall)
        np.minimum(sizes, _CLIP * level[np.ix_(*cells)], out=sizes)
    quiet, loud = np.quantile(level[counts > 0], (0.03, 0.97))
    if loud < _LEAST_RANGE * quiet * (1.2 if covariance else 1):
        return None
    left, right = (
        np.maximum(1 - np.abs(np.clip(at, 0, n - 1)[:, None] - np.arange(n)), 0)
        for count, step, n in zip(shape, widths * strides, level.shape, strict=True)
        for at in [(np.arange(count) + 0.5) / step - 0.5]
    )
    return np.asarray(left @ level @ right.T)


def _roughness(residual: Array, present: Flags) -> tuple[Array, Flags]:
    """Each one's distance from the mean of its neighbours, scaled to the variance of one.

    Second is where there is such a distance.
    """
    sums, counts = np.zeros(residual.shape, np.float32), np.zeros(residual.shape, np.float32)
    for total, terms in ((sums, residual), (counts, present)):
        for here, there in itertools.permutations((np.s_[1:], np.s_[:-1])):
            total[here] += terms[there]
            total[:, here] += terms[:, there]
    residual *= counts
    residual -= sums
    residual *= present / np.sqrt(np.maximum(counts * (counts + 1), 1))
    return np.abs(residual, out=residual), present & (counts > 0)


def _average(sums: Array, counts: Array, width: float, *, leave_out: bool = False) -> Array:
    """Far from any sample, it is the overall average."""
    left, right = (
        np.exp(-((np.subtract.outer(np.arange(n), np.arange(n)) / width) ** 2) / 2)
        for n in sums.shape
    )
    top, bottom = (left @ a @ right - leave_out * a for a in (sums, counts))
    return np.asarray((top + 0.03 * sums.sum() / counts.sum()) / (bottom + 0.03))


def _cost(level: Array, squares: Array, counts: Array) -> float:
    return float((counts * np.log(level) + squares / level**2 / 2).sum())
