"""What is known of the noise, and how a spectrum and a fit's residuals revise it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from legdiff._fitting._correlation import Correlation, find_correlation
from legdiff._fitting._covariance import Covariance
from legdiff._fitting._jumps import find_jump
from legdiff._fitting._level import varying_level
from legdiff._fitting._model import Model
from legdiff._fitting._outliers import revised_outliers
from legdiff._fitting._rounding import equivalent_variance
from legdiff._fitting._samples import Flags, Samples, Scattered
from legdiff._fitting._spectrum import Spectrum, analyse
from legdiff._types import Array

IMMATERIAL = 1e-5
"""Of half the data's range. Rounding to six or seven digits is not white noise, and is harmless."""


@dataclass(frozen=True)
class Noise:
    """What is known of the noise, besides the weights of the samples."""

    outliers: Flags
    variance: float | None = None
    """Of a sample of weight 1. None leaves it to the marginal likelihood."""
    covariance: Covariance | None = None
    step: float = 0.0
    """Of coarse rounding. `variance` is then that of white noise which does as much harm."""
    varies: bool = False
    rival: Correlation | None = None
    """Correlated noise that explains the samples about as well as rough detail does."""


class Fitted(NamedTuple):
    """A posterior mean, with its model, and the model's modes on the grid."""

    mean: Array
    model: Model
    tables: list[Array]


