"""Polynomials and clean data are differentiated nearly to rounding, on any grid."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import polynomial
from numpy.testing import assert_allclose

from legdiff import FitWarning, differentiate
from legdiff._fitting._first_guess import thinned
from legdiff._fitting._input import make_samples

pytestmark = pytest.mark.filterwarnings("error::legdiff.FitWarning")

UNEVEN = np.array([0, 1, 1.5, 3.5, 4, 6])
ELEVEN = np.arange(11.0)
LINE = np.linspace(-1, 1, 41)


def test_the_domains_scale_is_kept():
    x = np.linspace(0, 4, 5)
    assert differentiate(np.outer(x**2, x), x, x, (1, 1)).values[3, 1] == pytest.approx(6, 1e-13)


def test_the_order_is_not_capped():
    assert_allclose(differentiate(np.outer(LINE**3, LINE**3), LINE, LINE, (3, 3)).values, 36, 1e-12)


def test_missing_samples_spoil_nothing():
    values = np.outer(ELEVEN, ELEVEN)
    values[-2:, -2:] = np.nan
    assert_allclose(differentiate(values, ELEVEN, ELEVEN, (1, 1)).values, 1, 1e-12)


def test_a_descending_axis_is_answered_in_the_users_order():
    x = ELEVEN[::-1]
    result = differentiate(np.outer(x, ELEVEN), x, ELEVEN, (1, 1))
    assert_allclose(result.values, 1, 1e-13)
    assert_allclose(result.derivative((0, 1)).values[:, 0], x, atol=1e-12)


@pytest.mark.parametrize("columns", [1, 3])
def test_uneven_steps_are_not_taken_as_even(columns):
    result = differentiate(np.outer(UNEVEN**2, np.ones(columns)), UNEVEN)
    assert_allclose(result.values.T, [[0, 2, 3, 7, 8, 12]] * columns, atol=1e-13)


@pytest.mark.parametrize("dtype", [np.uint8, np.int64])
def test_integers_are_not_truncated(dtype):
    values = np.array([[0, 4, 9, 49, 64, 144]] * 2, dtype=dtype).T
    assert_allclose(differentiate(values, UNEVEN).values[:, 1], [0, 8, 12, 28, 32, 48], atol=1e-12)


@settings(max_examples=12)
@given(st.integers(0, 2**32), st.integers(2, 6), st.integers(1, 6), st.sampled_from([0, 0.3]))
def test_polynomials_are_exact_on_shuffled_uneven_axes_with_gaps(seed, in_x, in_y, share):
    generator = np.random.default_rng(seed)
    x, y = (
        generator.permutation(np.linspace(-1, 1, n) + generator.random(n) / n) for n in (19, 16)
    )
    powers = generator.standard_normal((in_x + 1, in_y + 1))
    values = polynomial.polygrid2d(x, y, powers)
    values[generator.random(values.shape) < share] = np.nan
    exact = polynomial.polygrid2d(x, y, polynomial.polyder(polynomial.polyder(powers, 2), axis=1))
    # Three derivatives of degree 6 amplify rounding by up to 1e4.
    assert_allclose(
        differentiate(values, x, y, (2, 1)).values, exact, atol=1e-10 * abs(exact).max()
    )


def test_clean_data_loses_only_what_differentiation_must():
    result = differentiate(np.sin(3 * LINE[:, None] + LINE), LINE, LINE, (2, 0))
    # A second derivative at degree 20 amplifies rounding by about 20^4.
    assert_allclose(result.values, -9 * np.sin(3 * LINE[:, None] + LINE), atol=1e-9)


def test_clean_data_is_continued_across_a_hole():
    values = np.exp(LINE[:, None] * LINE)
    exact = LINE * values
    values[15:22, 10:20] = np.nan
    assert_allclose(differentiate(values, LINE, LINE).values, exact, atol=1e-9)


@pytest.mark.parametrize("shape", ["L", "triangle"])
def test_clean_data_on_part_of_the_rectangle_keeps_its_digits(shape):
    x, y = np.meshgrid(*[np.linspace(-1, 1, 70)] * 2, indexing="ij")
    missing = (x > 0) & (y > 0) if shape == "L" else x + y > 0
    values = np.exp(x - y / 2)
    result = differentiate(np.where(missing, np.nan, values), x, y, (2, 0))
    # As on a whole grid. The normal equations would leave errors near 1e-3.
    assert_allclose(result.values[~missing], values[~missing], atol=1e-9)


@pytest.mark.parametrize(
    ("gaps", "rows"), [(np.s_[7, 9], 3000), (np.s_[::2], 8000), (np.s_[:, 30:], 3000)]
)
def test_a_polynomial_with_gaps_is_exact_on_a_large_grid(gaps, rows):
    x, y = np.linspace(0, 1, rows), np.linspace(0, 1, 100)
    values = np.outer(x**3, y**2)
    values[gaps] = np.nan
    if rows == 8000:  # The first guess then uses a part, whatever the gaps.
        samples = make_samples(values, x, y)[0]
        assert thinned(samples).count < samples.count
    assert_allclose(differentiate(values, x, y, (2, 2)).values[:, 0], 12 * x, atol=1e-9)


@pytest.mark.parametrize("taken_at_rounded_coordinates", [True, False])
def test_an_axis_far_from_zero_costs_only_its_own_rounding(taken_at_rounded_coordinates):
    x = LINE + 1e9
    t = x - 1e9 if taken_at_rounded_coordinates else LINE
    result = differentiate(np.outer(np.sin(2 * t), np.cos(LINE)), x, LINE, (2, 0))
    assert_allclose(result.values, np.outer(-4 * np.sin(2 * t), np.cos(LINE)), atol=1e-5)


def test_a_derivative_that_is_zero_raises_no_alarm():
    assert_allclose(differentiate(LINE[:, None] ** 2 + LINE**2, order=(1, 1)).values, 0, atol=1e-14)
    assert not differentiate(np.full((5, 5), 7)).values.any()


def test_the_fewest_samples_are_interpolated_and_the_user_is_told():
    with pytest.warns(FitWarning) as caught:
        result = differentiate([[0, 0], [1, 3]], order=(1, 1))
    assert "too few" in str(caught[0].message)
    assert_allclose(result.values, 2)
