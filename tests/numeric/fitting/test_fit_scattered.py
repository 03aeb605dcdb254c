"""Scattered samples are fitted where they lie."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from legdiff import InputError, basis, differentiate
from legdiff._fitting._gram import Gram
from legdiff._fitting._samples import Scattered

pytestmark = pytest.mark.filterwarnings("error")

x, y = np.random.default_rng(0).uniform((0, -1), (2, 1), (900, 2)).T
WHITE = np.random.default_rng(1).standard_normal(900)
FIELD, SLOPE = np.sin(2 * x + y**2), 2 * np.cos(2 * x + y**2)


def test_the_gram_matrix_from_moments_is_that_of_the_points():
    samples = Scattered.of(np.where(y > 0.5, np.nan, FIELD), (x - 1, y), 0.0)
    series = [np.random.default_rng(0).standard_normal(shape) for shape in ((7, 4), (5, 3))]
    left, right = basis(6, x - 1) @ series[0], basis(4, y) @ series[1]
    weights = np.arange(12.0).reshape(4, 3)
    at_points = samples.precisions() * np.einsum("ik,kj,ij->i", left, weights, right)
    assert_allclose(Gram.of(samples, [], series).times(weights), (left.T * at_points) @ right)


def test_the_derivative_its_bars_and_the_outliers_are_at_the_points():
    bad, missing = np.arange(900) % 40 == 0, np.arange(900) % 40 == 1
    result = differentiate(np.where(missing, np.nan, FIELD + 0.01 * WHITE + bad), x, y)
    assert_array_equal(result.outliers, bad)
    assert result.noise == pytest.approx(0.01, rel=0.1)
    assert np.linalg.norm(result.values - SLOPE) < 0.02 * np.linalg.norm(SLOPE)
    assert 0.4 < np.sqrt(np.mean(((result.values - SLOPE) / result.std) ** 2)) < 1.3
    assert result.series(1.0, 0.0) == pytest.approx(np.sin(2), abs=0.005)


def test_a_polynomial_is_exact_even_where_points_repeat():
    a, b = np.tile(x[:40], 2), np.tile(y[:40], 2)
    assert_allclose(differentiate(a**3 * b, a, b, (2, 1)).values, 6 * a, atol=1e-10)


def test_points_that_make_a_grid_are_fitted_as_one():
    t, order = np.linspace(0, 1, 30), np.random.default_rng(0).permutation(900)
    a, b = np.meshgrid(t, t, indexing="ij")
    values = a * b + 0.01 * WHITE.reshape(a.shape)
    listed = differentiate(*(array.ravel()[order] for array in (values, a, b)))
    assert_allclose(listed.values, differentiate(values, t, t).values.ravel()[order], atol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "options", "reason"),
    [
        ((FIELD, x, y[1:]), {}, "three non-empty vectors of one length"),
        ((FIELD, x, 0 * y), {"order": (0, 1)}, "samples at 2 values of y"),
        ((FIELD, x, y), {"method": "cross"}, "needs samples on a grid"),
        ((np.zeros(100_001),) * 3, {}, "limit of 100,000"),
    ],
)
def test_unusable_points_are_refused_with_the_cause(arguments, options, reason):
    with pytest.raises(InputError, match=reason):
        differentiate(*arguments, **options)
