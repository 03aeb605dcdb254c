"""The noise, and a complete grid with noise of one level for the priors to be fitted to.

The fast likelihood needs such a grid. It is made from a fit and its standardised residuals, the
fit is redone, and so on; each round's residuals also revise what is known of the noise. The first
rounds use the posterior mean, which converges fast. But that is smoother than any real field, so
the last use a random draw (stochastic EM). Plain samples are that grid already, and take one round.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from legdiff._fitting._correlation import Correlation, examined_share, find_correlation
from legdiff._fitting._covariance import Covariance
from legdiff._fitting._first_guess import polynomial_through, smooth_guess, thinned
from legdiff._fitting._inpainting import inpainted
from legdiff._fitting._jumps import find_jump
from legdiff._fitting._level import varying_level
from legdiff._fitting._model import Model, Modes
from legdiff._fitting._outliers import revised_outliers
from legdiff._fitting._progress import report
from legdiff._fitting._rounding import equivalent_variance
from legdiff._fitting._samples import Flags, Samples, Scattered
from legdiff._fitting._selection import tune_stationary, weighted_models
from legdiff._fitting._solver import Solver
from legdiff._fitting._spectrum import Frame, Spectrum, analyse, without_plane
from legdiff._fitting._tuning import Tuned, step_cost
from legdiff._series import Series
from legdiff._types import Array

IMMATERIAL = 1e-5
"""Of half the data's range. Rounding to six or seven digits is not white noise, and is harmless."""

_ROUNDS = 6
_TUNING_WORK = 2.5e10  # operations for one family of priors, when there are several rounds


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
        left, right = first.orthonormal @ modes[0].directions, second.orthonormal @ modes[1].directions
        data = left.T @ (self.values - Series(plane).grid(first.nodes, second.nodes)) @ right
        colour = covariance.colour(left, right)
        return Model(modes, model.amplitude, model.variance, data, colour=colour), (first, second)


class _Fitted(NamedTuple):
    mean: Array
    model: Model
    tables: list[Array]
    """The model's modes on the grid."""
    solver: Solver | None


