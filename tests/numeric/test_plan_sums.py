"""The two facts that the planner's tails rest on, in exact arithmetic."""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from legdiff._planning._digits import upward
from legdiff._planning._problem import MAX_ORDER
from legdiff._planning._sums import BasisNorms, PartialSums, Remainders


def squared_norm(r, metric):
    """|phi_k^(r)|^2 as a polynomial in k - r."""
    k = fmpq_poly([r, 1])
    at_one = [fmpq_poly([1])]
    for m in range(2 * r):
        at_one.append(at_one[-1] * (k - m) * (k + m + 1) / (2 * m + 2))
    if metric == "C":
        return (k + fmpq(1, 2)) * at_one[r] ** 2
    return (2 * k + 1) * sum((-1) ** i * at_one[r - 1 - i] * at_one[r + i] for i in range(r))


@pytest.mark.parametrize("metric", ["C", "L2"])
def test_the_envelope_is_sharp_and_holds_for_every_k_past_the_table(metric):
    for r in range(1, MAX_ORDER + 1):
        sizes, square = BasisNorms(r, metric), squared_norm(r, metric)
        constant = fmpq(*sizes.squared_constant.as_integer_ratio())
        gap = constant * fmpq_poly([r + 1, 1]) ** int(2 * sizes.growth) - square
        assert gap.degree() < square.degree()
        assert min(square.coeffs()) >= 0  # so a block's last row has its largest norm
        assert min(gap(fmpq_poly([4096, 1])).coeffs()) >= 0


@pytest.mark.parametrize("r", [1, 2, 3, 7, MAX_ORDER])
def test_sizes_are_the_norms_of_the_derivatives(r):
    for k in (r, r + 1, r + 2, 2 * r + 1, 150):
        derivative = fmpq_poly.legendre_p(k)
        for _ in range(r):
            derivative = derivative.derivative()
        integral = (derivative**2).integral()
        for metric, exact in (("C", derivative(1) ** 2), ("L2", integral(1) - integral(-1))):
            square = exact * fmpq(2 * k + 1, 2)
            assert squared_norm(r, metric)(k - r) == square
            logarithm = (math.log(int(square.p)) - math.log(int(square.q))) / 2
            assert BasisNorms(r, metric)(np.array([k]))[0] == pytest.approx(logarithm, abs=1e-11)


@pytest.mark.parametrize("metric", ["C", "L2"])
@pytest.mark.parametrize("r", [1, 4, MAX_ORDER])
@pytest.mark.parametrize("q", [1, 3])
def test_integrals_exceed_the_sums_by_about_one_percent_at_most(metric, r, q):
    sizes = BasisNorms(r, metric)
    mu, k = sizes.growth + 12, np.arange(r, 100_000)
    logs, step = q * sizes(k), sizes.stride
    for at in (r + 1, 4000, 4096 + 257 * r, 18_001):
        head = np.logaddexp.reduce(logs[at - r :: -step]) / q
        tail = np.logaddexp.reduce((logs - q * float(mu) * np.log(k))[at - r :: step]) / q
        place, inverse = np.array([at]), Fraction(1, q)
        assert -1e-9 < PartialSums(sizes, inverse)(place)[at % step, 0] - head < 0.011
        assert -1e-9 < Remainders(sizes, mu, inverse)(place)[at % step, 0] - tail < 0.011


@given(st.floats(min_value=1e-300, max_value=1e300))
def test_a_printed_bound_is_rounded_up(bound):
    assert bound <= Fraction(upward(bound)) <= Fraction(1001, 1000) * Fraction(bound)
