import pickle

import numpy as np
import pytest
from numpy.polynomial import legendre

import legdiff
from legdiff import InputError, Series

C = np.random.default_rng(0).standard_normal((7, 5))


def test_derivative_is_in_the_domains_units():
    domain = ((0, 4), (0, 4))
    series = Series(legdiff.project(lambda x, y: x**2 * y, 3, domain=domain), domain)
    assert series.derivative((1, 1))(3, 1) == pytest.approx(6, rel=1e-13)


def test_order_is_not_capped():
    series = Series(legdiff.project(lambda x, y: x**3 * y**3, 3))
    assert series.derivative((3, 3))(0.2, -0.9) == pytest.approx(36, rel=1e-13)
    assert series.derivative((4, 10**9))(0.2, -0.9) == 0


def test_numpy_evaluates_the_converted_series_alike():
    assert legendre.legval2d(0.3, -0.7, Series(C).to_numpy()) == pytest.approx(Series(C)(0.3, -0.7))


def test_points_broadcast():
    x, y = np.linspace(-1, 1, 30), np.linspace(-1, 1, 4)
    assert Series(C)(x[:, None], y) == pytest.approx(Series(C).grid(x, y))
    assert isinstance(Series(C)(0, 0), float)
    assert Series(C).grid([], y).shape == (0, 4)


def test_nan_point_gives_nan_even_for_a_constant():
    assert np.isnan(Series([[1.0]])([np.nan, 0], 0)).tolist() == [True, False]


def test_series_cannot_be_changed_from_outside():
    given = C.copy()
    series = Series(given)
    given[0, 0] = 99
    assert np.array_equal(series.coefficients, C)
    with pytest.raises(ValueError, match="read-only"):
        series.coefficients[0, 0] = 99


def test_series_survives_pickling():
    series = legdiff.truncate(np.ones((30, 30)), (2, 0), 28)
    assert np.array_equal(pickle.loads(pickle.dumps(series)).coefficients, series.coefficients)


def test_a_degree_that_only_x_has_does_not_overflow_in_y():
    assert Series(np.eye(40, 2)).grid([0.5], [1e200]) == pytest.approx(0.75e200)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Series([1, 2]), r"c\[:, None\]"),
        (lambda: Series([[1, np.inf]]), r"\[0, 1\] is inf"),
        (lambda: Series([[1], [2, 3]]), "real numbers"),
        (lambda: Series(np.ma.masked_less(C, 0)), "finite"),
        (lambda: Series(C, ((1, 1), (0, 1))), "low < high"),
        (lambda: Series(C, (0, 1)), "two numbers"),
        (lambda: Series(C)([0, 1], [0, 1, 0]), "grid"),
        (lambda: Series(C).grid(C, C), "meshgrid"),
        (lambda: Series(C).derivative((-1, 0)), "at least 0"),
        (lambda: Series(C, ((0, 1e-200), (0, 1))).derivative((2, 0)), "range of float64"),
        (lambda: legdiff.class_norm(C, -1), "negative"),
        (lambda: legdiff.class_norm(C, 2, 0.5), "from 1"),
        (lambda: legdiff.noise(3, -1), "negative"),
        (lambda: legdiff.noise((3, 0), 1), "at least 1"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
