"""Families of Gaussian priors for the Legendre coefficients along one axis.

A prior is given by a root: a matrix L such that the coefficients are L times white noise. The
covariance L L^T is never formed, since rounding in its small eigenvalues ruins high derivatives.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from legdiff._basis import basis
from legdiff._gauss import gauss
from legdiff._types import Array


class Parameter(NamedTuple):
    """A weak normal prior on one parameter, its bounds, and a step that changes it markedly."""

    mean: float
    spread: float
    low: float
    high: float
    step: float


@dataclass(frozen=True)
class Family:
    """Priors that depend smoothly on a few parameters."""

    parameters: tuple[Parameter, ...]
    root: Callable[[Array, Array], Array]
    """root(theta, near): roots with one `near` have matching columns, so they can be subtracted."""


def fixed(root: Array) -> Family:
    """One prior, with nothing to tune."""
    return Family((), lambda theta, near: root)


def polynomial(terms: int, degree: int) -> Family:
    """Coefficients that fall geometrically, and are zero past `degree`."""

    def root(theta: Array, near: Array) -> Array:
        return np.asarray(np.eye(terms, degree + 1) * np.exp(-theta[0] * np.arange(degree + 1)))

    return Family((Parameter(0.3, 1, -1, 5, 1),), root)


def stationary(terms: int, degree: int) -> Family:
    """Random waves, with the same detail everywhere. `_log_density` is their spectrum."""
    log_length = Parameter(np.log(3 / (degree + 1)), 2, -7, 4, 1)
    log_steepness = Parameter(1, 1.5, -2, 5, 1)
    shape = Parameter(0.6, 0.4, 0.01, 3, 0.4)
    return Family((log_length, log_steepness, shape), _Waves(terms))


def focused(terms: int, degree: int, centre: float, distance: float) -> Family:
    """Random waves in asinh((t - centre) / distance), with the finest detail near one place.

    That is the natural variable for a function with a singularity at centre + i distance: a peak,
    a front, a boundary layer, or a pole just outside the rectangle.
    """
    place = Parameter(centre, 1, -3, 3, 0.3)
    log_distance = Parameter(np.log(max(distance, 0.002)), 1, np.log(0.002), 3, 1)
    return Family((*stationary(terms, degree).parameters, place, log_distance), _Waves(terms))


def gaussian_root(terms: int, length: float) -> Array:
    """The root of the stationary prior whose covariance is exp(-(distance / length)^2 / 2)."""
    theta = np.array([np.log(length), np.log(0.5), 1])
    return _Waves(terms)(theta, theta)


class _Waves:
    """Legendre coefficients of cosines and sines, weighted by the spectrum.

    The first three parameters are the spectrum's, and the other two, if any, the focus.
    """

    def __init__(self, terms: int) -> None:
        self._terms = terms
        self._unweighted = lru_cache(maxsize=1)(partial(_unweighted_waves, terms))

    def __call__(self, theta: Array, near: Array) -> Array:
        # Steps start fine enough for the spectrum's peak, and stay below pi/2, at which the waves
        # would repeat within twice the interval.
        finest = 0.25 / np.exp(near[0]) / np.sqrt(1 + np.exp(near[1]) * near[2] / 2)
        steps = np.minimum(finest * 1.15 ** np.maximum(np.arange(self._terms + 60) - 4, 0), 1.2)
        frequencies = steps.cumsum() - steps / 2
        useful = (frequencies < 0.6 * self._terms) & (_log_density(frequencies, near) > -80)
        count = max(int(useful.sum()), 3)
        log_density = _log_density(frequencies[:count], theta)
        amplitudes = np.exp((log_density - log_density[0]) / 2) * np.sqrt(steps[:count])
        waves = self._unweighted(tuple(frequencies[:count]), tuple(theta[3:]))
        return np.asarray(waves * np.tile(amplitudes / np.linalg.norm(amplitudes), 2))


def _log_density(frequencies: Array, theta: Array) -> Array:
    """Matérn's spectrum as shape -> 0, an exponential at 1/2, a Gaussian at 1, a band above."""
    length, steepness, shape = np.exp(theta[0]), np.exp(theta[1]), theta[2]
    return np.asarray(-steepness * np.expm1(shape * np.log1p((frequencies * length) ** 2)) / shape)


def _unweighted_waves(
    terms: int, frequencies: tuple[float, ...], focus: tuple[float, ...]
) -> Array:
    points, projector = _projector(terms)
    if focus:
        warped = np.arcsinh((np.append(points, (-1, 1)) - focus[0]) / np.exp(focus[1]))
        points = (2 * warped[:-2] - warped[-2] - warped[-1]) / (warped[-1] - warped[-2])
    phases = np.outer(points, frequencies)
    return np.asarray(projector @ np.hstack([np.cos(phases), np.sin(phases)]))


@lru_cache(maxsize=4)
def _projector(terms: int) -> tuple[Array, Array]:
    """Gauss nodes, and the matrix from values there to tapered coefficients."""
    nodes, weights = gauss(terms + terms // 4 + 4)
    return nodes, _taper(terms)[:, None] * basis(terms - 1, nodes).T * weights


def _taper(terms: int) -> Array:
    """From 1 smoothly down to rounding. A hard cut would ring at the edges of a derivative."""
    return np.asarray(np.exp(-36 * (np.arange(terms) / terms) ** 8))
