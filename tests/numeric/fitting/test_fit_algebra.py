"""The fast linear algebra agrees with a Gaussian process that is written out densely."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from legdiff import basis
from legdiff._fitting import _priors, _solver, _tuning
from legdiff._fitting._model import Modes, scaled_model
from legdiff._fitting._samples import Samples
from legdiff._fitting._spectrum import analyse

NODES = np.linspace(-1, 1, 13), np.linspace(-1, 1, 9)
VARIANCE = 1e-4
VALUES = np.sin(2 * NODES[0][:, None] + NODES[1]) + np.random.default_rng(0).normal(
    0, 0.01, (13, 9)
)
SPECTRUM = analyse(VALUES, NODES, 0.0, VARIANCE)
FAMILIES = _priors.focused(SPECTRUM.terms[0], 6, 0.2, 0.7), _priors.stationary(SPECTRUM.terms[1], 4)
MISSING = np.random.default_rng(1).random(VALUES.shape) < 0.3
DESIGN = np.kron(*(basis(n - 1, t) for n, t in zip(SPECTRUM.terms, NODES, strict=True)))


def at(thetas, near):
    roots = [family.root(t, n) for family, t, n in zip(FAMILIES, thetas, near, strict=True)]
    model = scaled_model(tuple(map(Modes.of, roots, SPECTRUM.frames)), SPECTRUM, VARIANCE)
    return _tuning.Tuned(model, thetas, roots, 0.0)


THETAS = [np.array([p.mean for p in family.parameters]) for family in FAMILIES]
START = at(THETAS, THETAS)


def dense(roots, present):
    """The posterior mean and variance on the grid, and minus the log likelihood."""
    features = DESIGN @ np.kron(*roots)
    prior, seen = START.model.amplitude * features @ features.T, present.ravel()
    covariance = prior[np.ix_(seen, seen)] + VARIANCE * np.eye(seen.sum())
    gain = np.linalg.solve(covariance, prior[seen]).T
    data = VALUES[present]
    negative_log_evidence = np.linalg.slogdet(covariance)[1] + data @ np.linalg.solve(
        covariance, data
    )
    return gain @ data, (prior - gain @ prior[seen]).diagonal(), negative_log_evidence / 2


def complete_variance():
    squares = (DESIGN @ np.kron(*(modes.series for modes in START.model.modes))) ** 2
    return squares @ START.model.posterior_variances().ravel()


def test_the_posterior_on_a_complete_grid():
    mean, variance, negative_log_evidence = dense(START.roots, np.ones(VALUES.shape, dtype=bool))
    assert_allclose(DESIGN @ START.model.mean().ravel(), mean, atol=1e-8)
    assert_allclose(complete_variance(), variance, rtol=1e-5)
    assert START.model.negative_log_evidence(SPECTRUM) == pytest.approx(negative_log_evidence)


def test_a_filling_without_noise_does_not_make_the_noise_beside_it_look_like_signal():
    nodes = np.linspace(-1, 1, 300)
    values = np.random.default_rng(0).normal(0, 0.01, (300, 300)) * (nodes[:, None] < 0)
    assert max(analyse(values, (nodes, nodes), 0.0, None).degrees) > 50
    assert max(analyse(values, (nodes, nodes), 0.0, None, noisy=0.5).degrees) < 5


def test_the_gradient_of_the_likelihood():
    everywhere, slopes = np.ones(VALUES.shape, dtype=bool), []
    for nudge in 1e-3 * np.eye(8):
        up, down = (
            dense(at(np.split(np.concatenate(THETAS) + s, [5]), THETAS).roots, everywhere)[2]
            for s in (nudge, -nudge)
        )
        slopes.append((up - down) / 2e-3)
    assert_allclose(_tuning._score(START, FAMILIES, SPECTRUM)[0][:-1], slopes, rtol=0.01, atol=0.01)


@pytest.mark.parametrize(
    ("missing", "factorised"),
    [(MISSING, 1600), (MISSING, 12), (MISSING & np.eye(13, 9, 1, bool), 0)],
)
def test_the_posterior_with_gaps_whatever_the_preconditioner_holds(
    monkeypatch, missing, factorised
):
    monkeypatch.setattr(_solver, "_DENSE", factorised)
    mean, variance, _ = dense(START.roots, ~missing)
    solver = _solver.Solver(
        START.model, SPECTRUM.frames, Samples(VALUES, NODES, 0.0).without(missing)
    )
    assert solver.slight == (not factorised)
    assert np.all(abs(DESIGN @ solver.mean().ravel() - mean) < 0.1 * np.sqrt(variance))
    draws = solver.errors(800, np.random.default_rng(2))[1].reshape(800, -1) @ DESIGN.T
    # A variance from 800 draws has a standard error of 5%.
    assert_allclose(complete_variance() + (draws**2).mean(axis=0), variance, rtol=0.2)
