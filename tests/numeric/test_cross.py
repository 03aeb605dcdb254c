from fractions import Fraction

import numpy as np
import pytest

from legdiff import HyperbolicCross, InputError
from legdiff._cross import least_n


@pytest.mark.parametrize(
    ("n", "gamma", "index"),
    [(125, 3, (1, 5)), (32, 4 / 3, (2, 8)), (2048, 1.1, (1, 1024)), (10**12, "3/2", (1, 10**8))],
)
def test_index_on_the_edge_is_inside(n, gamma, index):
    assert index in HyperbolicCross(n, gamma, (1, 0))
    assert index not in HyperbolicCross(n - 1, gamma, (1, 0))


@pytest.mark.parametrize(("sign", "inside"), [(-1, True), (1, False)])
def test_gamma_closer_to_the_edge_than_floats_can_tell(sign, inside):
    cross = HyperbolicCross(125, 3 + Fraction(sign, 10**60), (1, 0))
    assert ((1, 5) in cross) is inside
    assert cross.shape == (126, 5 + inside)


def test_size_of_a_huge_cross_is_counted_without_listing_it():
    # The divisor summatory function at 10^9, and the column j = 0.
    assert len(HyperbolicCross(10**9, 1, (1, 0))) == 20_877_697_634 + 10**9


def test_huge_gamma_leaves_two_columns():
    assert HyperbolicCross(10, 10**400).shape == (11, 2)
    assert len(HyperbolicCross(10**12, 39, (1, 0))) == 2 * 10**12 + 1


@pytest.mark.parametrize("stranger", [(2.5, 1), (-2, 0), "ab", None, (2, 0, 0), (10**400, 2)])
def test_what_is_no_index_is_outside(stranger):
    assert stranger not in HyperbolicCross(10)


@pytest.mark.parametrize("gamma", [Fraction(2, 3), Fraction(1, 3), Fraction(99, 100)])
def test_gamma_below_one_exchanges_the_axes_of_a_mixed_order(gamma):
    cross, (q, p) = HyperbolicCross(81, gamma, (3, 2)), gamma.as_integer_ratio()
    right = {(k, j) for k in range(3, 90) for j in range(2, 90) if k**p * j**q <= 81**q}
    assert set(cross) == set(zip(*cross.indices(), strict=True)) == right
    assert {(k, j) for k in range(90) for j in range(90) if (k, j) in cross} == right
    assert (len(cross), cross.shape) == (len(right), tuple(np.max([*right], axis=0) + 1))


@pytest.mark.parametrize("order", [(1, 1), (5, 2), (2, 9), (4, 0), (0, 4)])
@pytest.mark.parametrize("gamma", [1, 1.5, 3, 11.3, 1 / 3, 0.7])
def test_least_n_is_the_first_with_a_cross(order, gamma):
    gamma = gamma if min(order) else max(gamma, 1)
    n = least_n(gamma, order)
    assert order in HyperbolicCross(n, gamma, order)
    with pytest.raises(InputError, match=r"no index|at least 1"):
        HyperbolicCross(n - 1, gamma, order)


def test_equal_crosses_are_equal():
    assert {HyperbolicCross(9, 1.5)} == {HyperbolicCross(9, Fraction(3, 2), [2, 0])}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((10, 0.5), "gamma >= 1"),
        ((10, 0, (1, 1)), "gamma > 0"),
        ((10, float("nan")), "finite"),
        ((10, "1e999999999"), "finite"),
        ((3, 1, (4, 0)), "Raise n"),
        ((3, 1, (2, 2)), "Raise n"),
        ((10, 1, 2), "pair"),
        ((10**13,), "limit"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        HyperbolicCross(*arguments)
