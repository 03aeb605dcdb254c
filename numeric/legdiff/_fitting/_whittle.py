"""A spectrum of the samples, and Whittle's likelihood for a sum of four parts.

The parts are white noise, a smooth field, rough detail, and noise that windows have averaged.
The parameters are named in `LOWEST`'s order by the slices below; variances and scales are logs.
"""

from typing import NamedTuple

import numpy as np

from legdiff._basis import basis
from legdiff._fitting._covariance import LAGS, lag_products
from legdiff._types import Array

WHITE = 0
SMOOTH = slice(1, 6)  # variance, band in x, band in y, steepness, shape
ROUGH = slice(6, 11)  # variance, aspect, power, cut-off, its sharpness
AVERAGED = 11  # variance
WINDOWS = slice(12, 15), slice(15, 18)  # for each axis, the arguments of `autocorrelation`
ABSENT = -200.0
NO_WINDOW = np.array([0, -1.4, -2.7])

FEWEST_LINES = 16
"""Along an axis, for its correlation to show."""

STUDENT_BIAS = 0.86
"""The share of a Gaussian's variance that Student's likelihood finds."""

_STUDENT = 12.0  # degrees of freedom: a few stray coefficients must not rule the fit
_DIFFERENCES = 8
# One field is no Gaussian draw: its coefficients scatter over these multiples of their envelope.
_SCALES = np.array([1e-3, 0.1, 1.0, 10.0])[:, None]
_ODDS = np.array([0.25, 0.25, 0.35, 0.15])[:, None]
_WIDEST = np.array([32, 7, 7])


class Optimum(NamedTuple):
    cost: float
    theta: Array


def autocorrelation(theta: Array) -> Array:
    """At lags 0, 1, ..., of a box, blurred by a Gaussian and by an exponential. Logs of widths."""
    lags = np.abs(np.arange(1 - LAGS, LAGS))
    width, blur, decay = np.exp(theta)
    found = np.maximum(1 - lags / width, 0)
    for factor in (np.exp(-((lags / blur) ** 2) / 2), np.exp(-lags / decay)):
        found = np.convolve(found, factor, "same")
    return np.asarray(found[LAGS - 1 :] / found[LAGS - 1])


def waves(nodes: Array) -> Array:
    """An orthonormal basis from smooth to rough: polynomials, then nearly sinusoids.

    These are the singular vectors of a high difference (Demmler and Reinsch). Unlike sinusoids,
    they take a smooth field that is not periodic with no leak into the short waves.
    """
    order = min(_DIFFERENCES, len(nodes))
    polynomials = np.linalg.qr(basis(order - 1, np.interp(nodes, nodes[[0, -1]], (-1, 1))))[0]
    if len(nodes) == order:
        return polynomials
    differences = np.eye(len(nodes))
    for r in range(1, order + 1):
        differences = np.diff(differences, axis=0) / (nodes[r:] - nodes[:-r])[:, None]
    differences /= np.linalg.norm(differences, axis=1, keepdims=True)
    return np.hstack([polynomials, np.linalg.svd(differences, full_matrices=False)[2][::-1].T])


