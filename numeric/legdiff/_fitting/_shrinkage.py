"""The automatic method: Legendre coefficients shrunk under priors that are fitted to the data."""

import math
from dataclasses import replace

import numpy as np

from legdiff._fitting._completion import Completed
from legdiff._fitting._low_rank import plain_rank, with_rank
from legdiff._fitting._noise import Noise
from legdiff._fitting._posterior import Member, Posterior, Spread
from legdiff._fitting._progress import report
from legdiff._fitting._samples import Samples, Scattered
from legdiff._fitting._selection import Choice, weighted_models
from legdiff._fitting._solver import DRAWING, Solver
from legdiff._fitting._spectrum import Spectrum, signal_degrees, without_plane
from legdiff._types import Array

# Shared among the members. Error bars are then good to about 9% where the draws make all of the
# variance, and with the fewer where they make half.
_DRAWS = 64
_FEWEST_DRAWS = 12


def shrink(
    samples: Samples, noise: Noise, completed: Completed, generator: np.random.Generator
) -> Posterior:
    """The posterior for samples without outliers, with priors that suit the completed grid."""
    whole, profiles = completed, []
    for axis in () if noise.covariance or isinstance(samples, Scattered) else (0, 1):
        degree = _degree_without_profile(samples, whole.spectrum, axis)
        if degree is None:
            continue
        means = completed.values.mean(axis=1 - axis, keepdims=True)
        grid = samples.grid[0][: len(means)], samples.grid[1][: means.shape[1]]
        line = Samples(means, grid, samples.rounding)
        variance = whole.spectrum.variance if noise.variance is None else noise.variance
        averaged = Noise(np.isnan(means), variance * means.size / completed.values.size)
        profiles.append(
            shrink(line, averaged, Completed.of(means, line, averaged, None), generator)
        )
        # The rest of the field gets back the noise of the low degrees, which it expects there.
        low = whole.spectrum.frames[axis].orthonormal[:, : degree + 1]
        profile = means - (low @ (line.residual(profiles[-1].mean).ravel() @ low)).reshape(
            means.shape
        )
        samples = replace(samples, values=samples.values - profile)
        completed = replace(completed, values=completed.values - profile)
    if profiles:
        completed = Completed.of(completed.values, samples, noise, None)
    posterior = _posterior(samples, noise, completed, generator)
    dof = posterior.effective_dof + sum(profile.effective_dof for profile in profiles)
    rival = _rival_mean(samples, noise, whole) if noise.rival else None
    return replace(posterior, profiles=tuple(profiles), effective_dof=dof, rival=rival)


def _posterior(
    samples: Samples, noise: Noise, completed: Completed, generator: np.random.Generator
) -> Posterior:
    report(0.7, "choosing priors")
    spectrum = completed.spectrum
    plane, detail = without_plane(spectrum)
    choices = weighted_models(detail, noise.variance, completed.even, completed.work / 2)
    variance = sum(choice.probability * choice.model.variance for choice in choices)
    if not samples.regular:
        members, dof = _solved(samples, noise, completed, choices, generator)
        return Posterior(members, variance, dof, samples.count)
    members = tuple(_member(choice, plane) for choice in choices)
    if rank := 0 if spectrum.clean else plain_rank(choices[0].model, detail):
        members = tuple(with_rank(member, rank, spectrum) for member in members)
    dof = sum(choice.probability * choice.model.effective_dof for choice in choices)
    return Posterior(members, variance, dof, samples.count)


def _member(choice: Choice, plane: Array) -> Member:
    """On the completed grid."""
    model, share, probability = choice
    spread = Spread(model.modes[0].series, model.modes[1].series, model.posterior_variances())
    return Member(share, probability, plane + model.mean(), (spread,), np.empty((0, *plane.shape)))


def _solved(
    samples: Samples,
    noise: Noise,
    completed: Completed,
    choices: list[Choice],
    generator: np.random.Generator,
) -> tuple[tuple[Member, ...], float]:
    """The members on the samples themselves, and their effective number of parameters.

    If solving is slow, only the first is solved. The others then differ from it as they do on the
    completed grid, and it makes all the draws.
    """
    plane = without_plane(completed.spectrum)[0]
    detail = replace(samples, values=samples.residual(plane))
    if noise.covariance:  # A prior that is no product cannot be carried to other modes.
        choices = [c for c in choices if np.ndim(c.model.emphasis) == 0] or [
            Choice(completed.even.model, 1, 1)
        ]
    shares, probabilities = np.sum([c[1:] for c in choices], axis=0)
    members: list[Member] = []
    dof, correction = 0.0, None
    for done, (model, share, probability) in enumerate(choices):
        report(0.8 + 0.15 * done / len(choices), "measuring the errors")
        share = share / shares if shares else 1 / len(choices)
        probability = probability / probabilities if probabilities else 1 / len(choices)
        model, frames = completed.unwhitened(model, plane, noise.covariance)
        member = _member(Choice(model, share, probability), plane)
        if correction is not None:
            spreads = member.spreads if samples.weights is None else members[0].spreads
            members.append(replace(member, mean=member.mean + correction, spreads=spreads))
            continue
        solver = Solver(model, frames, detail)
        mean, errors, weight = plane + solver.mean(), member.gap_errors, probability
        if not done and solver.slow:
            correction, weight = mean - member.mean, 1.0
        most = (
            _FEWEST_DRAWS
            if solver.slight
            else np.clip(DRAWING / solver.work, _FEWEST_DRAWS, _DRAWS)
        )
        if draws := math.ceil(weight * most):
            _, errors, found = solver.errors(draws, generator, noise.covariance)
            errors *= np.sqrt(weight / draws)
            dof += weight * found
        if samples.weights is not None:  # The draws hold all the error in the modes solved for.
            member.spreads[0].variances[: solver.shape[0], : solver.shape[1]] = 0
        del solver  # Its dense factor would last while the next is made.
        members.append(replace(member, mean=mean, gap_errors=errors))
    return tuple(members), dof


def _rival_mean(samples: Samples, noise: Noise, completed: Completed) -> Array:
    """The fit that takes the doubtful fine structure the other way."""
    other = Noise(noise.outliers)
    if noise.rival and not noise.covariance:
        other = Noise(noise.outliers, noise.rival.variance, noise.rival.covariance)
    return Completed.of(completed.values, samples, other, None).mean()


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
