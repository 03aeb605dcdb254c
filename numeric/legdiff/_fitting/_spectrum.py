"""The samples in a basis of polynomials that are orthonormal on the grid.

White noise stays white in that basis, and a smooth field fills only a corner of it. So the noise
can be read off the rest, and all later work is on small matrices.
"""

from dataclasses import dataclass, replace

import numpy as np

from legdiff._basis import basis
from legdiff._fitting._covariance import Covariance, whiten
from legdiff._fitting._samples import EPS, row_blocks
from legdiff._types import Array

MAX_TERMS = 512
"""Along one axis."""

TINY_AXIS = 6
"""Up to this many points, a polynomial through all of them is a fair guess at clean data."""

FEWEST = 4
"""So few samples say nothing of the noise, and are taken to have none."""

_FIRST_TERMS = 128
_WHITENING_ERROR = 1.5  # Whitened noise may have this much more variance in some waves.
_FALSE_ALARM = 10.0  # pure noise passes one test for signal with probability below exp(-10)


@dataclass(frozen=True)
class Frame:
    """phi_k at the nodes of one axis, whitened by any factor, as `orthonormal @ triangle`."""

    nodes: Array
    orthonormal: Array
    triangle: Array
    factor: Array | None = None
    """Cholesky's, of the noise's covariance along the axis."""

    @classmethod
    def at(cls, nodes: Array, terms: int, factor: Array | None = None) -> "Frame":
        orthonormal, triangle = np.linalg.qr(whiten(factor, basis(terms - 1, nodes)))
        return cls(nodes, orthonormal, triangle, factor)

    @property
    def terms(self) -> int:
        return int(self.triangle.shape[1])

    def resized(self, terms: int) -> "Frame":
        if terms > self.terms:
            return Frame.at(self.nodes, terms, self.factor)
        orthonormal, triangle = self.orthonormal[:, :terms].copy(), self.triangle[:terms, :terms]
        return Frame(self.nodes, orthonormal, triangle, self.factor)


@dataclass(frozen=True)
class Spectrum:
    """A complete grid of samples, projected on two frames."""

    frames: tuple[Frame, Frame]
    coefficients: Array
    rest: float
    """The sum of squares that the frames leave out."""
    rest_count: int
    """The number of dimensions that they leave out."""
    degrees: tuple[int, int]
    """The last row and the last column that stand out of the noise."""
    variance: float
    """A first estimate of the noise's, from the high degrees alone."""
    floor: float
    """The least variance that a fit may assume: that of rounding, or of unresolved detail."""
    clean: bool
    """Whether the samples show that there is no noise above the floor."""

    @property
    def terms(self) -> tuple[int, int]:
        return self.frames[0].terms, self.frames[1].terms


def analyse(
    values: Array,
    nodes: tuple[Array, Array],
    rounding: float,
    noise_variance: float | None,
    least: int = 0,
    noisy: float = 1.0,
    covariance: Covariance | None = None,
) -> Spectrum:
    """Project on as many terms as the signal needs with room to spare, and on `least` at least.

    `noise_variance` is None unless it was given. If only the share `noisy` of the values has
    noise, then polynomials that gather there see more than the average, and that is no signal.
    Noise with a `covariance` is whitened first, and its variance must be given.
    """
    factors = covariance.factors if covariance else (None, None)
    frames = [Frame.at(nodes[0], _FIRST_TERMS, factors[0])] * 2
    if covariance or not np.array_equal(*nodes):
        frames[1] = Frame.at(nodes[1], _FIRST_TERMS, factors[1])
    values = whiten(factors[1], whiten(factors[0], values).T).T
    while True:
        coefficients, rest, correlations = _project(values, frames)
        # Each coefficient is a sum over the whole grid, and is rounded as one.
        floor = (0.2 * rounding) ** 2 + EPS**2 * (float(np.vdot(values, values)) + 1)
        clean = _is_clean(coefficients, rest, values.size - coefficients.size, floor)
        variance = floor if clean else max(_corner_variance(coefficients, rest, values.size), floor)
        if covariance and noise_variance:
            variance, correlations = noise_variance, np.zeros(2)
        lowest = max(
            min(variance / noisy, np.inf if noise_variance is None else noise_variance), floor
        )
        degrees = signal_degrees(coefficients, lowest * (_WHITENING_ERROR if covariance else 1))
        needed = [
            1 if len(axis) == 1 else min(max(_terms_for(degree, axis), least), MAX_TERMS)
            for degree, axis in zip(degrees, nodes, strict=True)
        ]
        # Signal past the frame need not show inside it, but it makes the rest correlated.
        hidden = correlations > 0.02 + 5 / np.sqrt(values.size)
        short = [
            frame.terms < min(len(frame.nodes), MAX_TERMS)
            and (terms > frame.terms or (beyond and rest > floor * values.size))
            for frame, terms, beyond in zip(frames, needed, hidden, strict=True)
        ]
        if not any(short):
            break
        frames = [
            frame.resized(_longer(frame.terms, terms)) if grow else frame
            for frame, terms, grow in zip(frames, needed, short, strict=True)
        ]
    floor = max(floor, _unresolved(coefficients), _unresolved(coefficients.T))
    first, second = (frame.resized(terms) for frame, terms in zip(frames, needed, strict=True))
    # The frames are nested, and one that has grown had all the grid's dimensions already.
    rows, columns = len(first.triangle), len(second.triangle)
    rest += float((coefficients[rows:] ** 2).sum() + (coefficients[:rows, columns:] ** 2).sum())
    coefficients = coefficients[:rows, :columns]
    rest_count = values.size - coefficients.size
    return Spectrum(
        (first, second), coefficients, rest, rest_count, degrees, variance, floor, clean
    )


