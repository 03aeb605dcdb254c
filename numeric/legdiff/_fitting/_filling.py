"""A complete grid that is like the one with gaps, for the priors to be fitted to.

The fast likelihood needs every sample. So gaps are filled from a fit, the fit is redone, and so
on. The first rounds fill with the posterior mean, which converges fast. But that is smoother
than any real field, so the last rounds fill with a random draw (stochastic EM).
"""

from dataclasses import replace

import numpy as np

from legdiff._fitting._gaps import GapSolver
from legdiff._fitting._model import Model, Modes
from legdiff._fitting._samples import EPS, Samples
from legdiff._fitting._selection import quick_model, weighted_models
from legdiff._fitting._spectrum import MAX_TERMS, Frame, analyse, evaluate, without_plane
from legdiff._types import Array

_POLYNOMIAL_DEGREES = (0, 1, 2, 3, 4, 6, 8, 12, 16)
_ROUNDS = 12
_DRAW_ROUNDS = 2


def completed(samples: Samples, known: float | None, generator: np.random.Generator) -> Array:
    """The samples, with plausible noisy values in the gaps."""
    missing = np.isnan(samples.values)
    exact = _polynomial_through(samples)
    values = np.where(
        missing, np.nanmean(samples.values) if exact is None else exact, samples.values
    )
    if exact is not None:
        return values
    share = samples.count / values.size
    most, misfit, draws = 24, np.inf, 0
    for done in range(_ROUNDS + _DRAW_ROUNDS):
        # The degrees are let up by stages, or the first fits would chase the seams of the filling.
        spectrum = analyse(values, samples.nodes, samples.rounding, most=most)
        plane, detail = without_plane(spectrum)
        if draws:
            model = weighted_models(detail, known)[0][1]
        else:
            # A filling with no noise in it dilutes the variances of both signal and noise.
            model = quick_model(detail, None if known is None else known * share)
            model = replace(
                model, amplitude=model.amplitude / share, variance=model.variance / share
            )
        solver = GapSolver(model, spectrum.frames, missing)
        mean = plane + solver.mean(samples.values - evaluate(plane, samples.nodes))
        fitted = evaluate(mean, samples.nodes)
        before, misfit = misfit, float(((values - fitted) ** 2).sum(where=~missing))
        capped = most < MAX_TERMS and most in (frame.terms for frame in spectrum.frames)
        if draws or done + 1 >= _ROUNDS or (misfit > 0.8 * before and not capped):
            complete, added = solver.errors(1, generator)
            fitted += evaluate(model.to_legendre(complete[0] + added[0]), samples.nodes)
            fitted += np.sqrt(model.variance) * generator.standard_normal(values.shape)
            draws += 1
        values[missing] = fitted[missing]
        most = MAX_TERMS if draws else min(most * 3 // 2, MAX_TERMS)
        if draws == _DRAW_ROUNDS:
            break
    return values


def _polynomial_through(samples: Samples) -> Array | None:
    """The values of a polynomial of low degree that meets every sample to rounding, if any does."""
    missing = np.isnan(samples.values)
    tolerance = 2 * samples.rounding + 20 * EPS
    for degree in _POLYNOMIAL_DEGREES:
        first, second = (Frame.at(t, min(degree + 1, len(t))) for t in samples.nodes)
        if first.terms * second.terms >= samples.count + (degree == 0):
            break
        flat = [Modes.of(np.eye(frame.terms), frame) for frame in (first, second)]
        model = Model((flat[0], flat[1]), 1.0, EPS**2, np.empty(0))
        mean = GapSolver(model, (first, second), missing).mean(samples.values)
        fitted = evaluate(mean, samples.nodes)
        if np.nanmax(np.abs(samples.values - fitted)) <= tolerance:
            return fitted
    return None
