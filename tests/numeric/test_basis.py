import math

import numpy as np
import pytest

import legdiff


def classical(k, x, order=0):
    return legdiff.basis(k, x, order)[..., k] / math.sqrt(k + 0.5)


def test_high_degree_does_not_go_through_the_power_basis():
    assert classical(80, 0.8) == pytest.approx(0.084087303377028722, rel=2e-14, abs=0)


@pytest.mark.parametrize(("k", "x", "order", "right"), [(86, 1, 1, 3741), (3, -1, 2, -15)])
def test_derivative_at_an_end_point(k, x, order, right):
    assert classical(k, x, order) == pytest.approx(right, rel=1e-14)


def test_zeros_by_symmetry_are_exact():
    assert classical(10, 0, 1) == 0
    assert not legdiff.basis(99, np.zeros(20))[:, 1::2].any()


def test_tiny_x_keeps_relative_accuracy():
    assert classical(3, 1e-200) == pytest.approx(-1.5e-200, rel=1e-15, abs=0)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_non_finite_x_gives_nan_there_and_only_there(bad):
    x = np.r_[bad, np.linspace(-1, 1, 41)]
    table = legdiff.basis(3, x, 1)
    assert np.isnan(table[0]).all()
    assert np.array_equal(table[1:], legdiff.basis(3, x[1:], 1))


@pytest.mark.parametrize("order", [0, 3])
def test_a_value_does_not_depend_on_the_other_points(order):
    x = np.linspace(-1, 1, 700)  # enough for several slabs of degrees
    table, shuffle = legdiff.basis(800, x, order), np.random.default_rng(0).permutation(len(x))
    assert np.array_equal(legdiff.basis(800, x[shuffle], order), table[shuffle])
    assert np.array_equal(legdiff.basis(800, x[::99], order), table[::99])


def test_degrees_go_on_a_new_last_axis():
    assert legdiff.basis(4, 0.5).shape == (5,)
    assert legdiff.basis(4, np.zeros((2, 3), dtype=int)).shape == (2, 3, 5)
    assert legdiff.basis(4, []).shape == (0, 5)


def test_order_above_the_degree_gives_zeros():
    assert not legdiff.basis(3, [0.2, 1], 4).any()


def test_points_outside_the_interval():
    assert classical(3, np.array([-3.0, 2.0])) == pytest.approx([-63, 17])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((-1, 0), "degree must be at least 0"),
        ((2.5, 0), "integer"),
        ((2, 0, -1), "order"),
        ((2, 1j), "real"),
        ((2, "a"), "real numbers"),
        ((10**12, 0), "past the limit"),
        ((200, 0.3, 200), "range of float64"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(legdiff.InputError, match=cause):
        legdiff.basis(*arguments)
