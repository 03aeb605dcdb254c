from fractions import Fraction

import pytest
import sympy as sp

from legdiff_verify._errors import RefusalError
from legdiff_verify.symbolic import least_constant, phi
from legdiff_verify.symbolic._legendre import nested_sum

x = sp.Symbol("x")


@pytest.mark.parametrize(("k", "order"), [(0, 0), (1, 2), (5, 0), (8, 3), (21, 1)])
def test_rodrigues_formula_gives_sympys_polynomials(k, order):
    expected = sp.sqrt(k + sp.S.Half) * sp.legendre(k, x).diff(x, order)
    assert sp.expand(phi(k, order=order) - expected) == 0


def test_values_at_rational_points_are_exact():
    assert phi(86, 1, order=1) == 3741 * sp.sqrt(sp.Rational(173, 2))
    assert phi(2, Fraction(1, 3)) == -sp.sqrt(10) / 6


@pytest.mark.parametrize("arguments", [(-1,), (2.5,), (10**6,), (2, 0.5), (2, "x")])
def test_phi_refuses_what_is_not_exact_or_too_large(arguments):
    with pytest.raises(RefusalError):
        phi(*arguments)


@pytest.mark.parametrize("r", [1, 2, 3, 4, 5, 6])
def test_the_least_constant_is_the_largest_quotient_of_the_nested_sums(r):
    value, k, l = least_constant(r)
    quotients = (nested_sum(i, j, r) / i ** (2 * r - 2) for i in range(r, 30) for j in range(4))
    assert max(quotients) == value == nested_sum(k, l, r) / k ** (2 * r - 2)


@pytest.mark.parametrize("r", [0, 1000, 2.5])
def test_the_least_constant_refuses_other_orders(r):
    with pytest.raises(RefusalError, match="from 1 to"):
        least_constant(r)
