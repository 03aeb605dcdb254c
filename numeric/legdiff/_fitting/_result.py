"""A fit, and the derivatives that it gives."""

import sys
import warnings
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from legdiff._fitting._diagnosis import noise_warnings
from legdiff._fitting._findings import NoiseModel, notes
from legdiff._fitting._input import Layout
from legdiff._fitting._samples import EPS, Flags
from legdiff._interval import half_width
from legdiff._series import Series
from legdiff._types import Array, Order

_VARIANCE_NODES = 401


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
    """A partial derivative at the samples, in the data's units. `differentiate` makes it."""

    values: Array = field(repr=False)
    """`values[i, m]` is the derivative at (x[i], y[m]), where a sample is missing too.

    For scattered samples, `values[i]` is that at (x[i], y[i]).
    """
    std: Array = field(repr=False)
    """The standard deviation of each of the values."""
    order: Order
    noise: float
    """The standard deviation of one sample, given or found. If it varies, its root mean square."""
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

    @property
    def outliers(self) -> Flags:
        """True for each sample that was set aside."""
        return self._fit.outliers

    @property
    def noise_model(self) -> NoiseModel:
        """What was found about the noise: its correlation, its varying level, the rounding."""
        return self._fit.noise_model

    @property
    def notes(self) -> tuple[str, ...]:
        """`noise_model` and `outliers` in sentences. There are none for plain white noise."""
        return notes(self.noise_model, self.outliers, self._fit.layout.present)

    def derivative(self, order: Order) -> "Derivative":
        """Another derivative of the field, from the same fit. Orders do not add up."""
        result = self._fit.derivative(order)
        issue(tuple(text for text in result.warnings if text not in self._fit.warnings))
        return result


@dataclass(frozen=True)
class Fit:
    """A fitted method, with what it takes to go back to the user's units. It holds no samples."""

    method: Method
    layout: Layout
    offset: float
    scale: float
    noise: float
    noise_model: NoiseModel
    outliers: Flags
    warnings: tuple[str, ...]

    @np.errstate(all="ignore")
    def derivative(self, order: Order) -> Derivative:
        layout = self.layout
        order = layout.check_order(order)
        x, y = layout.axes
        estimate = (
            self._at_points(order)
            if layout.paired
            else self.method.estimate((x.nodes, y.nodes), order)
        )
        coefficients = _trimmed(estimate.coefficients) * self.scale
        coefficients[0, 0] += 2 * self.offset
        series = Series(coefficients, (x.interval, y.interval))
        derived = series.derivative(order)
        values = (derived if layout.paired else derived.grid)(x.points, y.points)
        std = np.sqrt(estimate.variance, out=estimate.variance)
        # A derivative that is 0 to rounding is no cause for alarm.
        uncertain = any(order) and std.max() > 1e-7
        std *= self.scale
        for axis, r in zip(layout.axes, order, strict=True):
            for _ in range(r):  # One at a time: the power alone could overflow.
                std /= half_width(axis.interval)
        texts = self.warnings + estimate.warnings
        if uncertain:
            texts += noise_warnings(values, std, layout.present, order)
        return Derivative(values, std, order, self.noise, series, estimate.n, texts, self)

    def _at_points(self, order: Order) -> Estimate:
        """The variance is smooth, so it is interpolated from a grid that is finest at the edges."""
        from scipy.ndimage import map_coordinates

        nodes = -np.cos(np.linspace(0, np.pi, _VARIANCE_NODES))
        estimate = self.method.estimate((nodes, nodes), order)
        places = [np.interp(axis.nodes, nodes, np.arange(len(nodes))) for axis in self.layout.axes]
        logs = np.log(np.maximum(estimate.variance, 1e-300))
        return replace(
            estimate, variance=np.exp(map_coordinates(logs, places, order=1, mode="nearest"))
        )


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
