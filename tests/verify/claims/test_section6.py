from dataclasses import replace

import numpy as np
import pytest

import legdiff
from legdiff_verify.claims._experiments import _checks as checks
from legdiff_verify.claims._experiments._problems import EXAMPLE_1, EXAMPLE_2, ORDER, _spline
from legdiff_verify.claims.paper import section_6 as topic
from legdiff_verify.claims.paper.printed_tables import TABLE_1, TABLE_2, TABLE_3


@pytest.mark.parametrize(
    ("problem", "column"),
    [(EXAMPLE_1, column) for column in TABLE_2] + [(EXAMPLE_2, column) for column in TABLE_3],
)
def test_the_errors_of_tables_2_and_3_come_out_within_four_percent(problem, column):
    recovered = legdiff.truncate(problem.trapezoid(column.n, column.step), ORDER, column.n)
    printed = {metric: float(error) for metric, error in column.errors.items()}
    assert problem.grid_errors(recovered) == pytest.approx(printed, rel=0.04, abs=0)


def test_separating_the_variables_equals_the_rule_on_the_whole_grid():
    axis = np.linspace(-1, 1, 201)
    values = np.outer(_spline(axis), 2 * np.cos(np.pi * axis)) / 26318
    whole = legdiff.project_samples(values, axis, axis, degree=12)
    np.testing.assert_allclose(EXAMPLE_2.trapezoid(12, "0.01"), whole, rtol=0, atol=1e-19)


@pytest.mark.parametrize("problem", [EXAMPLE_1, EXAMPLE_2])
def test_the_true_error_is_parsevals(problem):
    recovered = legdiff.truncate(problem.coefficients(16), ORDER, 16)
    error = legdiff.Series(problem.coefficients(160)).derivative(ORDER).coefficients.copy()
    rows, columns = recovered.coefficients.shape
    error[:rows, :columns] -= recovered.coefficients
    # The terms past degree 160 are the only difference.
    assert problem.true_error(recovered) == pytest.approx(np.linalg.norm(error), rel=1e-5, abs=0)


def test_the_random_table_accepts_a_fresh_draw_and_rejects_the_printed_one(monkeypatch):
    monkeypatch.setattr(checks, "SEEDS", 60)
    column, trial = TABLE_1[0], topic.table_1.trial()
    noise = float(column.delta) * np.random.default_rng(1000).standard_normal((17, 17))
    errors = EXAMPLE_1.grid_errors(legdiff.truncate(EXAMPLE_1.coefficients(16) + noise, ORDER, 16))
    drawn = replace(column, error_l2=str(errors["L2"]), error_c=str(errors["C"]))
    outcomes = [
        checks.check_random_table(EXAMPLE_1, [each], statement)
        for each, statement in (
            (drawn, trial.statement),
            (drawn, trial.near_miss),
            (column, trial.statement),
        )
    ]
    assert [o.verdict for o in outcomes] == ["reproduced", "not-reproduced", "not-reproduced"]
