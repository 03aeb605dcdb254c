"""From one frame of samples to a fit."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from legdiff import _checks
from legdiff._cross import HyperbolicCross
from legdiff._errors import InputError
from legdiff._fitting._cross_method import CrossMethod
from legdiff._fitting._diagnosis import fit_warnings
from legdiff._fitting._even_nodes import even_grid
from legdiff._fitting._findings import NoiseModel
from legdiff._fitting._input import Layout, make_samples
from legdiff._fitting._learning import learn
from legdiff._fitting._noise import Noise, NoiseLearner
from legdiff._fitting._outliers import gross_outliers
from legdiff._fitting._posterior import Posterior
from legdiff._fitting._progress import report
from legdiff._fitting._result import Fit, Method
from legdiff._fitting._rounding import find_step
from legdiff._fitting._samples import Samples, Scattered, normalised
from legdiff._fitting._shrinkage import shrink
from legdiff._fitting._spectrum import MAX_TERMS, analyse
from legdiff._types import Array, Order


@dataclass(frozen=True)
class Options:
    """The checked arguments of `differentiate`, but for the data."""

    order: Order
    noise: Array | None
    """One standard deviation, or one for each sample."""
    remove_outliers: bool
    cross: bool
    n: int | None
    gamma: Fraction

    @classmethod
    def checked(
        cls, order: Any, noise: Any, outliers: Any, method: Any, n: Any, gamma: Any
    ) -> "Options":
        if method not in ("auto", "cross"):
            raise InputError(f'method must be "auto" or "cross", not {method!r}.')
        if outliers not in ("remove", "keep"):
            raise InputError(f'outliers must be "remove" or "keep", not {outliers!r}.')
        level = (
            None if noise is None or isinstance(noise, str) else _checks.real_array(noise, "noise")
        )
        if noise is not None and (level is None or not (level.ndim or 0 <= level < math.inf)):
            raise InputError(f"noise is a standard deviation, finite and >= 0, not {noise!r}.")
        if method == "auto" and (n is not None or _checks.exact(gamma, "gamma") != 1):
            raise InputError('n and gamma shape the cross, so they need method="cross".')
        order = _checks.order(order)
        if n is not None:
            n = HyperbolicCross(n, gamma, order).n
        exact = HyperbolicCross(1, gamma, (1, 0)).gamma
        return cls(order, level, outliers == "remove", method == "cross", n, exact)


@np.errstate(all="ignore")
def fit(values: Any, x: ArrayLike | None, y: ArrayLike | None, options: Options) -> Fit:
    """Fit one frame. Warnings are collected, not issued."""
    report(0, "checking the samples")
    level = options.noise
    samples, layout, levels = make_samples(
        values, x, y, None if level is None or np.ndim(level) == 0 else level
    )
    layout.check_order(options.order)
    if options.cross and isinstance(samples, Scattered):
        raise InputError('method="cross" needs samples on a grid. Use the default method.')
    samples, given = _prepared(samples, level if levels is None else levels, options)
    learner = NoiseLearner(samples, given, remove_outliers=options.remove_outliers)
    completed = learn(learner)
    kept, noise = learner.kept, learner.noise
    posterior = shrink(kept, noise, completed, learner.generator)
    report(0.95, "checking the fit")
    texts = fit_warnings(kept, layout.axes, noise, completed.spectrum, posterior, given.variance)
    method: Method = posterior
    if options.cross:
        filled = np.where(np.isnan(kept.values), kept.at(posterior.mean), kept.values)
        density = noise.covariance.density if noise.covariance else 1.0
        if kept.weights is not None:
            filled = completed.values  # The cross needs one level of noise.
        variance = None if noise.variance is None else noise.variance * density
        wide = analyse(filled, kept.grid, kept.rounding, variance, least=MAX_TERMS // 2)
        method = CrossMethod(wide, posterior, options.n, options.gamma, density)
    deviation, model = _found(kept, layout, noise, posterior)
    if level is not None and levels is None:
        deviation = float(level)
    outliers = noise.outliers[layout.index]
    return Fit(method, layout, kept.offset, kept.scale, deviation, model, outliers, texts)


def _prepared(samples: Samples, level: Array | None, options: Options) -> tuple[Samples, Noise]:
    """Scaled and weighted, with what is known of the noise before any fit."""
    step, outliers = find_step(samples), np.zeros(samples.values.shape, dtype=bool)
    if options.remove_outliers and (level is None or level.any()):
        outliers = gross_outliers(samples, step)
    samples, variance = normalised(samples, outliers), None
    samples = replace(samples, grid=even_grid(samples.without(outliers)))
    if level is not None:
        typical = float(np.exp(np.nanmean(np.log(level))) if level.ndim else level)
        if typical > 1e20 * samples.scale:
            raise InputError(f"noise={typical:g} dwarfs the values. Give it in their units.")
        weights = samples.weights
        variance = (typical / samples.scale) ** 2 * (1 if weights is None else weights[0])
        if level.ndim and np.nanmin(level) < np.nanmax(level):
            relative = np.clip(np.nan_to_num(typical / level, nan=1), 1e-8, 1e4) ** 2
            samples = replace(samples, weights=relative if weights is None else relative * weights)
    return samples, Noise(outliers, variance, step=step / samples.scale)


def _found(
    samples: Samples, layout: Layout, noise: Noise, posterior: Posterior
) -> tuple[float, NoiseModel]:
    """The noise's root mean square, and its model, in the user's units and order."""
    variances = posterior.variance / (np.ones(1) if samples.weights is None else samples.weights)
    model = NoiseModel(ambiguous=noise.rival is not None)
    if noise.step:
        variances = np.full(1, np.nanmean(samples.residual(posterior.mean) ** 2))
        model = replace(model, step=noise.step * samples.scale)
    if covariance := noise.covariance:
        x, y = (
            round(float((1 - covariance.white) * rho[1]), 3) for rho in covariance.autocorrelations
        )
        a, b = (round(float(1 + (1 - covariance.white) * (n - 1)), 2) for n in covariance.lengths)
        model = replace(model, correlation=(x, y), correlation_length=(a, b))
    if np.ptp(variances):
        model = replace(model, level=samples.scale * np.sqrt(variances[layout.index]))
        variances = variances[~np.isnan(samples.values)]
    return samples.scale * math.sqrt(variances.mean()), model
