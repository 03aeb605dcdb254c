"""The checks behind the claims on rates: they measure rightly, and they can say no."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from numpy.polynomial import legendre
from scipy.special import zeta

from legdiff import HyperbolicCross
from legdiff._planning._problem import RecoveryProblem
from legdiff_verify.claims import catalogue
from legdiff_verify.claims._checks._algebra import by_algebra as solve
from legdiff_verify.claims._checks._exact import completed
from legdiff_verify.claims._judgement import judge
from legdiff_verify.claims._model import Statement
from legdiff_verify.claims._rates import _quantities
from legdiff_verify.claims._rates._attained import power_iteration
from legdiff_verify.claims.paper.notation import (
    a,
    b,
    mu_1,
    mu_2,
    p,
    r,
    s,
)

CLAIMS = catalogue()


@pytest.mark.parametrize("order", [1, 2, 4])
@pytest.mark.parametrize(("excess", "first", "last"), [(1, 9, 200), (None, 4, 61)])
def test_power_iteration_finds_singular_values_and_column_norms(order, excess, first, last):
    mu = 0 if excess is None else 2 * order + excess
    k = np.arange(last + 1)
    root = np.sqrt(k + 0.5)
    matrix = (legendre.legder(np.diag(root), order) / root[:-order, None])[:, first:]
    matrix *= k[first:] ** -float(mu)
    largest = np.linalg.norm(matrix, 2), np.linalg.norm(matrix, axis=0).max()
    found = [power_iteration(order, mu, inverse, first, last) for inverse in (0.5, 1)]
    assert found == pytest.approx(largest, rel=1e-6)


@pytest.mark.parametrize("order", [1, 3])
@pytest.mark.parametrize("power", [1, 1.5, 2, 4])
def test_no_attained_error_exceeds_its_bound(order, power):
    problem = RecoveryProblem.checked((order, 0), (2 * order + 2, 3), power, power, "L2")
    for size in (4, 64, 5000):
        for shape in (1, 3):
            cross = HyperbolicCross(size, shape, (order, 0))
            for quantity in _quantities.QUANTITIES.values():
                low, high = quantity(problem, cross, 1e-8)
                assert 0 < low <= high


@pytest.mark.parametrize("q", [1, 2])
def test_noise_in_c_has_its_asymptotic_constant(q):
    power, j = 2.5 * q + 1, np.arange(1.0, 10**5)
    limit = ((0.5 ** (q / 2) + np.sum((j + 0.5) ** (q / 2) * j**-power)) / power) ** (1 / q) / 2
    problem = RecoveryProblem.checked((1, 0), 4, 2, math.inf if q == 1 else 2, "C")
    noise = _quantities.noise(problem, HyperbolicCross(10**9, 1, (1, 0)), 1).high
    assert noise / 1e9 ** (power / q) == pytest.approx(limit, rel=1e-4)


def test_truncation_in_c_has_its_asymptotic_constant():
    # With s = 2, the row j contributes (j + 1/2) j^-8 (n / j)^-2 / 8 to the square.
    limit = math.sqrt((0.5 + zeta(5) + zeta(6) / 2) / 8)
    problem = RecoveryProblem.checked((1, 0), 4, 2, 2, "C")
    error = _quantities.truncation(problem, HyperbolicCross(10**9, 1, (1, 0)), 1).high
    assert error * 1e9 == pytest.approx(limit, rel=1e-4)


def test_hypotheses_that_nothing_meets_decide_nothing():
    assert solve(Statement(s > 5, (s < 1, s > 2))).verdict == "undecided"


def test_infinite_p_is_a_case_of_its_own():
    outcome = solve(Statement(mu_1 + 1 / p > 1, (p >= 1, mu_1 >= 1)))
    assert (outcome.counterexample["p"], outcome.counterexample["mu_1"]) == ("oo", 1)


@pytest.mark.parametrize(
    ("id", "expected"),
    [
        ("split-of-delta-2", {"r": 1, "gamma": 1, "n": 3, "k": 2, "j": 2}),
        ("mirrored-sum", {"k": 0, "n": 1, "j": 2}),
        ("noise-peak", {"r": 1, "k": 1}),
        ("truncation-l2-small-s-any-norm", {"s": 1, "f": "t phi_2(x) phi_0(y)"}),
        ("optimality-l2-small-s-a", {"r": 1, "s": 1, "mu_1": "5/2", "mu_2": 1}),
        ("optimality-l2-small-s-in-y-a", {"r": 1, "s": 1, "mu_1": 1, "mu_2": "5/2"}),
    ],
)
def test_each_fault_is_refuted_where_it_is_known_to_lie(id, expected):
    result = judge(CLAIMS[id]).outcome
    assert result.verdict == "refuted"
    assert expected.items() <= result.counterexample.items()


def test_the_boundary_counterexample_needs_the_boundary():
    trial = CLAIMS["optimality-l2-small-s-a"].trial()
    inside = replace(trial.statement, where=[*trial.statement.where, s > 1])
    assert trial.check(inside).verdict == "undecided"


def test_the_planner_and_the_claims_state_the_same_exponents():
    problem = RecoveryProblem.checked((3, 0), (9, 5), Fraction(3, 2), 5, "C")
    at = dict(zip((r, mu_1, mu_2, s, p), sp.S((3, 9, 5, sp.Rational(3, 2), 5)), strict=True))
    at = completed(CLAIMS["accuracy-c"].trial().statement, at)
    assert at[a] / at[b] == problem.rate
    limit = CLAIMS["series-converge-c"].trial().statement.where[-1].rhs
    assert limit.xreplace(at) == problem.gamma_limit
