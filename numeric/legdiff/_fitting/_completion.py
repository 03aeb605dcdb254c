"""A complete grid with noise of one level that is like the samples, for priors to be fitted to."""

import math
from dataclasses import dataclass

import numpy as np

from legdiff._fitting._covariance import Covariance
from legdiff._fitting._inpainting import inpainted
from legdiff._fitting._model import Model, Modes
from legdiff._fitting._noise import Noise
from legdiff._fitting._samples import Samples, Scattered
from legdiff._fitting._selection import tune_stationary
from legdiff._fitting._spectrum import Frame, Spectrum, analyse, without_plane
from legdiff._fitting._tuning import Tuned, step_cost
from legdiff._series import Series
from legdiff._types import Array

_TUNING_WORK = 2.5e10  # operations for one family of priors, when there are several rounds


@dataclass(frozen=True)
class Completed:
    """A complete grid with noise of one level, and the stationary prior that suits it."""

    values: Array
    spectrum: Spectrum
    even: Tuned
    work: float
    """What tuning another family may cost."""

    @classmethod
    def of(
        cls, values: Array, samples: Samples, noise: Noise, start: Tuned | None, noisy: float = 1.0
    ) -> "Completed":
        """If only the share `noisy` of the values has noise, the variances are found diluted."""
        spectrum = analyse(
            values,
            samples.grid,
            samples.rounding,
            noise.variance,
            noisy=noisy,
            covariance=noise.covariance,
        )
        work = math.inf if samples.regular else _TUNING_WORK * max(samples.count / 4e4, 1)
        variance = None if noise.variance is None else noise.variance * noisy
        even = tune_stationary(
            without_plane(spectrum)[1], variance, start, work / (2 if start else 1)
        )
        return cls(values, spectrum, even, work)

    @property
    def slow(self) -> bool:
        """Whether a round at this size takes about a second."""
        return step_cost(self.spectrum) > self.work / 20

    def mean(self) -> Array:
        """Under the stationary prior."""
        return without_plane(self.spectrum)[0] + self.even.model.mean()

    def unwhitened(
        self, model: Model, plane: Array, covariance: Covariance | None
    ) -> tuple[Model, tuple[Frame, Frame]]:
        """The model in modes that are orthonormal on the grid, where gaps can be left out."""
        if covariance is None:
            return model, self.spectrum.frames
        first, second = (Frame.at(frame.nodes, frame.terms) for frame in self.spectrum.frames)
        modes = Modes.of(model.modes[0].series, first), Modes.of(model.modes[1].series, second)
        left, right = (
            first.orthonormal @ modes[0].directions,
            second.orthonormal @ modes[1].directions,
        )
        data = left.T @ (self.values - Series(plane).grid(first.nodes, second.nodes)) @ right
        colour = covariance.colour(left, right)
        return Model(modes, model.amplitude, model.variance, data, colour=colour), (first, second)


def complete(
    samples: Samples,
    noise: Noise,
    mean: Array,
    variance: float | None,
    generator: np.random.Generator,
) -> tuple[Array, float]:
    """A series plus its standardised residuals, and the share of the grid that has noise.

    White noise is drawn in the gaps if its `variance` is given, and correlated noise always.
    """
    if samples.regular:
        return samples.values, 1.0
    residual = samples.to_grid(samples.standardised(mean))
    gaps = np.isnan(residual)
    if noise.covariance:
        drawn = np.sqrt(noise.variance or 0) * noise.covariance.draw(generator)
        residual = drawn + noise.covariance.continued(residual - drawn)
    else:
        residual = (
            np.nan_to_num(residual) if isinstance(samples, Scattered) else inpainted(residual)
        )
        residual[gaps] += generator.normal(0, np.sqrt(variance or 0), gaps.sum())
    residual += Series(mean).grid(*samples.grid)
    return residual, 1.0 if noise.covariance or variance is not None else 1 - gaps.mean()
