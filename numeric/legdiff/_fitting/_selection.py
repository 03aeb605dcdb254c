"""Which priors to believe: fit several families, and weigh every pairing of their axes."""

import itertools

import numpy as np

from legdiff._basis import basis
from legdiff._fitting import _priors
from legdiff._fitting._model import Model, Modes, scaled_model
from legdiff._fitting._priors import Family
from legdiff._fitting._spectrum import Spectrum
from legdiff._fitting._tuning import tune
from legdiff._types import Array

_NEARLY_POLYNOMIAL = 40  # the greatest degree at which priors with no length scale are tried
_KEPT = 4
_PROBES = np.linspace(-1, 1, 101)
_MALLOWS_SHARE = 0.8
_TEMPERING = 0.1
_SPREAD_POWER = 2.0


def quick_model(spectrum: Spectrum, known: float | None) -> Model:
    """The likeliest stationary model: the safest to extrapolate with."""
    return tune(_families(spectrum, "stationary"), spectrum, known).model


def weighted_models(spectrum: Spectrum, known: float | None) -> list[tuple[float, Model]]:
    """The few best models, best first, with weights that sum to 1."""
    even = tune(_families(spectrum, "stationary"), spectrum, known)
    fits = [even, tune(_families(spectrum, "focused"), spectrum, known, even)]
    if min(spectrum.degrees) <= _NEARLY_POLYNOMIAL:
        fits += [tune(_families(spectrum, k), spectrum, known) for k in ("decaying", "polynomial")]
    along_x, along_y = ([fit.model.modes[axis] for fit in fits] for axis in (0, 1))
    models = [scaled_model(pair, spectrum, known) for pair in itertools.product(along_x, along_y)]
    scores = _scores(models, spectrum)
    best = np.argsort(scores)[:_KEPT]
    weights = np.exp(scores.min() - scores[best])
    weights = weights[weights > 0.05]
    return [(float(w / weights.sum()), models[i]) for w, i in zip(weights, best, strict=False)]


def _families(spectrum: Spectrum, kind: str) -> tuple[Family, Family]:
    def along(axis: int) -> Family:
        terms, degree = spectrum.frames[axis].terms, spectrum.degrees[axis]
        if terms == 1 or (kind == "polynomial" and degree <= _NEARLY_POLYNOMIAL):
            return _priors.polynomial(terms, degree)
        if kind == "decaying" and degree <= _NEARLY_POLYNOMIAL:
            return _priors.decaying(terms, degree)
        if kind == "stationary":
            return _priors.stationary(terms, degree)
        return _priors.focused(terms, degree, _centre_of_detail(spectrum, axis))

    return along(0), along(1)


def _centre_of_detail(spectrum: Spectrum, axis: int) -> float:
    """Where along the axis the upper half of the signal's degrees is concentrated."""
    frame, degree = spectrum.frames[axis], spectrum.degrees[axis]
    upper = slice(degree // 2, degree + 1)
    band = np.moveaxis(spectrum.coefficients, axis, 0)[upper, : spectrum.degrees[1 - axis] + 1]
    weights = ((frame.orthonormal[:, upper] @ band) ** 2).sum(axis=1) ** 2
    return float(weights @ frame.nodes / (weights.sum() or 1))


def _scores(models: list[Model], spectrum: Spectrum) -> Array:
    """Minus the log of each model's weight.

    The likelihood alone is a poor judge. It is ruled by strong coefficients, which every model
    keeps, and it takes the rows of one field for independent draws. So it is blended with
    Mallows' C_p, which looks at the weak ones, and tempered by the size of the fit. Last, errors
    count relatively: among models that fit alike, one that promises less spread weighs more.
    """
    surprises = np.array([model.surprise(spectrum) for model in models])
    likeliest = models[int(surprises.argmin())]
    mallows = np.array([m.misfit(spectrum) / likeliest.variance / 2 + m.freedom for m in models])
    spreads = np.array([_log_spread(m, likeliest.variance, spectrum) for m in models])
    fit = (_MALLOWS_SHARE * mallows + (1 - _MALLOWS_SHARE) * surprises) / (
        1 + _TEMPERING * likeliest.freedom
    )
    return np.asarray(fit + _SPREAD_POWER * spreads)


def _log_spread(model: Model, variance: float, spectrum: Spectrum) -> float:
    """The log of the mean posterior variance, averaged over some second and fourth derivatives."""
    uncertainty = model.uncertainty()
    in_x, in_y = ({r: _mean_squares(modes, r) for r in (0, 2, 4)} for modes in model.modes)
    # As in the error bars, no derivative is surer than the first coefficient that it depends on.
    least = variance / (spectrum.coefficients.size + spectrum.rest_count)
    first = {r: 2 * basis(r, 0.0, r)[r] ** 2 for r in (0, 2, 4)}
    spreads = [
        max(in_x[a] @ uncertainty @ in_y[b], least * first[a] * first[b])
        for a, b in ((2, 0), (0, 2), (4, 0), (0, 4))
    ]
    return float(np.log(spreads).mean())


def _mean_squares(modes: Modes, order: int) -> Array:
    return np.asarray(((basis(len(modes.series) - 1, _PROBES, order) @ modes.series) ** 2).mean(0))
