"""A prior for the field that is a product over the axes, and how well it explains the data.

In the singular vectors of the two axes' roots, signal and noise are both diagonal. So the
likelihood and the posterior are sums over one small matrix.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from legdiff._fitting._spectrum import Frame, Spectrum
from legdiff._types import Array, Order


@dataclass(frozen=True)
class Modes:
    """Independent components of a prior along one axis, strongest first."""

    series: Array
    """A column of Legendre coefficients for each."""
    directions: Array
    """In the frame, mode i is `sizes[i] * directions[:, i]`. Square: the last sizes may be 0."""
    sizes: Array
    rotation: Array
    """`series` is the root times this."""

    @classmethod
    def of(cls, root: Array, frame: Frame) -> "Modes":
        sampled = frame.triangle @ root
        rows, columns = sampled.shape
        # With more columns than rows, the extra modes vanish on the grid, but not between its
        # points: they belong in the error bars.
        directions, sizes, rotation = np.linalg.svd(sampled)
        series = np.pad(root @ rotation.T, ((0, 0), (0, max(rows - columns, 0))))
        return cls(series, directions, np.pad(sizes, (0, rows - len(sizes))), rotation.T)


@dataclass(frozen=True)
class Model:
    """Two axes' modes, with the variance of a product of two of them, and that of the noise."""

    modes: tuple[Modes, Modes]
    amplitude: float
    variance: float
    data: Array
    """The spectrum's coefficients, along the modes' directions."""
    emphasis: Array | float = 1.0
    """Factors on `amplitude`, for a prior that is no product."""
    colour: Array | float = 1.0
    """Factors on `variance`, for correlated noise that was not whitened."""

    @cached_property
    def signal(self) -> Array:
        """The prior variance of each entry of `data`, without the noise."""
        return self.amplitude * self.emphasis * self.sizes**2

    @cached_property
    def sizes(self) -> Array:
        return np.outer(self.modes[0].sizes, self.modes[1].sizes)

    @cached_property
    def total(self) -> Array:
        """The variance of each entry of `data`."""
        return self.signal + self.variance * self.colour

    @cached_property
    def gains(self) -> Array:
        """The factors by which the posterior shrinks `data`."""
        return self.signal / self.total

    @property
    def effective_dof(self) -> float:
        """The effective number of fitted parameters."""
        return float(self.gains.sum())

    def residual_squares(self, spectrum: Spectrum) -> float:
        """The residual sum of squares."""
        return float(((self.data * self.variance / self.total) ** 2).sum()) + spectrum.rest

    def negative_log_evidence(self, spectrum: Spectrum) -> float:
        """Minus the log of the marginal likelihood, up to a constant."""
        inside = (np.log(self.total) + self.data**2 / self.total).sum()
        outside = spectrum.rest_count * np.log(self.variance) + spectrum.rest / self.variance
        return float(inside + outside) / 2

    def posterior_variances(self) -> Array:
        """The posterior variance of the weight of each product of modes."""
        variances = np.full([modes.series.shape[1] for modes in self.modes], self.amplitude)
        variances[: len(self.total), : self.total.shape[1]] *= (
            self.emphasis * self.variance * self.colour / self.total
        )
        return variances

    def to_legendre(self, weights: Array) -> Array:
        """The Legendre coefficients of a sum of products of the leading modes."""
        left, right = (m.series[:, :n] for m, n in zip(self.modes, weights.shape[-2:], strict=True))
        return left @ weights @ right.T

    def mean(self) -> Array:
        """The Legendre coefficients of the posterior mean."""
        return self.to_legendre(
            self.amplitude * self.emphasis * self.sizes * self.data / self.total
        )


def staircase_model(spectrum: Spectrum, variance: float) -> Model | None:
    """A polynomial with the terms that stand out of the noise, and all the lower ones.

    That suits x^4 + x y + y^4, for which a product of priors would admit x^4 y^4 too. It is None
    if the terms fade into the noise rather than end.
    """
    modes = []
    for frame, degree in zip(spectrum.frames, spectrum.degrees, strict=True):
        rank, used = len(frame.triangle), slice(degree + 1)
        series = np.zeros((frame.terms, rank))
        series[used, used] = np.linalg.inv(frame.triangle[used, used])
        sizes = (np.arange(rank) <= degree).astype(np.float64)
        modes.append(Modes(series, np.eye(rank), sizes, np.eye(rank)))
    ratios = spectrum.coefficients**2 / variance
    strong = np.where(ratios > 15, ratios, 1e-12)[::-1, ::-1]
    envelope = np.maximum.accumulate(np.maximum.accumulate(strong, axis=0), axis=1)[::-1, ::-1]
    if not envelope[envelope > 1].min(initial=np.inf) > 100:
        return None
    envelope[0, 0] = max(envelope[0, 0], 1)
    return Model((modes[0], modes[1]), variance, variance, spectrum.coefficients, envelope)


def least_amplification(order: Order) -> float:
    """The variance of a derivative over that of the mean, were its first term the only unknown.

    No derivative is known better than that, whatever a prior says.
    """
    return float(math.prod((2 * r + 1) * math.prod(range(1, 2 * r, 2)) ** 2 for r in order))


def scaled_model(
    modes: tuple[Modes, Modes],
    spectrum: Spectrum,
    noise_variance: float | None,
    near: Model | None = None,
) -> Model:
    """The model with these modes whose amplitude, and noise unless given, are the likeliest."""
    if noise_variance is None and spectrum.clean:
        noise_variance = spectrum.floor
    data = modes[0].directions.T @ spectrum.coefficients @ modes[1].directions
    squares, signal = data**2, np.outer(modes[0].sizes, modes[1].sizes) ** 2
    if near:
        amplitude, variance = near.amplitude, near.variance
    else:
        variance = max(
            spectrum.variance if noise_variance is None else noise_variance, spectrum.floor
        )
        trials = (squares.sum() + variance) / signal.sum() * np.exp(np.arange(-4, 20, 3))
        amplitude = min(
            trials, key=lambda a: Model(modes, a, variance, data).negative_log_evidence(spectrum)
        )
    # A field much weaker than the noise cannot be told from none, so it is never ruled out.
    weakest = 1 / signal[0, 0]
    for _ in range(12):
        total = amplitude * signal + variance
        gains, ratios = amplitude * signal / total, squares / total
        excess = np.log(np.vdot(gains, ratios) / gains.sum() + 1e-9)
        step = np.clip(excess * gains.sum() / np.vdot(gains, gains), -3, 3)
        before = amplitude, variance
        if noise_variance is None:
            losses = variance / total
            energy = variance * np.vdot(losses, ratios) + spectrum.rest
            variance = max(energy / (losses.sum() + spectrum.rest_count), spectrum.floor)
        amplitude = max(amplitude * np.exp(step), weakest * variance)
        if np.abs(np.log(np.divide((amplitude, variance), before))).max() < 0.02:
            break
    return Model(modes, float(amplitude), float(variance), data)
