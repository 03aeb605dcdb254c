"""A complete grid that is like the one with gaps, for the priors to be fitted to.

The fast likelihood needs every sample. So gaps are filled from a fit, the fit is redone, and so
on. The first rounds fill with the posterior mean, which converges fast. But that is smoother
than any real field, so the last rounds fill with a random draw (stochastic EM).
"""

import itertools
from dataclasses import replace

import numpy as np

from legdiff._fitting._first_guess import polynomial_through, smooth_guess
from legdiff._fitting._gaps import GapSolver
from legdiff._fitting._samples import Samples
from legdiff._fitting._selection import tune_stationary, weighted_models
from legdiff._fitting._spectrum import analyse, evaluate, without_plane
from legdiff._types import Array

_MEAN_ROUNDS = 6
_DRAW_ROUNDS = 2


def completed(samples: Samples, known: float | None, generator: np.random.Generator) -> Array:
    """The samples, with plausible noisy values in the gaps."""
    missing = np.isnan(samples.values)
    exact = polynomial_through(samples)
    if exact is not None:
        return np.where(missing, exact, samples.values)
    values = np.where(missing, smooth_guess(samples), samples.values)
    share = samples.count / values.size
    misfit, draws = np.inf, 0
    for done in itertools.count(1):
        spectrum = analyse(values, samples.nodes, samples.rounding, known)
        plane, detail = without_plane(spectrum)
        if draws:
            model = weighted_models(detail, known)[0].model
        else:
            # A filling with no noise in it dilutes the variances of both signal and noise.
            model = tune_stationary(detail, None if known is None else known * share).model
            model = replace(
                model, amplitude=model.amplitude / share, variance=model.variance / share
            )
        solver = GapSolver(model, spectrum.frames, missing)
        mean = plane + solver.mean(samples.values - evaluate(plane, samples.nodes))
        fitted = evaluate(mean, samples.nodes)
        before, misfit = misfit, float(((values - fitted) ** 2).sum(where=~missing))
        if draws or done == _MEAN_ROUNDS or misfit > 0.8 * before:
            complete, added, _ = solver.errors(1, generator)
            fitted += evaluate(complete[0] + added[0], samples.nodes)
            fitted += np.sqrt(model.variance) * generator.standard_normal(values.shape)
            draws += 1
        values[missing] = fitted[missing]
        if draws == _DRAW_ROUNDS:
            break
    return values
