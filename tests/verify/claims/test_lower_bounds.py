from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import sympy as sp
from numpy.polynomial import legendre

from legdiff_verify.claims._checks._refutations import _first_term_is_largest
from legdiff_verify.claims._judgement import judge
from legdiff_verify.claims._lower import _extremes as extremes
from legdiff_verify.claims._lower._symbols import INDICES
from legdiff_verify.claims.paper import auxiliary_function as topic
from legdiff_verify.claims.paper import false_as_printed
from legdiff_verify.claims.paper.notation import N, k_i, r, supnorm


def derivative(indices, order):
    """The classical coefficients of the sum of the phi_k^(order), by NumPy alone."""
    series = np.zeros(max(indices) + 1)
    series[list(indices)] = np.sqrt(np.add(indices, 0.5))
    return legendre.legder(series, order)


def l2_norm(series):
    return np.sqrt(np.sum(series**2 / (np.arange(len(series)) + 0.5)))


@pytest.mark.parametrize("order", [1, 2, 4])
@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_the_least_size_is_the_least_over_every_choice(order, count):
    choices = combinations(range(count + order, 3 * count + order + 1), count)
    sums = [derivative(indices, order) for indices in choices]
    at_corner = np.sqrt(1.5) * min(series.sum() for series in sums)
    assert float(extremes.worst_choice("C", order, count)[1]) == pytest.approx(at_corner, rel=1e-12)
    least_norm = min(map(l2_norm, sums))
    worst, least = extremes.worst_choice("L2", order, count)
    found = (
        float(least),
        l2_norm(derivative(worst, order)),
        float(extremes.size("L2", order, worst)),
    )
    assert found == pytest.approx([least_norm] * 3, rel=1e-12)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_worst_norms_tend_to_kappa(order):
    a, b, c = (
        l2_norm(derivative(range(n + order, 2 * n + order), order)) / n ** (2 * order + 0.5)
        for n in (200, 400, 800)
    )
    # Two steps of Richardson's extrapolation leave an error of order N^-3.
    assert (a - 6 * b + 8 * c) / 3 == pytest.approx(float(extremes.limit_in_l2(order)), rel=1e-4)


@pytest.mark.parametrize("theorem", [false_as_printed.theorem_5_1, false_as_printed.theorem_5_3])
def test_the_counterexample_to_a_theorem_stands_up_to_plain_arithmetic(theorem):
    point = judge(theorem).outcome.counterexample
    order, mu = point["r"], float(point["mu_1"])
    assert (point["N"], point["s"], point["mu_2"]) == (1, 1, mu)
    scale, factorial = 1 / (1 + 4**mu), float(sp.factorial(order))
    columns = [derivative([k], order) / k**mu for k in range(order, 60)]
    if theorem is false_as_printed.theorem_5_1:
        error = np.sqrt(1.5) * max(column.sum() for column in columns)
        claimed = np.sqrt(1.5) * scale / (2**order * factorial) / 2
    else:
        error = max(map(l2_norm, columns))
        claimed = scale * order / (2 ** (3 * order - 1) * factorial)
    assert error < 0.99 * claimed


def test_the_first_term_is_not_called_largest_when_it_is_not():
    assert _first_term_is_largest(supnorm, 5, 12) is None


@pytest.mark.parametrize("claim", [topic.c_bar_sharp, topic.c_double_bar_as_printed])
@pytest.mark.parametrize("dropped", [INDICES[0], r >= 1])
def test_a_proof_needs_its_hypotheses(claim, dropped):
    trial = claim.trial()
    where = [condition for condition in trial.statement.where if condition != dropped]
    assert trial.check(replace(trial.statement, where=where)).verdict != "proved"


def test_the_bound_in_l2_needs_the_degree_to_be_low():
    trial = topic.c_double_bar_as_printed.trial()
    where = [k_i <= 9 * N + r if c == INDICES[1] else c for c in trial.statement.where]
    assert trial.check(replace(trial.statement, where=where)).verdict != "proved"
