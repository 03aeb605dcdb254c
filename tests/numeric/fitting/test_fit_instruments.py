"""Noise as instruments make it is found and allowed for, and real detail is left alone."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import toeplitz
from scipy.signal import convolve2d

from legdiff import FitWarning, NoiseModel, differentiate
from legdiff._fitting._covariance import LAGS, Covariance

pytestmark = pytest.mark.filterwarnings("error")

x, y = np.linspace(-1, 1, 56), np.linspace(-1, 1, 48)
X, Y = np.meshgrid(x, y, indexing="ij")
FIELD, SLOPE = np.sin(3 * X + Y**2), 3 * np.cos(3 * X + Y**2)
WHITE = np.random.default_rng(0).standard_normal(X.shape)
LEVEL = 0.01 * 10 ** ((X + Y) / 4)
BAD = np.random.default_rng(1).random(X.shape) < 0.04
SPIKES = BAD * np.sign(WHITE) * 10 ** np.random.default_rng(2).uniform(-0.7, 3, X.shape)


def averaged(in_x, in_y):
    kernel = np.outer(in_x, in_y)
    pixels = np.random.default_rng(3).standard_normal(np.add(X.shape, kernel.shape) - 1)
    return convolve2d(pixels, kernel / np.linalg.norm(kernel), "valid")


BOXES = averaged([1] * 4, [1] * 4)


def error(result, exact=SLOPE):
    return np.linalg.norm(result.values - exact) / np.linalg.norm(exact)


def coverage(result, exact=SLOPE):
    return np.mean(abs(result.values - exact) <= 2 * result.std)


@pytest.fixture(scope="module")
def plain():
    return differentiate(FIELD + 0.01 * WHITE, x, y)


def test_white_noise_has_nothing_to_report(plain):
    assert vars(plain.noise_model) == vars(NoiseModel())
    assert plain.notes == ()
    assert not plain.outliers.any()


@pytest.mark.parametrize(
    ("noise", "correlation", "gaps"),
    [
        (averaged([1, 1], [1, 1]), (1 / 2, 1 / 2), 0),
        (averaged([1, 2, 1], [1]), (2 / 3, 0), 0),
        (0.8 * BOXES + 0.6 * WHITE, (0.48, 0.48), 0),
        (BOXES, (3 / 4, 3 / 4), 0.2),
    ],
)
def test_overlapping_windows_are_found_and_not_differentiated(plain, noise, correlation, gaps):
    missing = np.random.default_rng(4).random(X.shape) < gaps
    result = differentiate(np.where(missing, np.nan, FIELD + 0.01 * noise), x, y)
    assert result.noise_model.correlation == pytest.approx(correlation, abs=0.08)
    assert result.noise == pytest.approx(0.01, rel=0.12)
    assert "correlated" in result.notes[0]
    # As for white noise with as few independent samples, and half as much again for chance.
    assert (
        error(result) < 1.5 * error(plain) * np.prod(result.noise_model.correlation_length) ** 0.5
    )
    assert coverage(result) > 0.85


def test_a_given_level_is_that_of_one_sample_under_correlation_too():
    found, given = (differentiate(FIELD + 0.01 * BOXES, x, y, noise=s) for s in (None, 0.01))
    assert np.median(given.std / found.std) == pytest.approx(1, abs=0.15)


def test_the_covariance_is_what_it_draws_and_what_it_gives_along_any_modes():
    rho = np.maximum(1 - np.arange(LAGS) / 3, 0), np.maximum(1 - np.arange(LAGS) / 2, 0)
    covariance, generator = Covariance(rho, 0.2, (5, 4)), np.random.default_rng(0)
    dense = 0.8 * np.kron(toeplitz(rho[0][:5]), toeplitz(rho[1][:4])) + 0.2 * np.eye(20)
    draws = np.array([covariance.draw(generator).ravel() for _ in range(3000)])
    assert_allclose(np.cov(draws.T), dense, atol=0.1)  # Four standard errors.
    left, right = (np.linalg.qr(generator.standard_normal((n, n)))[0] for n in (5, 4))
    modes = np.kron(left, right)
    assert_allclose(covariance.colour(left, right).ravel(), np.diag(modes.T @ dense @ modes))


def test_turbulence_is_not_smoothed_away_as_correlated_noise():
    kx, ky = np.meshgrid(*[2 * np.pi * np.fft.fftfreq(128)] * 2, indexing="ij")
    k = np.hypot(kx, ky) + (kx**2 + ky**2 == 0) * 1e9
    spectrum = np.fft.fft2(np.random.default_rng(0).standard_normal(k.shape))
    spectrum *= k ** (-4 / 3) * np.exp(-(k**2))
    field, slope = (np.fft.ifft2(s).real[:56, :48] for s in (spectrum, 1j * kx * spectrum))
    values = field + 0.01 * field.std() * WHITE
    with warnings.catch_warnings(action="ignore", category=FitWarning):
        result = differentiate(values)
    assert result.noise_model.correlation == (0, 0)
    assert error(result, slope) < np.linalg.norm(np.gradient(values)[0] - slope) / np.linalg.norm(
        slope
    )


def test_where_noise_and_detail_cannot_be_told_apart_the_bars_widen_and_it_is_said():
    t = np.linspace(-1, 1, 128)
    noise = np.convolve(np.random.default_rng(0).standard_normal(132), [1, 3, 4, 3, 1], "valid")
    with pytest.warns(FitWarning) as caught:
        result = differentiate((np.sin(3 * t) + 0.002 * noise)[:, None], t)
    assert result.noise_model.ambiguous
    assert "cannot be told apart" in str(caught[0].message)
    assert coverage(result, 3 * np.cos(3 * t)[:, None]) > 0.85


@pytest.mark.parametrize("given", [None, LEVEL])
def test_a_varying_level_weights_the_samples(given):
    result = differentiate(FIELD + LEVEL * WHITE, x, y, noise=given)
    assert np.std(np.log(result.noise_model.level / LEVEL)) < (0.2 if given is None else 1e-12)
    assert result.noise == pytest.approx(np.sqrt(np.mean(LEVEL**2)), rel=0.1)
    assert result.std[45, 38] > 2 * result.std[10, 9]
    assert coverage(result) > 0.85


def test_terraces_are_not_differentiated():
    result = differentiate(np.round(3 * FIELD) / 3 + 100, x, y)
    assert result.noise_model.step == pytest.approx(1 / 3)
    assert error(result) < 0.1  # Finite differences have 1.2.
    assert coverage(result) > 0.85


def test_rounding_does_not_hide_correlated_noise():
    values = FIELD + 0.015 * BOXES
    result = differentiate(np.round(20 * values) / 20, x, y)
    assert min(result.noise_model.correlation) > 0.25
    assert error(result) < 2 * error(differentiate(values, x, y))
    assert coverage(result) > 0.85


def test_outliers_are_set_aside_and_named_in_the_users_order(plain):
    values, bad = FIELD + 0.01 * WHITE + SPIKES, BAD.copy()
    values[0, 0], values[30:33, 20:23] = -1e300, 5
    bad[0, 0] = bad[30:33, 20:23] = True
    result = differentiate(values[::-1], x[::-1], y)
    assert_array_equal(result.outliers, bad[::-1])
    assert result.notes == (f"{bad.sum()} of 2,688 samples were set aside as outliers.",)
    assert error(result, SLOPE[::-1]) < 2 * error(plain)


def test_clean_data_stays_exact_beside_outliers():
    assert_allclose(differentiate(X**2 * Y + SPIKES, x, y).values, 2 * X * Y, atol=1e-12)


@pytest.mark.parametrize(
    "feature",
    [np.exp(-((X - x[20]) ** 2 + (Y - y[30]) ** 2) / 0.003), np.tanh(30 * (X + Y / 2))],
    ids=["a peak one sample wide", "a front"],
)
def test_a_true_feature_is_no_outlier(feature):
    with pytest.warns(FitWarning, match="not resolved"):
        assert not differentiate(FIELD + feature + 0.01 * WHITE, x, y).outliers.any()


def test_a_field_that_steepens_into_a_corner_keeps_its_corner():
    assert not differentiate((3.3 + 2 * X + Y) ** -2 + 1e-3 * WHITE, x, y).outliers.any()


def test_progress_rises_to_one():
    calls = []
    differentiate(np.where(BAD, np.nan, X + 0.01 * WHITE), progress=lambda *a: calls.append(a))
    fractions = [fraction for fraction, _ in calls]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert len({stage for _, stage in calls}) > 3
