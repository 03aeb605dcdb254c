"""The automatic method: Legendre coefficients shrunk under priors that are fitted to the data."""

import math
from dataclasses import replace

import numpy as np

from legdiff._fitting._filling import completed
from legdiff._fitting._gaps import GapSolver
from legdiff._fitting._low_rank import plain_rank, with_rank
from legdiff._fitting._posterior import Member, Posterior, Spread
from legdiff._fitting._samples import Samples
from legdiff._fitting._selection import weighted_models
from legdiff._fitting._spectrum import (
    Spectrum,
    analyse,
    evaluate,
    less_series,
    signal_degrees,
    without_plane,
)

# Shared among the members. Error bars are then good to about 9% where the gaps make all of the
# variance, and with the fewer draws where they make half.
_DRAWS = 64
_DRAWS_IF_SLIGHT = 16


def shrink(samples: Samples, noise_variance: float | None) -> tuple[Posterior, Spectrum]:
    """The posterior, and the spectrum of the grid with its gaps filled."""
    generator = np.random.default_rng(0)
    gaps = samples.count < samples.values.size
    filled = completed(samples, noise_variance, generator) if gaps else samples.values
    whole = spectrum = analyse(filled, samples.nodes, samples.rounding, noise_variance)
    values, profiles = samples.values, []
    for axis in (0, 1):
        degree = _degree_without_profile(samples, whole, axis)
        if degree is None:
            continue
        means = filled.mean(axis=1 - axis, keepdims=True)
        line = replace(samples, values=means, count=means.size)
        variance = (whole.variance if noise_variance is None else noise_variance) / filled.shape[
            1 - axis
        ]
        profiles.append(shrink(line, variance)[0])
        # The rest of the field gets back the noise of the low degrees, which it expects there.
        low = whole.frames[axis].orthonormal[:, : degree + 1]
        misfit = (means - evaluate(profiles[-1].mean, line.nodes)).ravel()
        filled = filled - (means - (low @ (misfit @ low)).reshape(means.shape))
    if profiles:
        spectrum = analyse(filled, samples.nodes, samples.rounding, noise_variance)
        filled[np.isnan(values)] = np.nan
        values = filled
    del filled
    posterior = _posterior(replace(samples, values=values), spectrum, noise_variance, generator)
    effective_dof = posterior.effective_dof + sum(profile.effective_dof for profile in profiles)
    return replace(posterior, profiles=tuple(profiles), effective_dof=effective_dof), whole


def _posterior(
    samples: Samples,
    spectrum: Spectrum,
    noise_variance: float | None,
    generator: np.random.Generator,
) -> Posterior:
    plane, detail = without_plane(spectrum)
    choices = weighted_models(detail, noise_variance)
    gaps = samples.count < samples.values.size
    rank = 0 if gaps or spectrum.clean else plain_rank(choices[0].model, detail)
    members, effective_dof = [], 0.0
    for model, share, probability in choices:
        mean, errors, lost = model.mean(), np.empty((0, *plane.shape)), 0.0
        if gaps:
            solver = GapSolver(model, spectrum.frames, np.isnan(samples.values))
            mean = solver.mean(less_series(samples.values, plane, samples.nodes))
            if draws := math.ceil(probability * (_DRAWS_IF_SLIGHT if solver.slight else _DRAWS)):
                _, errors, lost = solver.errors(draws, generator)
            del solver  # Its dense factor would last while the next is made.
        spread = Spread(model.modes[0].series, model.modes[1].series, model.posterior_variances())
        member = Member(share, probability, plane + mean, (spread,), errors)
        members.append(with_rank(member, rank, spectrum) if rank else member)
        effective_dof += probability * max(model.effective_dof - lost, 0)
    variance = sum(choice.probability * choice.model.variance for choice in choices)
    return Posterior(tuple(members), variance, effective_dof, samples.count)


def _degree_without_profile(samples: Samples, spectrum: Spectrum, axis: int) -> int | None:
    """The degree along the axis of the field less its mean profile, if that is much lower.

    Such a profile is fitted apart: one prior for both would let in noise at all its degrees.
    """
    coefficients = np.moveaxis(spectrum.coefficients, axis, 0)
    if spectrum.clean or coefficients.shape[1] == 1:
        return None
    if np.isnan(samples.values).mean(axis=1 - axis).max() > 0.3:
        return None  # The profile would rest on the filling.
    degree = signal_degrees(coefficients[:, 1:], spectrum.variance)[0]
    return degree if spectrum.degrees[axis] > 1.3 * degree + 3 else None