class Whittle:
    """The likelihood of about `effort` of the coefficients, and some more of the long waves."""

    def __init__(self, coefficients: Array, bases: list[Array], floor: float, effort: int) -> None:
        shape = coefficients.shape
        k, j = np.indices(shape).reshape(2, -1)
        chance = effort / np.minimum(
            np.minimum(16 * (k + 1) * (j + 1), 4 * (k**2 + j**2 + 1)), len(k)
        )
        kept = (np.random.default_rng(0).random(len(k)) < chance) & (k + j > 1)
        self.indices = k[kept], j[kept]
        self.squares = coefficients[self.indices] ** 2 + floor
        self.frequencies = [((i + 0.5) / n) ** 2 for i, n in zip(self.indices, shape, strict=True)]
        """Squared, and 1 for the shortest wave."""
        self._lags = [lag_products(table) for table in bases]
        low, top = np.log(floor), np.log(self.squares.max())
        self.low = np.array([low, low, -9, -9, -1.5, 0.02, ABSENT, -3, 0.75, -9, 1, ABSENT])
        self.high = np.array([top, top + 10, 2, 2, 4, 4, top + 5, 3, 3.5, 5, 12, top])
        for n in shape:
            widest = np.log(np.minimum(n / np.array([4, 15, 15]), _WIDEST))
            self.low = np.append(self.low, NO_WINDOW)
            self.high = np.append(self.high, widest if n >= FEWEST_LINES else NO_WINDOW)

    def derivatives(self, theta: Array) -> Array:
        """Of each coefficient's variance in each parameter. A part's first row is its variance."""
        rows = np.zeros((len(theta), len(self.squares)))
        rows[WHITE] = np.exp(theta[WHITE])
        fx, fy = self.frequencies
        variance, in_x, in_y, log_steepness, shape = theta[SMOOTH]
        u, v = fx * np.exp(-2 * in_x), fy * np.exp(-2 * in_y)
        log = np.log1p(u + v)
        power = np.exp(log_steepness + shape * log)
        fall, slope = (power - np.exp(log_steepness)) / shape, 2 * power / (1 + u + v)
        rows[SMOOTH] = u**0, slope * u, slope * v, -fall, (fall - power * log) / shape
        rows[SMOOTH] *= np.exp(np.maximum(variance - fall, ABSENT))
        if theta[ROUGH][0] > ABSENT:
            variance, aspect, exponent, cut, sharpness = theta[ROUGH]
            u, v = 16 * fx * np.exp(aspect), 16 * fy * np.exp(-aspect)
            log = np.log(u + v)
            fall = np.exp(np.minimum(sharpness * (log + cut), 6))
            turn = (exponent + sharpness * fall) * (v - u) / (u + v)
            rows[ROUGH] = u**0, turn, -log, -sharpness * fall, -(log + cut) * fall
            rows[ROUGH] *= np.exp(np.maximum(variance - exponent * log - fall, ABSENT))
        if theta[AVERAGED] > ABSENT:
            first, second = (self._window(theta, axis) for axis in (0, 1))
            rows[AVERAGED : WINDOWS[0].stop] = np.exp(theta[AVERAGED]) * first * second[0]
            rows[WINDOWS[1]] = np.exp(theta[AVERAGED]) * first[0] * second[1:]
        return rows

    def score(self, theta: Array) -> tuple[float, Array, Array]:
        """Minus the log likelihood, its gradient, and about Fisher's information."""
        rows = self.derivatives(theta)
        variances = rows[[WHITE, ROUGH.start, AVERAGED]].sum(axis=0) + _SCALES * rows[SMOOTH.start]
        ratios = self.squares / variances
        logs = np.log(_ODDS**2 / variances) / 2 - (_STUDENT + 1) / 2 * np.log1p(ratios / _STUDENT)
        top = logs.max(axis=0)
        odds = np.exp(logs - top)
        total = odds.sum(axis=0)
        odds /= total * variances
        slopes = odds * (1 - (_STUDENT + 1) * ratios / (_STUDENT + ratios)) / 2
        gradient, scaled = rows @ slopes.sum(axis=0), rows * odds.sum(axis=0)
        gradient[SMOOTH] = rows[SMOOTH] @ (slopes * _SCALES).sum(axis=0)
        scaled[SMOOTH] = rows[SMOOTH] * (odds * _SCALES).sum(axis=0)
        return -float((np.log(total) + top).sum()), gradient, 0.35 * scaled @ scaled.T

    def maximise(self, theta: Array, steps: int = 30) -> Optimum:
        """By damped Fisher scoring. Parts that are absent stay so."""
        theta = np.clip(theta, self.low, self.high)
        cost, gradient, information = self.score(theta)
        damping, stalled = 1.0, 0
        for _ in range(steps):
            free = np.where(gradient > 0, theta > self.low, theta < self.high)
            curvature = (information + damping * np.eye(len(theta)))[np.ix_(free, free)]
            step = np.zeros(len(theta))
            step[free] = -np.linalg.solve(curvature, gradient[free])
            trial = np.clip(theta + step / max(1, np.abs(step).max() / 2), self.low, self.high)
            found = self.score(trial)
            if not found[0] < cost:
                damping = 6 * damping + 1
                continue
            stalled = stalled + 1 if cost - found[0] < 0.1 else 0
            theta, (cost, gradient, information) = trial, found
            damping = max(damping / 4, 1e-3)
            if stalled == 2:
                break
        return Optimum(cost, theta)

    def _window(self, theta: Array, axis: int) -> Array:
        """The spectrum along an axis, and below it its derivatives."""
        nudged = theta[WINDOWS[axis]] + 1e-4 * np.eye(4, 3, -1)
        table = np.maximum(np.array(list(map(autocorrelation, nudged))) @ self._lags[axis].T, 1e-9)
        table[1:] = (table[1:] - table[0]) / 1e-4
        return np.asarray(table[:, self.indices[axis]])
