"""Axes that are even but for the rounding of their coordinates."""

from dataclasses import replace

import numpy as np

from legdiff._fitting._samples import EPS, Axis, Samples
from legdiff._fitting._spectrum import Frame
from legdiff._types import Array

_LINES = 32  # enough to compare two misfits


def with_even_nodes(samples: Samples) -> Samples:
    """Put nearly even nodes on the even ones, where that makes the samples clearly smoother.

    Coordinates far from 0, in single precision or from a text file are rounded. If the samples
    were taken at the unrounded ones, the difference would pass for fine detail.
    """
    x, y = samples.axes
    return replace(samples, axes=(_evened(x, samples.values), _evened(y, samples.values.T)))


def _evened(axis: Axis, values: Array) -> Axis:
    count = len(values)
    if count < 8:
        return axis
    even = np.linspace(-1, 1, count)[axis.nodes.argsort().argsort()]
    if not 8 * EPS < np.abs(even - axis.nodes).max() < 0.1 / count:
        return axis
    complete = np.flatnonzero(~np.isnan(values).any(axis=0))
    lines = values[:, complete[:: len(complete) // _LINES + 1]]

    def misfit(nodes: Array) -> float:
        smooth = Frame.at(nodes, min(2 * count // 3, 128)).orthonormal
        return float(np.linalg.norm(lines - smooth @ (smooth.T @ lines)))

    return replace(axis, nodes=even) if misfit(even) < 0.8 * misfit(axis.nodes) else axis
