import math
from decimal import Context, Decimal
from fractions import Fraction

import flint
import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from legdiff_verify import reference
from legdiff_verify._errors import RefusalError
from legdiff_verify.reference import _legendre, _nodes, _polynomials, _rules
from legdiff_verify.reference._rounding import DecimalRounding


def rounded(value, digits):
    """Correct rounding of a fraction, by the standard library."""
    return Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator))


def from_power_basis(k, x, order):
    polynomial = flint.fmpq_poly.legendre_p(k)
    for _ in range(order):
        polynomial = polynomial.derivative()
    value = polynomial(flint.fmpq(x.numerator, x.denominator))
    return Fraction(int(value.p), int(value.q))


def test_values_on_which_other_libraries_have_failed():
    node, weight = reference.gauss_node(500, -1, digits=20)
    assert node.value == "0.99998845675221295665"
    assert Decimal(weight.value).quantize(Decimal("1e-21")) == Decimal("2.9623644485482837e-5")
    assert reference.P(80, "4/5", digits=17).value == "0.084087303377028722"
    assert reference.P(86, 1, order=1).value == "3741"
    assert reference.P(3, -1, order=2).value == "-15"
    assert reference.P(10, 0, order=1) == reference.Value("0", "0", certified=True)


@given(st.integers(-(10**6), 10**6), st.integers(-30, 30), st.integers(1, 8))
def test_exact_values_round_to_nearest_with_ties_to_even(whole, exponent, digits):
    for value in (Fraction(10 * whole + 5), Fraction(whole, 7), Fraction(10**digits * 10 - 1)):
        value *= Fraction(10) ** exponent
        assert Decimal(DecimalRounding(digits).exact(value).value) == rounded(value, digits)


@pytest.mark.parametrize(
    ("ball", "text"),
    [
        ("0.125 +/- 1e-30", None),
        ("0.12500001 +/- 1e-30", "0.13"),
        ("1 +/- 1e-30", "1.0"),
        ("-996e7 +/- 1e-30", "-1.0e+10"),
        ("0 +/- 1e-30", None),
        ("nan", None),
    ],
)
def test_a_ball_gives_digits_only_if_all_of_it_rounds_alike(ball, text):
    with flint.ctx.workprec(200):
        assert str(DecimalRounding(2).of_ball(flint.arb(ball))) == str(text)


_POINTS = (
    st.fractions(-2, 2, max_denominator=10**6)
    | st.builds(lambda n, s: s + Fraction(1, 10**n), st.integers(1, 40), st.integers(-1, 1))
    | st.integers(-1, 1).map(Fraction)
)


@given(st.integers(0, 40) | st.integers(1500, 2500), _POINTS, st.integers(0, 6), st.integers(1, 60))
def test_every_digit_is_that_of_the_exact_value(k, x, order, digits):
    found = reference.P(k, x, order=order, digits=digits)
    assert Decimal(found.value) == rounded(from_power_basis(k, x, order), digits)
    assert found.certified


def test_phi_has_its_exact_form_and_converts():
    found = reference.phi(2, "1/2", digits=40)
    assert found.exact == "-sqrt(10)/16"
    assert float(found) == -math.sqrt(10) / 16
    with mpmath.workdps(40):
        assert abs(mpmath.mpf(found) + mpmath.sqrt(10) / 16) < 1e-39


def test_degree_a_million_obeys_the_differential_equation():
    k, x = 10**6, Fraction(3, 10)
    p, dp, ddp = (Fraction(reference.P(k, x, order=r, digits=40).value) for r in range(3))
    assert abs((1 - x * x) * ddp - 2 * x * dp + k * (k + 1) * p) < abs(ddp) / 10**38


def test_a_float_is_its_binary_value_and_text_its_decimal_one():
    assert reference.P(1, "0.1").value == "0.1"
    assert reference.P(1, 0.1, digits=20).value == "0.10000000000000000555"


@pytest.mark.parametrize("n", [1, 2, 5, 64])
def test_a_rule_ascends_and_is_exact_to_its_degree(n):
    nodes, weights = ([Fraction(v.value) for v in column] for column in reference.gauss(n))
    assert nodes == sorted(set(nodes))
    for power in {0, 2 * n - 2}:
        total = sum(w * x**power for x, w in zip(nodes, weights, strict=True))
        assert abs(total * (power + 1) / 2 - 1) < Fraction(n, 10**28)


def test_a_node_of_a_huge_rule_is_a_root_in_the_right_place():
    n, index = 100_001, 70_000
    node = Fraction(reference.gauss_node(n, index)[0].value)
    step = Fraction(1, 2 * 10**30)
    assert float(reference.P(n, node - step)) * float(reference.P(n, node + step)) < 0
    assert round(math.acos(-node) * (n + 0.5) / math.pi - 0.75) == index


def test_no_value_is_given_when_the_two_routes_disagree(monkeypatch):
    honest = _legendre.estimate_legendre
    monkeypatch.setattr(_polynomials, "estimate_legendre", lambda *_: mpmath.mpf(1))
    monkeypatch.setattr(_nodes, "estimate_legendre", lambda *a: honest(*a) * (1 + 1e-15))
    monkeypatch.setattr(_rules, "node", _nodes.node.__wrapped__)
    with pytest.raises(RefusalError, match="disagree"):
        reference.P(3000, "0.3")
    with pytest.raises(RefusalError, match="disagree"):
        reference.gauss_node(4, -1)


@pytest.mark.parametrize(
    ("look_up", "cause"),
    [
        (lambda: reference.P(3, math.nan), "finite"),
        (lambda: reference.P(3, math.inf), "finite"),
        (lambda: reference.P(2.5, 0), "whole number"),
        (lambda: reference.P(10**6 + 1, 0), "1,000,000"),
        (lambda: reference.P(10**6, 1, order=10_001), "10,000"),
        (lambda: reference.P(3, 0, digits=1001), "1,000"),
        (lambda: reference.gauss(0), "from 1"),
        (lambda: reference.gauss(10**6), "single nodes"),
        (lambda: reference.gauss_node(5, 5), "index"),
    ],
)
def test_bad_arguments_are_refused(look_up, cause):
    with pytest.raises(RefusalError, match=cause):
        look_up()