class Learner:
    """The rounds. `samples` has the weights found so far, and keeps the outliers."""

    def __init__(self, samples: Samples, given: Noise, *, remove_outliers: bool) -> None:
        self.samples, self.noise = samples, replace(given, step=0.0)
        self.generator = np.random.default_rng(0)
        self._search_again = False
        self._given, self._given_weights = given, samples.weights
        self._remove_outliers = remove_outliers and given.variance != 0

    @property
    def kept(self) -> Samples:
        return self.samples.without(self.noise.outliers)

    def learn(self) -> Completed:
        kept, mean, start, misfit = self.kept, np.zeros((1, 1)), None, math.inf
        if kept.count < kept.values.size or isinstance(kept, Scattered):
            report(0.05, "filling the gaps")
            part = thinned(kept)
            exact = polynomial_through(kept, part)
            if exact is not None:
                values = Series(exact).grid(*kept.grid)
                return Completed.of(values, kept, self.noise, None)
            mean = smooth_guess(part)
        elif not kept.regular:
            plain = replace(kept, weights=None)
            mean = Completed.of(kept.values, plain, Noise(self.noise.outliers), None).mean()
        spent = 0.0
        # Many gaps distort the spectrum until a fit has filled them.
        search = 0 if isinstance(kept, Scattered) or examined_share(~np.isnan(kept.values)) > 0.9 or self._given.step else 1
        for done in range(_ROUNDS):
            report(0.15 + 0.45 * done / _ROUNDS, "examining the noise")
            values, noisy = self._complete(mean, None)
            if done == search or (self._search_again and search < done < search + 3):
                correlated = self.noise.covariance
                self._find_noise(values, noisy)
                if correlated or self.noise.covariance:
                    (values, noisy), start = self._complete(mean, None), None
            completed = Completed.of(values, self.kept, self.noise, start, noisy)
            del values
            start, was_regular = completed.even, self.kept.regular
            fitted = self._solve(completed, noisy)
            mean, before, misfit = fitted.mean, misfit, self._misfit(fitted.mean)
            settled = fitted.solver is None or fitted.solver.slight or misfit > 0.7 * before
            changed = self._revise(completed.spectrum, fitted, misfit, settled=settled)
            if was_regular and not changed:
                return completed
            spent += step_cost(completed.spectrum)
            if done >= search and ((settled and not changed) or (done and spent > completed.work / 5)):
                break
        if self.kept.regular:
            return Completed.of(self.samples.values, self.samples, self.noise, start)
        for last in (False, True):
            report(0.65 if last else 0.6, "filling the gaps")
            mean = fitted.mean
            if fitted.solver and not completed.slow:  # A draw that is cut short has a seam.
                errors = fitted.solver.errors(1, self.generator, self.noise.covariance)
                mean = mean + errors.complete[0] + errors.added[0]
            # On clean data, the variance is only a bound on the rounding.
            variance = self.noise.variance or fitted.model.variance
            values = self._complete(mean, 0 if completed.spectrum.clean else variance)[0]
            completed = Completed.of(values, self.kept, self.noise, completed.even)
            if last or (noisy > 0.9 and self.samples.weights is None) or completed.slow:
                break
            detail = without_plane(completed.spectrum)[1]
            best = weighted_models(detail, self.noise.variance, completed.even, completed.work / 4)
            fitted = self._solve(completed, 1.0, best[0].model)
        return completed

    def _complete(self, mean: Array, variance: float | None) -> tuple[Array, float]:
        """A series plus its residuals, with noise of this variance in the gaps; the share noisy."""
        kept, covariance = self.kept, self.noise.covariance
        if kept.regular:
            return kept.values, 1.0
        residual = kept.residual(mean)
        if kept.weights is not None:
            residual *= np.sqrt(kept.weights)
        residual = kept.to_grid(residual)
        gaps = np.isnan(residual)
        if covariance:
            drawn = np.sqrt(self.noise.variance or 0) * covariance.draw(self.generator)
            residual = drawn + covariance.continued(residual - drawn)
        else:
            residual = np.nan_to_num(residual) if isinstance(kept, Scattered) else inpainted(residual)
            residual[gaps] += self.generator.normal(0, np.sqrt(variance or 0), gaps.sum())
        residual += Series(mean).grid(*kept.grid)
        return residual, 1.0 if covariance or variance is not None else 1 - gaps.mean()

    def _solve(self, completed: Completed, noisy: float, model: Model | None = None) -> _Fitted:
        kept, plane = self.kept, without_plane(completed.spectrum)[0]
        if model is None or (self.noise.covariance and np.ndim(model.emphasis)):
            model = completed.even.model
        model = replace(model, amplitude=model.amplitude / noisy, variance=model.variance / noisy)
        plain, frames = completed.unwhitened(model, plane, self.noise.covariance)
        tables = [f.orthonormal @ m.directions for f, m in zip(frames, plain.modes, strict=True)]
        if kept.regular:
            return _Fitted(plane + model.mean(), plain, tables, None)
        solver = Solver(plain, frames, replace(kept, values=kept.residual(plane)))
        return _Fitted(plane + solver.mean(), plain, tables, solver)

    def _misfit(self, mean: Array) -> float:
        """The mean square of the standardised residuals."""
        kept = self.kept
        squares = kept.residual(mean)
        squares *= squares
        squares *= 1 if kept.weights is None else kept.weights
        return float(squares.sum(where=~np.isnan(squares))) / kept.count

    def _find_noise(self, values: Array, noisy: float) -> None:
        """Rounding and correlation, from the spectrum of a completed grid."""
        kept, given = self.kept, self._given
        self._search_again = False
        if given.variance == 0:
            return
        found = None
        if not isinstance(kept, Scattered):
            floor = max(2 * kept.rounding, IMMATERIAL / 100) ** 2
            found = find_correlation(values, ~np.isnan(kept.values), kept.grid, floor)
        if found and found.variance < IMMATERIAL**2 / 100:
            found = None
        if found and given.variance is not None:
            # The level given tells whether the averaged part is noise.
            ratios = np.log(found.variance / given.variance * np.array([1, found.covariance.white]))
            found = found._replace(ambiguous=False, likelier=abs(ratios[0]) < abs(ratios[1]))
        noise = replace(self.noise, variance=given.variance, covariance=None, rival=None)
        if found and found.likelier:
            noise = replace(noise, variance=given.variance or found.variance)
            noise = replace(noise, covariance=found.covariance)
            self._search_again = not kept.regular and self.noise.covariance is None
        if found and found.ambiguous:
            noise = replace(noise, rival=found)
        if given.step:
            spectrum = analyse(values, kept.grid, kept.rounding, None)
            coarse = given.step**2 / 4 * self._typical_weight()
            if not spectrum.clean and (noise.variance or spectrum.variance / noisy) < coarse:
                noise = Noise(noise.outliers, coarse, step=given.step)
                self._search_again = False
        self.noise = noise

    def _typical_weight(self) -> float:
        weights = self._given_weights
        return 1.0 if weights is None else float(np.exp(np.log(weights).mean()))

    def _revise(self, spectrum: Spectrum, fitted: _Fitted, misfit: float, *, settled: bool) -> bool:
        """Learn from the residuals, and say whether much changed. Early ones are partly signal."""
        samples, noise, given = self.samples, self.noise, self._given
        mean, model, tables, _ = fitted
        scores = samples.residual(mean)
        if samples.weights is not None:
            scores *= np.sqrt(samples.weights)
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
        telling = spectrum.floor <= spectrum.variance and misfit > IMMATERIAL**2 / 100
        deviation = max(np.sqrt(model.variance), 0 if telling else IMMATERIAL)
        leverage = (tables[0] ** 2 @ (model.gains * model.colour)) @ (tables[1] ** 2).T
        telling = telling and settled and leverage.mean() < 0.3 * used.sum() / min(used.size, leverage.size)
        changed = False
        if telling and given.variance is None:
            changed, deviation = self._revise_level(scores, used, deviation)
        # A fit leans towards its own samples, and is less sure at those that it was not given.
        leverage = samples.from_grid(np.sqrt(1 - np.minimum(leverage, 0.7, out=leverage)))
        np.divide(scores, leverage, out=scores, where=used)
        np.multiply(scores, leverage, out=scores, where=~used)
        changed |= telling and self._revise_variance(scores, used, deviation)
        del leverage
        if self._remove_outliers:
            scores /= deviation
            outliers = revised_outliers(samples, noise.outliers, scores, mean)
            moved = outliers != noise.outliers
            harm = np.sum(np.minimum(np.abs(scores[moved & outliers]), 1e6) ** 2) / samples.count
            changed |= bool(harm > 0.05 or (self.kept.regular and moved.any()))
            self._search_again |= bool(harm > 0.05)
            self.noise = replace(self.noise, outliers=outliers)
        return changed

    def _revise_level(self, scores: Array, used: Flags, deviation: float) -> tuple[bool, float]:
        """Set the weights, and rescale the scores to them. Also their standard deviation."""
        samples, noise, base = self.samples, self.noise, self._given_weights
        factors: Array | float = 1.0
        if noise.varies and samples.weights is not None:
            factors = np.sqrt(samples.weights / (1 if base is None else base))
            scores /= factors
        level = varying_level(samples.to_grid(np.where(used, scores, np.nan)), noise.covariance)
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
        if self._given.variance or not self.noise.covariance:
            return False
        before, variance = self.noise.variance, np.minimum(scores[used] ** 2, 16 * deviation**2)
        self.noise = replace(self.noise, variance=float(variance.mean()))
        return _differs(float(variance.mean()), before, 1.3)


def _differs(new: float, old: float | None, factor: float) -> bool:
    return not old or not 1 / factor < new / old < factor


