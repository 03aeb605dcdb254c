"""On noisy data the fit is accurate, knows the noise, and has error bars that hold."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from legdiff import differentiate

pytestmark = pytest.mark.filterwarnings("error::legdiff.FitWarning")

x, y = np.linspace(-1, 1, 57), np.linspace(-1, 1, 45)
X, Y = np.meshgrid(x, y, indexing="ij")
RUNGE = 1 / (1 + 4 * X**2 + 3 * Y**2)
RUNGE_X = -8 * X * RUNGE**2


def noisy(field, level=1e-3, seed=0):
    return field + level * np.random.default_rng(seed).standard_normal(field.shape)


def rms(array):
    return np.sqrt(np.mean(array**2))


@pytest.fixture(scope="module")
def fit():
    return differentiate(noisy(RUNGE), x, y)


def test_the_error_bars_hold_at_the_ends():
    t = np.linspace(-1, 1, 41)
    result = differentiate(noisy(np.outer(np.sin(t), np.ones(41))), t, t)
    assert np.all(abs(result.values - np.cos(t)[:, None]) <= 3 * result.std)
    assert 2 * result.std[20, 20] < result.std[0, 20] < 0.01


def test_the_noise_is_found(fit):
    # Four standard errors of a standard deviation from this many samples.
    assert fit.noise == pytest.approx(1e-3, rel=4 / np.sqrt(2 * X.size))


def test_the_error_bars_are_neither_narrow_nor_wide():
    results = [differentiate(noisy(RUNGE, seed=seed), x, y) for seed in range(4)]
    assert 0.6 < rms(np.array([(r.values - RUNGE_X) / r.std for r in results])) < 1.2


def test_it_beats_finite_differences_tenfold(fit):
    plain = np.gradient(noisy(RUNGE), x, axis=0, edge_order=2)
    assert rms(fit.values - RUNGE_X) < rms(plain - RUNGE_X) / 10


def test_one_fit_serves_every_order_through_its_series(fit):
    mixed = fit.derivative((1, 1))
    assert_array_equal(mixed.values, differentiate(noisy(RUNGE), x, y, (1, 1)).values)
    assert_allclose(fit.series.derivative((1, 1)).grid(x, y), mixed.values)
    assert_allclose(fit.series(0.25, -0.5), 0.5, atol=1e-3)
    assert fit.series.coefficients.shape == (fit.degrees[0] + 1, fit.degrees[1] + 1)


@pytest.mark.parametrize(("factor", "offset", "unit"), [(1e-200, 0, 1e-50), (1e200, 1e206, 1e3)])
def test_units_and_offsets_change_nothing(fit, factor, offset, unit):
    result = differentiate(noisy(RUNGE) * factor + offset, x * unit, y)
    assert np.all(abs(result.values * unit / factor - fit.values) < 0.2 * fit.std)
    assert_allclose(result.std * unit / factor, fit.std, rtol=0.1)


def test_mirrored_noise_is_not_taken_for_clean_data():
    half = noisy(RUNGE)[:28]
    assert differentiate(np.vstack([half, half[::-1]])).noise > 5e-4


def test_a_given_noise_level_is_used(fit):
    result = differentiate(noisy(RUNGE), x, y, noise=2e-3)
    assert result.noise == 2e-3
    assert 1.5 < np.median(result.std / fit.std) < 2.2


def test_a_front_gets_the_degree_that_it_needs():
    t = np.linspace(-1, 1, 161)
    front = np.tanh(18 * (t[:, None] - 0.1 * y))
    result = differentiate(noisy(front, 1e-4), t, y)
    assert result.degrees[0] > 100
    assert rms(result.values - 18 * (1 - front**2)) < 1e-3 * rms(18 * (1 - front**2))


def test_a_noisy_polynomial_is_fitted_as_well_as_by_one_who_knows_its_terms():
    values = noisy(X**4 + X**2 * Y**2 + Y**4)
    terms = [(a, b) for a in range(5) for b in range(5 - a)]
    design = np.column_stack([(X**a * Y**b).ravel() for a, b in terms])
    spread = 4e-3 * np.sqrt(np.linalg.inv(design.T @ design).diagonal()[terms.index((2, 2))])
    assert rms(differentiate(values, x, y, (2, 2)).values - 4) < 3 * spread


def test_a_sharp_profile_in_x_lets_no_noise_into_a_mixed_derivative():
    plain, sharp = (
        differentiate(noisy(height * np.tanh(6 * X) + X * Y**2), x, y, (1, 1)) for height in (0, 1)
    )
    assert rms(sharp.values - 2 * Y) < 2 * rms(plain.values - 2 * Y)


def test_a_product_of_two_functions_is_fitted_with_few_parameters():
    field = np.sin(7 * X + 1) * np.cos(6 * Y)
    error = differentiate(noisy(field), x, y, (0, 0)).values - field
    # Each free parameter lets in one noise variance, and the degrees alone would allow about 200.
    assert (error**2).sum() < 90 * 1e-3**2


def test_a_graded_axis_resolves_the_layer_that_it_was_graded_for():
    t = np.geomspace(0.01, 1, 50)
    result = differentiate(noisy(np.outer(np.log(t), np.cos(y))), t, y)
    assert_allclose(result.values, np.outer(1 / t, np.cos(y)), rtol=0.05)


GAPS = {
    "scattered": np.random.default_rng(1).random(X.shape) < 0.5,
    "hole": (X - 0.4) ** 2 + (Y + 0.3) ** 2 < 0.16,
    "half": X + 0.5 * np.sin(3 * Y) > 0.1,
}


@pytest.mark.parametrize("name", GAPS)
def test_the_error_bars_widen_in_gaps_and_hold_there(fit, name):
    gaps = GAPS[name]
    result = differentiate(np.where(gaps, np.nan, noisy(RUNGE)), x, y)
    assert np.mean((abs(result.values - RUNGE_X) <= 2 * result.std)[gaps]) > 0.8
    assert np.median((result.std / fit.std)[gaps]) > 1.2
    assert rms((result.values - RUNGE_X)[~gaps]) < 3 * rms(fit.values - RUNGE_X)


def test_masked_entries_are_missing_whatever_they_hold_and_the_input_is_untouched():
    gaps = GAPS["hole"]
    masked = np.ma.array(np.where(gaps, -9999, noisy(X * Y)), mask=gaps)
    plain = masked.filled(np.nan)
    first, second = differentiate(masked, x, y), differentiate(plain, x, y)
    assert_array_equal(first.values, second.values)
    assert_array_equal(first.std, second.std)
    assert_array_equal(plain, masked.filled(np.nan))
