"""A fit, and the derivatives that it gives."""

import sys
import warnings
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from legdiff._fitting._diagnosis import noise_warnings
from legdiff._fitting._samples import EPS, Axis, check_order
from legdiff._interval import half_width
from legdiff._series import Series
from legdiff._types import Array, Order


class FitWarning(UserWarning):
    """The derivative or its error bars may mislead. The message says why."""


@dataclass(frozen=True)
class Estimate:
    """What a method gives for one order, in the scaled units of `Samples`, on [-1, 1]^2."""

    coefficients: Array
    """Of the field."""
    variance: Array
    """Of the derivative, on the grid."""
    n: int | None = None
    warnings: tuple[str, ...] = ()


class Method(Protocol):
    def estimate(self, nodes: tuple[Array, Array], order: Order) -> Estimate: ...


@dataclass(frozen=True, eq=False)
class Derivative:
    """A partial derivative on the data's grid, in the data's units. `differentiate` makes it."""

    values: Array = field(repr=False)
    """`values[i, m]` is the derivative at (x[i], y[m]), where a sample is missing too."""
    std: Array = field(repr=False)
    """The standard deviation of each of the values."""
    order: Order
    noise: float
    """The standard deviation of the noise in the samples: the one given, or else the estimate."""
    series: Series
    """The fitted field itself, not differentiated, on the data's rectangle."""
    n: int | None
    """The size of the cross, with `method="cross"`."""
    warnings: tuple[str, ...]
    """The reasons to distrust the result. Each was also issued as a `FitWarning`."""
    _fit: "Fit" = field(repr=False)

    @property
    def degrees(self) -> tuple[int, int]:
        """The degrees of `series` in x and in y."""
        rows, columns = self.series.coefficients.shape
        return rows - 1, columns - 1

    def derivative(self, order: Order) -> "Derivative":
        """Another derivative of the field, from the same fit. Orders do not add up."""
        result = self._fit.derivative(order)
        issue(tuple(text for text in result.warnings if text not in self._fit.warnings))
        return result


@dataclass(frozen=True)
class Fit:
    """A fitted method, with what it takes to go back to the user's units. It holds no samples."""

    method: Method
    axes: tuple[Axis, Axis]
    offset: float
    scale: float
    noise: float
    present: NDArray[np.bool_] | bool
    warnings: tuple[str, ...]

    def derivative(self, order: Order) -> Derivative:
        order = check_order(order, self.axes, self.present)
        x, y = self.axes
        estimate = self.method.estimate((x.nodes, y.nodes), order)
        coefficients = _trimmed(estimate.coefficients) * self.scale
        coefficients[0, 0] += 2 * self.offset
        series = Series(coefficients, (x.interval, y.interval))
        values = series.derivative(order).grid(x.points, y.points)
        std = np.sqrt(estimate.variance, out=estimate.variance)
        # A derivative that is 0 to rounding is no cause for alarm.
        uncertain = any(order) and std.max() > 1e-7
        std *= self.scale
        for axis, r in zip(self.axes, order, strict=True):
            for _ in range(r):  # One at a time: the power alone could overflow.
                std /= half_width(axis.interval)
        texts = self.warnings + estimate.warnings
        if uncertain:
            texts += noise_warnings(values, std, self.present, order)
        return Derivative(values, std, order, self.noise, series, estimate.n, texts, self)


def issue(texts: tuple[str, ...]) -> None:
    """Warn, at the line from which legdiff was called."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("legdiff."):
        level, frame = level + 1, frame.f_back
    for text in texts:
        warnings.warn(text, FitWarning, stacklevel=level)


def _trimmed(coefficients: Array) -> Array:
    """Without the last rows and columns that are only rounding."""
    k, j = np.nonzero(np.abs(coefficients) > EPS * np.abs(coefficients).max())
    return coefficients[: k.max(initial=0) + 1, : j.max(initial=0) + 1]
