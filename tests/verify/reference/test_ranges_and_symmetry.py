"""The two shortcuts on which a certificate rests, on formulas drawn at random."""

import time

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from legdiff_verify.reference._integrand._evaluation import BALLS, evaluate
from legdiff_verify.reference._integrand._quotients import quotient
from legdiff_verify.reference._integrand._reading import read
from legdiff_verify.reference._integrand._symmetry import symmetric_integral
from legdiff_verify.reference._numbers import to_ball
from legdiff_verify.reference._quadrature import _algebra
from legdiff_verify.reference._quadrature._intervals import Interval, _range_by_ends, real_range
from legdiff_verify.reference._quadrature._line import Line


def formulas(leaves, templates):
    return st.recursive(
        st.sampled_from(leaves.split()),
        lambda inner: st.builds(str.format, st.sampled_from(templates.split()), inner, inner),
        max_leaves=6,
    )


_WILD = formulas(
    "x 1/x (1-x^2) (x-0.3)^3 -2/x^2 sin(3*x) abs(x) 99*x",
    "({})^2 sqrt(abs({})) cbrt({}) exp({}) asin(({})/3) tanh(9*{}) max({},1/3) 1/(3+{}) "
    "floor(2*{}) erf({}) erfc({}) atan({}) sinh({}) cosh({}) cos({}) log({}) ({}-({})) ({})*({})",
)


@given(_WILD, st.integers(-8, 7), st.integers(1, 8))
def test_a_range_holds_the_values_inside_it(text, start, width):
    formula = read(text)
    side = Interval(flint.fmpq(start, 8), flint.fmpq(min(start + width, 8), 8))
    ball, ends = real_range(formula, (side,)), _range_by_ends(formula, (side,))
    for share in (1, 97, 311, 503, 787, 1008):
        with flint.ctx.workprec(200):
            x = flint.arb(side.at(flint.fmpq(share, 1009)).low)
            value = evaluate(formula, BALLS, x, x)
        assert not (ball.is_finite() and value.is_finite()) or ball.overlaps(value)
        assert not value < ends.low
        assert not value > ends.high


_ANALYTIC = formulas(
    "x -x x/2 x^2 1 pi pi/3 -pi*x/2 (x+1) (x+pi/2)",
    "exp(({})/4) 2^(({})/4) sin({}) cos({}) tanh({}) sinh(({})/4) erfc({}) atan(exp(({})/4)) "
    "1/(1+exp(({})/4)) log(1+exp(({})/4)) log({0}+sqrt(1+({0})^2)) ({}+{}) ({})*({})",
)


@given(_ANALYTIC, st.integers(0, 4))
def test_what_symmetry_gives_is_the_integral(text, k):
    formula = read(text)
    if (
        exact := symmetric_integral(formula, (k,), analytic=True)
    ) is not None and formula.op != "poly":
        with flint.ctx.workprec(100):
            (ball,) = Line(formula).enclose([(k,)], 40)
            assert ball.overlaps(to_ball(exact))


@pytest.mark.parametrize(
    ("text", "k"),
    [
        ("1/(1 + exp(-x)) + 1e-99*x^2", 2),
        ("1/(1 + 1e-99 + exp(-x))", 2),
        ("log(1 + exp(x))", 1),
        ("atan(exp(x))", 0),
        ("atan(x) + atan(1/x)", 1),  # its derivative is zero, but it jumps
        ("sqrt(x^2*exp(x)^2)/exp(x) - x", 2),
        ("asin(sin(3*x)) - 3*x", 3),
        ("sin(x)^2 + cosh(x)^2", 2),
    ],
)
def test_what_is_only_nearly_a_symmetry_gives_no_zero(text, k):
    assert Line(read(text)).exact((k,)) != 0


def test_a_quotient_that_would_be_huge_is_not_formed():
    assert quotient(read("(exp(x) + sin(x) + log(2 + x) + erf(x) + x)^60")) is None
    assert quotient(read("exp(x) + exp(1e9*x)")) is None


def test_sympy_is_stopped_when_its_time_is_up(monkeypatch):
    def endless():
        while True:
            time.process_time()

    monkeypatch.setattr(_algebra, "_SECONDS", 0.01)
    assert _algebra._briefly(endless) is None
