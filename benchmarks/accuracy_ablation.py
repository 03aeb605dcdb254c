"""What each special case of the fit buys: the errors with it switched off, over those with it.

The development fields have white noise, of 1e-2 and of 1e-4. The plane is judged on every
other one of them, with a steep slope added.
"""

import warnings
from itertools import product
from unittest.mock import patch

import numpy as np
from accuracy import NOISE_LEVELS, covered, geometric_mean
from accuracy_fields import DEVELOPMENT, ORDERS
from accuracy_peers import relative_error
from measure import print_table

import legdiff
from legdiff._fitting import _completion, _learning, _priors, _selection, _shrinkage


def returning(module, name, value):
    return [patch.object(module, name, lambda *_: value)]


SWITCHES = {
    "low rank": returning(_shrinkage, "plain_rank", 0),
    "the mean profile": returning(_shrinkage, "_degree_without_profile", None),
    "the staircase": returning(_selection, "staircase_model", None),
    "the polynomial family": [patch.object(_priors, "polynomial", _priors.stationary)],
    "the start of the focus": returning(_selection, "_centre_of_detail", 0.0),
    "Mallows' C_p": [patch.object(_selection, "_MALLOWS_SHARE", 0)],
    "the lean to less spread": [patch.object(_selection, "_SPREAD_POWER", 0)],
}
PLANE = [
    patch.object(module, "without_plane", lambda spectrum: (np.zeros(spectrum.terms), spectrum))
    for module in (_completion, _learning, _shrinkage)
]


def measure(fields, slope=0):
    """Errors and coverages, of the orders that a slope does not change."""
    found = []
    for field, level in product(fields, NOISE_LEVELS):
        values, axes = field.noisy(level, 100)[0], field.axes()
        values += slope * values.std() * np.linspace(-1, 1, len(values))[:, None]
        fit = legdiff.differentiate(values, *axes)
        for order in ORDERS[1:]:
            result, truth = fit.derivative(order), field.exact(order)
            found.append((relative_error(result.values, truth), covered(result, truth).mean()))
    return np.transpose(found)


def row(name, patches, baseline, *arguments):
    for each in patches:
        each.start()
    errors, coverages = measure(*arguments)
    patch.stopall()
    ratios = errors / baseline[0]
    change = 100 * (coverages - baseline[1]).mean()
    return name, f"{geometric_mean(ratios):.2f}", f"{ratios.max():.1f}", f"{change:+.1f}"


def rows():
    baseline = measure(DEVELOPMENT)
    for name, patches in SWITCHES.items():
        yield row(name, patches, baseline, DEVELOPMENT)
    steep = DEVELOPMENT[::2], 500
    yield row("the plane", PLANE, measure(*steep), *steep)


if __name__ == "__main__":
    warnings.simplefilter("ignore", legdiff.FitWarning)
    print_table(("without", "mean ratio", "worst ratio", "coverage, in points"), rows())
