"""Which priors to believe: fit several families, and weigh every pairing of their axes."""

import itertools
from typing import NamedTuple

import numpy as np

from legdiff._basis import basis
from legdiff._fitting import _priors
from legdiff._fitting._model import Model, least_amplification, scaled_model, staircase_model
from legdiff._fitting._spectrum import TINY_AXIS, Spectrum
from legdiff._fitting._tuning import Tuned, tune
from legdiff._types import Array

_NEARLY_POLYNOMIAL = 40  # the greatest degree at which priors with no length scale are tried
_PROBES = np.linspace(-1, 1, 101)

# Chosen on the benchmark's development fields, where the errors depend little on them.
_KEPT = 6
_MALLOWS_SHARE = 0.85
_TEMPERING = 0.1
_SPREAD_POWER = 5.0


class Choice(NamedTuple):
    """A model, with its weight in the estimate and in the error bars."""

    model: Model
    share: float
    probability: float


def tune_stationary(
    spectrum: Spectrum, noise_variance: float | None, start: Tuned | None, work: float
) -> Tuned:
    """The likeliest stationary model: the safest to extrapolate with."""
    first, second = map(_priors.stationary, spectrum.terms, spectrum.degrees)
    return tune((first, second), spectrum, noise_variance, start, work)


def weighted_models(
    spectrum: Spectrum, noise_variance: float | None, even: Tuned, work: float
) -> list[Choice]:
    """The few best models, the most probable first. `even` is the stationary one.

    Errors count relatively, so among models that fit alike, the estimate leans to those that
    promise less spread. The error bars do not: they ask how far the believed models are from it.
    """
    models = _candidates(spectrum, noise_variance, even, work)
    likeliest = min(models, key=lambda model: model.negative_log_evidence(spectrum))
    scores = _selection_scores(models, likeliest, spectrum)
    tables = [{r: basis(terms - 1, _PROBES, r) for r in (0, 2, 4)} for terms in spectrum.terms]
    least = likeliest.variance / (spectrum.coefficients.size + spectrum.rest_count)
    spreads = np.array([_log_spread(model, tables, least) for model in models])
    shares, probabilities = _weights(scores + _SPREAD_POWER * spreads), _weights(scores)
    return [
        Choice(models[i], float(shares[i]), float(probabilities[i]))
        for i in np.argsort(scores)
        if shares[i] or probabilities[i]
    ]


def _candidates(
    spectrum: Spectrum, noise_variance: float | None, even: Tuned, work: float
) -> list[Model]:
    """Each family is tuned on both axes at once, and then any x may pair with any y."""
    crowds = [_crowd(frame.nodes) for frame in spectrum.frames]
    first, second = (
        _priors.focused(terms, degree, *(crowds[axis] or (_centre_of_detail(spectrum, axis), 0.7)))
        for axis, (terms, degree) in enumerate(zip(spectrum.terms, spectrum.degrees, strict=True))
    )
    focused = tune((first, second), spectrum, noise_variance, None if any(crowds) else even, work)
    fits = [even, focused]
    ends = [_may_end(spectrum, axis) for axis in (0, 1)]
    if any(ends):
        first, second = (
            _priors.polynomial(terms, degree) if short else _priors.fixed(root)
            for terms, degree, short, root in zip(
                spectrum.terms, spectrum.degrees, ends, focused.roots, strict=True
            )
        )
        fits.append(tune((first, second), spectrum, noise_variance, None, work))
    along_x, along_y = (
        [fit.model.modes[axis] for fit in (fits if ends[axis] else fits[:2])] for axis in (0, 1)
    )
    models = [
        scaled_model(pair, spectrum, noise_variance) for pair in itertools.product(along_x, along_y)
    ]
    variance = min(models, key=lambda model: model.negative_log_evidence(spectrum)).variance
    if all(ends) and (staircase := staircase_model(spectrum, variance)):
        models.append(staircase)
    return models


def _weights(scores: Array) -> Array:
    """In proportion to exp(-score) for the few least scores, and 0 for the others."""
    weights = np.exp(scores.min() - scores)
    weights[np.argsort(scores)[_KEPT:]] = 0
    weights[weights < 0.05] = 0
    return np.asarray(weights / weights.sum())


def _may_end(spectrum: Spectrum, axis: int) -> bool:
    """Whether the field may be a polynomial. A last degree means little if the grid has no more."""
    degree, frame = spectrum.degrees[axis], spectrum.frames[axis]
    if len(frame.nodes) <= TINY_AXIS:
        return True
    if degree > _NEARLY_POLYNOMIAL or degree + 1 == len(frame.nodes):
        return False
    # Past some degree, a polynomial that is small on the nodes can be huge between them.
    limit = 1e6 if spectrum.clean else 20
    return bool(np.linalg.cond(frame.triangle[: degree + 1, : degree + 1]) < limit)


def _crowd(nodes: Array) -> tuple[float, float] | None:
    """The middle and the width of the closest quarter of the nodes, if they are very close.

    Whoever graded the axis so expected the detail to be there.
    """
    ascending, span = np.sort(nodes), len(nodes) // 4
    if span < 3:
        return None
    widths = ascending[span:] - ascending[:-span]
    start = int(widths.argmin())
    return (ascending[start + span // 2], widths[start]) if widths[start] < 0.12 else None


def _centre_of_detail(spectrum: Spectrum, axis: int) -> float:
    """Where along the axis the upper half of the signal's degrees is concentrated."""
    frame, degree = spectrum.frames[axis], spectrum.degrees[axis]
    upper = slice(degree // 2, degree + 1)
    band = np.moveaxis(spectrum.coefficients, axis, 0)[upper, : spectrum.degrees[1 - axis] + 1]
    weights = ((frame.orthonormal[:, upper] @ band) ** 2).sum(axis=1) ** 2
    return float(weights @ frame.nodes / (weights.sum() or 1))


def _selection_scores(models: list[Model], likeliest: Model, spectrum: Spectrum) -> Array:
    """Minus the log of the belief in each model.

    The likelihood alone is a poor judge. It is ruled by strong coefficients, which every model
    keeps, and it takes the rows of one field for independent draws. So it is blended with
    Mallows' C_p, which looks at the weak ones, and tempered by the size of the fit.
    """
    evidences = np.array([model.negative_log_evidence(spectrum) for model in models])
    mallows = np.array(
        [m.residual_squares(spectrum) / likeliest.variance / 2 + m.effective_dof for m in models]
    )
    blend = _MALLOWS_SHARE * mallows + (1 - _MALLOWS_SHARE) * evidences
    return np.asarray(blend / (1 + _TEMPERING * likeliest.effective_dof))


def _log_spread(model: Model, tables: list[dict[int, Array]], least: float) -> float:
    """The log of the mean posterior variance, averaged over some second and fourth derivatives."""
    in_x, in_y = (
        {r: ((table @ modes.series) ** 2).mean(axis=0) for r, table in by_order.items()}
        for by_order, modes in zip(tables, model.modes, strict=True)
    )
    uncertainty = model.posterior_variances()
    spreads = [
        max(float(in_x[a] @ uncertainty @ in_y[b]), least * least_amplification((a, b)))
        for a, b in ((2, 0), (0, 2), (4, 0), (0, 4))
    ]
    return float(np.log(spreads).mean())
