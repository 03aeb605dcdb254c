"""Samples in the form that the fit works on: on a grid, or scattered beside one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from legdiff._basis import basis
from legdiff._series import Series
from legdiff._types import Array, Indices

EPS = float(np.finfo(np.float64).eps)
Flags = NDArray[np.bool_]

_BLOCK = 1 << 16


def row_blocks(shape: tuple[int, ...]) -> Iterator[slice]:
    """Slices of rows, small enough that a temporary array costs little beside the data."""
    step = max(_BLOCK // math.prod(shape[1:]), 1)
    return (slice(start, start + step) for start in range(0, shape[0], step))


@dataclass(frozen=True)
class Samples:
    """Values on a grid in [-1, 1]^2. The user's are `offset + scale * values`."""

    values: Array
    """NaN where a sample is missing."""
    grid: tuple[Array, Array]
    """The nodes of each axis, ascending."""
    rounding: float
    """The spacing of the user's floating-point numbers, in the units of `values`."""
    weights: Array | None = None
    """A sample's noise has the fit's variance over its weight. None stands for 1."""
    offset: float = 0.0
    scale: float = 1.0

    @cached_property
    def count(self) -> int:
        """The samples that are present."""
        return self.values.size - int(np.count_nonzero(np.isnan(self.values)))

    @property
    def regular(self) -> bool:
        """Whether this is a complete grid with one level of noise, which needs no iterating."""
        return self.weights is None and self.count == self.values.size

    def without(self, unwanted: Flags) -> Self:
        if not unwanted.any():
            return self
        return replace(self, values=np.where(unwanted, np.nan, self.values))

    def precisions(self) -> Array | Flags:
        """The weights, with 0 where a sample is missing."""
        present = ~np.isnan(self.values)
        return present if self.weights is None else self.weights * present

    def at(self, coefficients: Array) -> Array:
        """A Legendre series at the samples."""
        return Series(coefficients).grid(*self.grid)

    def residual(self, coefficients: Array) -> Array:
        """The values minus a series, in one new array."""
        difference = self.at(coefficients)
        return np.subtract(self.values, difference, out=difference)

    def standardised(self, coefficients: Array) -> Array:
        """The residual, scaled so that its noise has one level."""
        residual = self.residual(coefficients)
        return residual if self.weights is None else residual * np.sqrt(self.weights)

    def tables(self, on_grid: list[Array], series: list[Array]) -> list[Array]:
        """Each axis's functions at the samples, given both on the grid and as series."""
        return on_grid

    def expand(self, left: Array, weights: Array, right: Array) -> Array:
        """A sum of products of the columns of two tables, at the samples."""
        return np.asarray(np.linalg.multi_dot([left, weights, right.T]))

    def contract(self, left: Array, values: Array, right: Array) -> Array:
        """The transpose of `expand`."""
        return np.asarray(np.linalg.multi_dot([left.T, values, right]))

    def to_grid(self, noise: Array) -> Array:
        """Noise at the samples as noise of the same variance on the grid, with NaN in gaps."""
        return noise

    def from_grid(self, values: Array) -> Array:
        """At each sample, the value at its nearest node."""
        return values


@dataclass(frozen=True, kw_only=True)
class Scattered(Samples):
    """A vector of values at points. The grid, with about as many nodes, serves the priors."""

    points: tuple[Array, Array]

    @classmethod
    def of(cls, values: Array, points: tuple[Array, Array], rounding: float) -> "Scattered":
        """The grid is denser where the points are, and weighs as much in all as they do."""
        present = ~np.isnan(values)
        even = np.linspace(0, 1, max(int(math.sqrt(1.5 * present.sum())), 12))
        grid = []
        for t in points:
            quantiles = np.quantile(np.append(t[present], (-1, 1)), even)
            smooth = np.polynomial.Legendre.fit(even, quantiles, 7)(even)
            nodes = np.maximum.accumulate(smooth) + even
            grid.append(np.interp(nodes, nodes[[0, -1]], (-1, 1)) if np.ptp(t) else t[:1])
        weights = np.full(len(values), len(grid[0]) * len(grid[1]) / present.sum())
        return cls(values, (grid[0], grid[1]), rounding, weights, points=points)

    @cached_property
    def _cells(self) -> Indices:
        i, m = (
            np.searchsorted((nodes[1:] + nodes[:-1]) / 2, t)
            for nodes, t in zip(self.grid, self.points, strict=True)
        )
        return np.asarray(i * len(self.grid[1]) + m)

    def at(self, coefficients: Array) -> Array:
        left, right = (
            basis(terms - 1, t) for terms, t in zip(coefficients.shape, self.points, strict=True)
        )
        return self.expand(left, coefficients, right)

    def tables(self, on_grid: list[Array], series: list[Array]) -> list[Array]:
        return [basis(len(s) - 1, t) @ s for s, t in zip(series, self.points, strict=True)]

    def expand(self, left: Array, weights: Array, right: Array) -> Array:
        return np.asarray(np.einsum("ij,ij->i", left @ weights, right))

    def contract(self, left: Array, values: Array, right: Array) -> Array:
        return np.asarray((left * values[:, None]).T @ right)

    def to_grid(self, noise: Array) -> Array:
        shape, present = [len(nodes) for nodes in self.grid], ~np.isnan(noise)
        sums, counts = (
            np.bincount(self._cells[present], terms, math.prod(shape))
            for terms in (noise[present], None)
        )
        return np.asarray(sums / np.sqrt(np.where(counts, counts, np.nan))).reshape(shape)

    def from_grid(self, values: Array) -> Array:
        return values.ravel()[self._cells]


def normalised(samples: Samples, ignored: Flags) -> Samples:
    """Scaled so that the values but the ignored ones fill about [-1, 1]."""
    values = samples.without(ignored).values
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    offset, size = low / 2 + high / 2, max(abs(low), abs(high))
    # A power of two, so that scaling rounds nothing.
    scale = math.ldexp(0.5, math.frexp(high / 2 - low / 2 or size)[1])
    values = np.subtract(samples.values, offset, order="C")
    values /= scale
    values[ignored] = np.clip(values[ignored], -1e50, 1e50)  # Their squares must not overflow.
    rounding = samples.rounding * max(size / scale, 1)
    return replace(samples, values=values, rounding=rounding, offset=offset, scale=scale)
