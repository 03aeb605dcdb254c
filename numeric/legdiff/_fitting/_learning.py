"""The rounds in which the noise is learnt, and the samples are completed to a regular grid.

The fast likelihood needs such a grid. It is made from a fit and its standardised residuals, the
fit is redone, and so on; each round's residuals also revise what is known of the noise. The first
rounds use the posterior mean, which converges fast. But that is smoother than any real field, so
the last use a random draw (stochastic EM). Plain samples are that grid already, and take one round.
"""

import math
from dataclasses import replace

import numpy as np

from legdiff._fitting._completion import Completed, complete
from legdiff._fitting._correlation import examined_share
from legdiff._fitting._first_guess import polynomial_through, smooth_guess, thinned
from legdiff._fitting._model import Model
from legdiff._fitting._noise import IMMATERIAL, Fitted, Noise, NoiseLearner, mean_square
from legdiff._fitting._progress import report
from legdiff._fitting._samples import Samples, Scattered
from legdiff._fitting._selection import weighted_models
from legdiff._fitting._solver import Solver
from legdiff._fitting._spectrum import without_plane
from legdiff._fitting._tuning import step_cost
from legdiff._series import Series
from legdiff._types import Array

_ROUNDS = 6
_EXACT = 1e-11


def learn(learner: NoiseLearner) -> Completed:
    """The completed grid. The learner is left with the noise, the weights and the outliers."""
    kept = learner.kept
    if kept.count < kept.values.size or isinstance(kept, Scattered):
        report(0.05, "filling the gaps")
        part = thinned(kept)
        guess = polynomial_through(kept, part)
        if guess is None:
            guess = smooth_guess(part)
            if mean_square(kept.residual(guess), learner.noise.outliers) > _EXACT**2:
                return _with_means(learner, guess)
        # The residuals are rounding, and would only give the filling a seam.
        return _exact(learner, guess)
    if kept.regular:
        return _with_means(learner, np.zeros((1, 1)))
    unweighted = Completed.of(kept.values, kept, Noise(learner.noise.outliers), None)
    return _with_means(learner, unweighted.mean())


def _exact(learner: NoiseLearner, series: Array) -> Completed:
    """The grid of a series that meets the samples. Those that it meets are no outliers."""
    missed = np.abs(learner.samples.residual(series)) > IMMATERIAL
    learner.noise = replace(learner.noise, outliers=learner.noise.outliers & missed)
    return Completed.of(
        Series(series).grid(*learner.samples.grid), learner.kept, learner.noise, None
    )


def _with_means(learner: NoiseLearner, mean: Array) -> Completed:
    start, misfit, spent = None, math.inf, 0.0
    # Many gaps distort the spectrum until a fit has filled them.
    full = examined_share(learner.kept) > 0.9
    first_search = 0 if full or learner.given.step else 1
    for done in range(_ROUNDS):
        report(0.15 + 0.45 * done / _ROUNDS, "examining the noise")
        kept, was_correlated = learner.kept, learner.noise.covariance
        values, noisy = complete(kept, learner.noise, mean, None, learner.generator)
        if done == first_search or (learner.search_again and 0 < done - first_search < 3):
            learner.examine(values, noisy)
            if was_correlated or learner.noise.covariance:
                start = None
                values, noisy = complete(kept, learner.noise, mean, None, learner.generator)
        completed = Completed.of(values, kept, learner.noise, start, noisy)
        fitted, solver = _solve(kept, learner.noise, completed, completed.even.model, noisy)
        mean, start, spent = fitted.mean, completed.even, spent + step_cost(completed.spectrum)
        scores = learner.samples.standardised(mean)
        before, misfit = misfit, mean_square(scores, learner.noise.outliers)
        settled = solver is None or solver.slight or misfit > 0.7 * before
        changed = learner.revise(completed.spectrum, fitted, scores, settled=settled)
        del values, scores
        if kept.regular and not changed:
            return completed
        if done >= first_search and (
            (settled and not changed) or (done and spent > completed.work / 5)
        ):
            break
    if learner.kept.regular:
        return Completed.of(learner.samples.values, learner.samples, learner.noise, start)
    twice = noisy <= 0.9 or learner.samples.weights is not None
    completed = _with_draw(learner, completed, fitted, solver)
    if twice and not completed.slow:
        kept, noise, detail = learner.kept, learner.noise, without_plane(completed.spectrum)[1]
        best = weighted_models(detail, noise.variance, completed.even, completed.work / 4)[0].model
        if noise.covariance and np.ndim(best.emphasis):
            best = completed.even.model
        completed = _with_draw(learner, completed, *_solve(kept, noise, completed, best, 1.0))
    return completed


def _with_draw(
    learner: NoiseLearner, completed: Completed, fitted: Fitted, solver: Solver | None
) -> Completed:
    report(0.6, "filling the gaps")
    kept, noise, mean = learner.kept, learner.noise, fitted.mean
    if solver and not completed.slow:  # A draw whose solution is cut short has a seam.
        errors = solver.errors(1, learner.generator, noise.covariance)
        mean = mean + errors.complete[0] + errors.added[0]
    # On clean data, the variance is only a bound on the rounding.
    variance = 0 if completed.spectrum.clean else noise.variance or fitted.model.variance
    values = complete(kept, noise, mean, variance, learner.generator)[0]
    return Completed.of(values, kept, noise, completed.even)


def _solve(
    samples: Samples, noise: Noise, completed: Completed, model: Model, noisy: float
) -> tuple[Fitted, Solver | None]:
    """Under a model of the completed grid, whose variances the share `noisy` has diluted."""
    plane = without_plane(completed.spectrum)[0]
    model = replace(model, amplitude=model.amplitude / noisy, variance=model.variance / noisy)
    plain, frames = completed.unwhitened(model, plane, noise.covariance)
    tables = [f.orthonormal @ m.directions for f, m in zip(frames, plain.modes, strict=True)]
    if samples.regular:
        return Fitted(plane + model.mean(), plain, tables), None
    solver = Solver(plain, frames, replace(samples, values=samples.residual(plane)))
    return Fitted(plane + solver.mean(), plain, tables), solver
