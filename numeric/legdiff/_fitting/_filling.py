"""A complete grid that is like the one with gaps, for the priors to be fitted to.

The fast likelihood needs every sample. So gaps are filled from a fit, the fit is redone, and so
on. The first rounds fill with the posterior mean, which converges fast. But that is smoother
than any real field, so the last rounds fill with a random draw (stochastic EM).
"""

import itertools
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from legdiff._fitting._first_guess import polynomial_through, smooth_guess, thinned
from legdiff._fitting._gaps import GapSolver
from legdiff._fitting._samples import Samples
from legdiff._fitting._selection import tune_stationary, weighted_models
from legdiff._fitting._spectrum import analyse, evaluate, less_series, without_plane
from legdiff._types import Array

_MEAN_ROUNDS = 6
_DRAW_ROUNDS = 2


def completed(
    samples: Samples, noise_variance: float | None, generator: np.random.Generator
) -> Array:
    """The samples, with plausible noisy values in the gaps."""
    missing = np.isnan(samples.values)
    part = thinned(samples)
    exact = polynomial_through(samples, part)
    if exact is not None:
        return np.where(missing, exact, samples.values)
    values = np.where(missing, evaluate(smooth_guess(part), samples.nodes), samples.values)
    del part
    share = samples.count / values.size
    misfit, draws = np.inf, 0
    for done in itertools.count(1):
        spectrum = analyse(
            values, samples.nodes, samples.rounding, noise_variance, noisy=1 if draws else share
        )
        plane, detail = without_plane(spectrum)
        if draws:
            model = weighted_models(detail, noise_variance)[0].model
        else:
            # A filling with no noise in it dilutes the variances of both signal and noise.
            model = tune_stationary(
                detail, None if noise_variance is None else noise_variance * share
            ).model
            model = replace(
                model, amplitude=model.amplitude / share, variance=model.variance / share
            )
        solver = GapSolver(model, spectrum.frames, missing)
        mean = plane + solver.mean(less_series(samples.values, plane, samples.nodes))
        before, misfit = misfit, _squares(less_series(values, mean, samples.nodes), ~missing)
        noise: Array | float = 0.0
        if draws or done == _MEAN_ROUNDS or misfit > 0.8 * before:
            complete, added, _ = solver.errors(1, generator)
            mean += complete[0] + added[0]
            if not spectrum.clean:  # There, the variance is only a bound on the rounding.
                noise = generator.normal(0, np.sqrt(model.variance), values.size - samples.count)
            draws += 1
        del solver  # Its dense factor would last while the next is made.
        values[missing] = evaluate(mean, samples.nodes)[missing] + noise
        if draws == _DRAW_ROUNDS:
            break
    return values


def _squares(residual: Array, where: NDArray[np.bool_]) -> float:
    return float(np.square(residual, out=residual).sum(where=where))