def _longer(terms: int, needed: int) -> int:
    """Twice as many, unless fewer will do with some to spare."""
    return min(2 * terms, needed + 24 if needed > terms else MAX_TERMS, MAX_TERMS)


def _terms_for(degree: int, nodes: Array) -> int:
    """Enough for the priors' taper to start past the signal.

    A polynomial that is orthogonal on the nodes has finer detail than Legendre's of its degree:
    where the nodes crowd, and as its degree nears their number.
    """
    span = min(max(len(nodes) // (degree + 1), 3), len(nodes) - 1)
    angles = np.sort(np.arccos(nodes))
    crowding = 2 * span / len(nodes) / max((angles[span:] - angles[:-span]).min(), EPS)
    finest = len(nodes) * np.arcsin(degree / len(nodes))
    return int(1.7 * finest * max(crowding, 1)) + 16


def _project(values: Array, frames: list[Frame]) -> tuple[Array, float, Array]:
    """The coefficients, the sum of squares left, and its correlation with the next row, column."""
    left, right = (frame.orthonormal for frame in frames)
    coefficients = np.linalg.multi_dot([left.T, values, right])
    rest, products = 0.0, np.zeros(2)
    if coefficients.size == values.size:
        return coefficients, rest, products
    for rows in row_blocks(values.shape):
        residual = values[rows] - np.linalg.multi_dot([left[rows], coefficients, right.T])
        rest += float(np.vdot(residual, residual))
        products[0] += np.vdot(residual[1:], residual[:-1])
        products[1] += np.einsum("ij,ij", residual[:, 1:], residual[:, :-1])
    return coefficients, rest, np.abs(products) / (rest or 1)


def _is_clean(coefficients: Array, rest: float, rest_count: int, floor: float) -> bool:
    """Whether the last rows or columns are rounding. On a tiny grid, a lost rank will do."""
    if rest > 4 * floor * rest_count:
        return False
    # One row would not do on a longer axis: in mirrored data every other row is 0, noise and all.
    if any(
        degree + (1 if size <= TINY_AXIS else 2) < size
        for degree, size in zip(
            signal_degrees(coefficients, floor), coefficients.shape, strict=True
        )
    ):
        return True
    if coefficients.size <= FEWEST:
        return True
    inner = coefficients[1:, 1:]
    if not 2 <= min(inner.shape) <= max(inner.shape) < TINY_AXIS:
        return False
    return bool(np.linalg.svd(inner, compute_uv=False)[-1] ** 2 < 25 * floor)


def _corner_variance(coefficients: Array, rest: float, count: int) -> float:
    rows, columns = coefficients.shape
    corner = coefficients[int(0.6 * rows) :, int(0.6 * columns) :]
    return (float(np.vdot(corner, corner)) + rest) / (corner.size + count - coefficients.size)


def _unresolved(coefficients: Array) -> float:
    """A variance to stand for signal in the last rows, which a fit would swing wildly to meet."""
    if len(coefficients) < 24:
        return 0.0
    return float((coefficients[-max(len(coefficients) // 20, 4) :] ** 2).mean(axis=0).max()) / 300


def signal_degrees(coefficients: Array, variance: float) -> tuple[int, int]:
    """The last row and the last column that stand out of noise of this variance."""
    squares = coefficients**2 / variance
    return _last_signal(squares), _last_signal(squares.T)


def _last_signal(squares: Array) -> int:
    """The last row whose first 1, 2, 4, ... entries sum to more than a chi-square would."""
    columns = squares.shape[1]
    widths = np.append(2 ** np.arange(columns.bit_length()), columns)
    limits = widths + 2 * np.sqrt(widths * _FALSE_ALARM) + 2 * _FALSE_ALARM  # Laurent and Massart
    signal = (squares.cumsum(axis=1)[:, widths - 1] > limits).any(axis=1)
    return int(np.flatnonzero(signal).max(initial=0))


def without_plane(spectrum: Spectrum) -> tuple[Array, Spectrum]:
    """The Legendre coefficients of the least-squares plane, and the spectrum of what is left.

    A steep plane would otherwise set the prior's amplitude for the detail that rides on it.
    """
    left = spectrum.coefficients.copy()
    corner = left[:2, :2].copy()
    corner[1:, 1:] = 0
    left[:2, :2] -= corner
    first, second = (np.linalg.inv(frame.triangle[:2, :2]) for frame in spectrum.frames)
    plane = np.zeros(spectrum.terms)
    plane[:2, :2] = first @ corner @ second.T
    return plane, replace(spectrum, coefficients=left)
