"""The automatic method: Legendre coefficients shrunk under priors that are fitted to the data."""

import math

import numpy as np

from legdiff._fitting._filling import completed
from legdiff._fitting._gaps import GapSolver
from legdiff._fitting._model import Model
from legdiff._fitting._posterior import Member, Posterior
from legdiff._fitting._samples import Samples
from legdiff._fitting._selection import weighted_models
from legdiff._fitting._spectrum import Spectrum, analyse, evaluate, without_plane
from legdiff._types import Array

_DRAWS = 64  # shared among the members: error bars in a gap are then good to about 9%


def shrink(samples: Samples, known: float | None) -> tuple[Posterior, Spectrum]:
    """The posterior, and the spectrum that its priors were fitted to. `known` is a variance."""
    gaps = samples.count < samples.values.size
    generator = np.random.default_rng(0)
    values = completed(samples, known, generator) if gaps else samples.values
    spectrum = analyse(values, samples.nodes, samples.rounding)
    plane, detail = without_plane(spectrum)
    models = weighted_models(detail, known)
    members, freedom = [], 0.0
    for weight, model in models:
        if gaps:
            solver = GapSolver(model, spectrum.frames, np.isnan(samples.values))
            mean = solver.mean(samples.values - evaluate(plane, samples.nodes))
            errors = solver.errors(math.ceil(weight * _DRAWS), generator)[1]
        else:
            mean, errors = model.mean(), np.empty((0, 0, 0))
        modes = model.modes[0].series, model.modes[1].series
        members.append(Member(weight, plane + mean, modes, model.uncertainty(), errors))
        freedom += weight * _freedom(model, errors)
    variance = sum(weight * model.variance for weight, model in models)
    return Posterior(tuple(members), variance, freedom, samples.count), spectrum


def _freedom(model: Model, gap_errors: Array) -> float:
    """A weight counts as fitted by the share of its prior variance that the data removes."""
    lost = float((gap_errors**2).sum()) / max(len(gap_errors), 1) / model.amplitude
    return max(model.freedom - lost, 0)
