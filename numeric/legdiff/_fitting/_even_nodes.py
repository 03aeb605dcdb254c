"""Axes that are even but for the rounding of their coordinates."""

import numpy as np

from legdiff._fitting._samples import EPS, Samples, Scattered
from legdiff._fitting._spectrum import Frame
from legdiff._types import Array

_LINES = 32  # enough to compare two misfits


def even_grid(samples: Samples) -> tuple[Array, Array]:
    """Put nearly even nodes on the even ones, where that makes the samples clearly smoother.

    Coordinates far from 0, in single precision or from a text file are rounded. If the samples
    were taken at the unrounded ones, the difference would pass for fine detail.
    """
    if isinstance(samples, Scattered):
        return samples.grid
    x, y = samples.grid
    return _evened(x, samples.values), _evened(y, samples.values.T)


def _evened(nodes: Array, values: Array) -> Array:
    even = np.linspace(-1, 1, len(nodes))
    if len(nodes) < 8 or not 8 * EPS < np.abs(even - nodes).max() < 0.1 / len(nodes):
        return nodes
    present = ~np.isnan(values)
    rows = present[:, present.sum(axis=0).argmax()]
    fullest = np.flatnonzero(present[rows].all(axis=0))
    lines = values[np.ix_(rows, fullest[:: len(fullest) // _LINES + 1])]

    def misfit(nodes: Array) -> float:
        smooth = Frame.at(nodes[rows], min(2 * len(lines) // 3 + 1, 128)).orthonormal
        return float(np.linalg.norm(lines - smooth @ (smooth.T @ lines)))

    return even if misfit(even) < 0.8 * misfit(nodes) else nodes
