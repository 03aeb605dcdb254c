"""Section 6: the two examples, and Tables 1 to 3."""

from collections.abc import Sequence
from functools import partial

import sympy as sp
from sympy.codegen.cfunctions import log10

from legdiff_verify.claims._experiments import _checks as checks
from legdiff_verify.claims._experiments._problems import EXAMPLE_1, EXAMPLE_2, Problem
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import (
    delta,
    gamma,
    highest,
    lowest,
    mu,
    norm_derivative,
    norm_F,
    norm_xi,
    ours,
    printed,
    s,
    sigma,
)
from legdiff_verify.claims.paper.printed_tables import TABLE_1, TABLE_2, TABLE_3, Column

_ERRORS = "the errors in L2 and in C of each of the three columns; float64"
_NOISE = "each of the three steps h, and p = 1, 2 and ∞, over the indices k, j ≤ n; float64"


def _about(value: sp.Expr, exponent: int = 0) -> sp.Basic:
    """The power of ten nearest to `value` is 10^exponent."""
    return sp.Abs(log10(value) - exponent) < sp.S.Half


def _norms(problem: Problem, smoothness: str) -> Trial:
    def statement(exponent: int) -> Statement:
        sizes = _about(norm_F) & _about(norm_derivative, exponent)
        return Statement(sizes, [sp.Eq(mu, sp.Rational(smoothness)), sp.Eq(s, 2)], "float64")

    check = partial(checks.check_norms, problem)
    return Trial(statement(-5), check, statement(-4), "the derivative's norm ten times larger")


def _quadrature_table(name: str, problem: Problem, columns: Sequence[Column]) -> Trial:
    def statement(shape: sp.Rational) -> Statement:
        close = sp.Abs(ours / printed - 1) <= sp.Rational(4, 100)
        return Statement(close, [sp.Eq(gamma, shape)], _ERRORS)

    check = partial(checks.check_quadrature_table, name, problem, columns)
    return Trial(statement(1), check, statement(sp.Rational(11, 10)), "γ = 1.1 in place of 1")


@claim("example-1-norms", source=["Example 1"], kind="number")
def example_1_norms() -> Trial:
    """Example 1's function has a class norm of about 1, and a derivative of about 1e-5.

    F(x, y) = f(x) f(y) / 947, where f is a polynomial of degree 8 on each side of 0, with a jump
    in its seventh derivative. We read "about" as the nearest power of ten.
    """
    return _norms(EXAMPLE_1, "5.6")


@claim("table-1", source=["Table 1"], kind="number")
def table_1() -> Trial:
    """Example 1 with random noise gives the errors of Table 1.

    The paper adds δ times a standard normal number to each coefficient, and gives no seed. We ask
    only that each printed error lie within the spread of many draws. γ and the measure of the
    error are those that reproduce Tables 2 and 3.
    """

    def statement(deviation: sp.Expr) -> Statement:
        inside = (lowest <= printed) & (printed <= highest)
        return Statement(inside, [sp.Eq(sigma, deviation), sp.Eq(gamma, 1)], _ERRORS)

    check = partial(checks.check_random_table, EXAMPLE_1, TABLE_1)
    return Trial(statement(delta), check, statement(100 * delta), "a hundred times the noise")


@claim("table-2", source=["Table 2"], kind="number")
def table_2() -> Trial:
    """Example 1 with the trapezoid rule gives the errors of Table 2.

    The paper gives neither γ nor how it measured errors. We take the reading that fits its
    figures: γ = 1, and on a uniform 101 × 101 grid, the largest error for C and 0.02 times the
    root of the sum of squares for L2. That sum gives the edges, where the error is largest, more
    weight than the integral does.
    """
    return _quadrature_table("table-2", EXAMPLE_1, TABLE_2)


@claim("example-1-noise-level", source=["Example 1"], kind="number")
def example_1_noise_level() -> Trial:
    """The steps h of Table 2 keep the errors of the coefficients below the stated δ."""
    check = partial(checks.check_noise_level, EXAMPLE_1, TABLE_2)
    statement, miss = (Statement(norm_xi <= d, scope=_NOISE) for d in (delta, delta / 100))
    return Trial(statement, check, miss, "a hundredth of δ")


@claim("example-2-norms", source=["Example 2"], kind="number")
def example_2_norms() -> Trial:
    """Example 2's function has a class norm of about 1, and a derivative of about 1e-5.

    F(x, y) = 2 f(x) cos(πy) / 26318, with the f of Example 1. We read "about" as the nearest
    power of ten.
    """
    return _norms(EXAMPLE_2, "5.4")


@claim("table-3", source=["Table 3"], kind="number")
def table_3() -> Trial:
    """Example 2 with the trapezoid rule gives the errors of Table 3.

    γ and the measure of the error are as for Table 2.
    """
    return _quadrature_table("table-3", EXAMPLE_2, TABLE_3)


@claim("example-2-noise-level", source=["Example 2"], kind="number")
def example_2_noise_level() -> Trial:
    """The steps h of Table 3 cause errors in the coefficients of about the stated δ.

    Errors that are smaller than δ still satisfy the paper's condition (2.2), but they do not test
    the method against noise of that size. We read "about" as the nearest power of ten.
    """
    check = partial(checks.check_noise_level, EXAMPLE_2, TABLE_3)
    statement, miss = (Statement(_about(norm_xi / delta, e), scope=_NOISE) for e in (0, 1))
    return Trial(statement, check, miss, "ten times δ")


CLAIMS: tuple[Claim, ...] = (
    example_1_norms,
    table_1,
    table_2,
    example_1_noise_level,
    example_2_norms,
    table_3,
    example_2_noise_level,
)