class NoiseLearner:
    """`samples` has the weights found so far, and keeps the outliers. `given` is the user's."""

    def __init__(self, samples: Samples, given: Noise, *, remove_outliers: bool) -> None:
        self.samples, self.noise, self.given = samples, replace(given, step=0.0), given
        self.generator = np.random.default_rng(0)
        self.search_again = False
        """Whether the spectrum has changed enough since it was examined."""
        self._given_weights = samples.weights
        self._remove_outliers = remove_outliers and given.variance != 0

    @property
    def kept(self) -> Samples:
        return self.samples.without(self.noise.outliers)

    def examine(self, values: Array, noisy: float) -> None:
        """Rounding and correlation, from the spectrum of a completed grid."""
        kept, given = self.kept, self.given
        self.search_again = False
        if given.variance == 0:
            return
        found = None
        if not isinstance(kept, Scattered):
            floor = max(2 * kept.rounding, IMMATERIAL / 100) ** 2
            found = find_correlation(values, ~np.isnan(kept.values), kept.grid, floor)
        if found and found.variance < IMMATERIAL**2:
            found = None
        if found and given.variance is not None:
            # The level given tells whether the averaged part is noise.
            ratios = np.log(found.variance / given.variance * np.array([1, found.covariance.white]))
            found = found._replace(ambiguous=False, likelier=abs(ratios[0]) < abs(ratios[1]))
        noise = replace(self.noise, variance=given.variance, covariance=None, rival=None)
        if found and found.likelier:
            noise = replace(noise, variance=given.variance or found.variance)
            noise = replace(noise, covariance=found.covariance)
            self.search_again = not kept.regular and self.noise.covariance is None
        if found and found.ambiguous:
            noise = replace(noise, rival=found)
        if given.step:
            spectrum = analyse(values, kept.grid, kept.rounding, None)
            coarse = given.step**2 / 4 * self._typical_weight()
            # Terraces look correlated too, but their variance is only step^2 / 12.
            limit = coarse / 2 if noise.covariance else coarse
            if not spectrum.clean and (noise.variance or spectrum.variance / noisy) < limit:
                noise = Noise(noise.outliers, coarse, step=given.step)
                self.search_again = False
        self.noise = noise

    def _typical_weight(self) -> float:
        weights = self._given_weights
        return 1.0 if weights is None else float(np.exp(np.log(weights).mean()))

    def revise(self, spectrum: Spectrum, fitted: Fitted, scores: Array, *, settled: bool) -> bool:
        """Learn from the residuals, and say whether much changed. Early ones are partly signal."""
        samples, noise, given = self.samples, self.noise, self.given
        mean, model, tables = fitted
        misfit = mean_square(scores, noise.outliers)
        used = ~(np.isnan(scores) | noise.outliers)
        if noise.step:
            weight = self._typical_weight()
            dither = max(misfit / weight - noise.step**2 / 12, 0)
            variance = weight * equivalent_variance(
                samples, samples.at(mean), model, tables, noise.step, dither, self.generator
            )
            variance = max(variance, given.variance or 0)
            self.noise = replace(noise, variance=variance)
            return _differs(variance, noise.variance, 1.3)
        # Residuals that are rounding or unresolved detail say nothing of the noise.
        telling = spectrum.floor <= spectrum.variance and misfit > IMMATERIAL**2
        deviation = max(np.sqrt(model.variance), 0 if telling else IMMATERIAL)
        gains = model.gains * model.colour
        telling = telling and settled and gains.sum() < 0.3 * used.sum()
        changed = False
        if telling and given.variance is None:
            changed, deviation = self._revise_level(scores, used, deviation)
        # A fit leans towards its own samples, and is less sure at those that it was not given.
        if gains.sum() > used.sum() / 200:
            leverage = np.minimum(tables[0] ** 2 @ gains @ (tables[1] ** 2).T, 0.7)
            scores *= samples.from_grid(1 - leverage) ** np.where(used, -0.5, 0.5)
        changed |= telling and self._revise_variance(scores, used, deviation)
        if self._remove_outliers:
            scores /= deviation
            outliers = revised_outliers(samples, noise.outliers, scores, mean)
            moved = outliers != noise.outliers
            harm = np.sum(np.minimum(np.abs(scores[moved & outliers]), 1e6) ** 2) / samples.count
            changed |= bool(harm > 0.05 or (self.kept.regular and moved.any()))
            self.search_again |= bool(harm > 0.05)
            self.noise = replace(self.noise, outliers=outliers)
        return changed

    def _revise_level(self, scores: Array, used: Flags, deviation: float) -> tuple[bool, float]:
        """Set the weights, and rescale the scores to them. Also their standard deviation."""
        samples, noise, base = self.samples, self.noise, self._given_weights
        factors: Array | float = 1.0
        if noise.varies and samples.weights is not None:
            factors = np.sqrt(samples.weights / (1 if base is None else base))
            scores /= factors
        residual = np.where(used, scores, np.nan) if noise.outliers.any() else scores
        level = varying_level(samples.to_grid(residual), noise.covariance)
        # The ringing around a jump is no noise.
        if level is not None and not noise.varies and find_jump(self.kept, deviation):
            level = None
        weights, changed = base, noise.varies
        if level is not None:
            level = samples.from_grid(level)
            level /= np.exp(np.log(level[used]).mean())
            scores /= level
            deviation = max(deviation * noise.varies, 1.48 * float(np.median(np.abs(scores[used]))))
            weights = (1 if base is None else base) / level**2
            changed = float(np.std(np.log(level * factors)[used])) > 0.1
        self.samples = replace(samples, weights=weights)
        self.noise = replace(noise, varies=level is not None)
        return changed, deviation

    def _revise_variance(self, scores: Array, used: Flags, deviation: float) -> bool:
        """That of correlated noise, which gaps, a varying level or an odd window bias."""
        if self.given.variance or not self.noise.covariance:
            return False
        before, variance = self.noise.variance, np.minimum(scores[used] ** 2, 16 * deviation**2)
        self.noise = replace(self.noise, variance=float(variance.mean()))
        return _differs(float(variance.mean()), before, 1.3)


def mean_square(scores: Array, ignored: Flags) -> float:
    unused = np.isnan(scores) | ignored
    scores = scores[~unused] if unused.any() else scores
    return float(np.vdot(scores, scores)) / scores.size


def _differs(new: float, old: float | None, factor: float) -> bool:
    return not old or not 1 / factor < new / old < factor
