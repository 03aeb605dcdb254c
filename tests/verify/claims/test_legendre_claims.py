from dataclasses import replace

import pytest
import sympy as sp

from legdiff_verify.claims.paper import legendre, nested_sum, norms


@pytest.mark.parametrize(
    ("claim", "index"),
    [
        (legendre.derivative_step, "k"),
        (legendre.muller_formula, "k"),
        (legendre.nested_derivative_formula, "r"),
        (nested_sum.closed_form, "r"),
        (norms.sup_norm, "k"),
    ],
    ids=lambda value: getattr(value, "id", value),
)
def test_a_formula_that_is_right_only_in_the_derived_cases_is_not_proved(claim, index):
    trial, n = claim.trial(), sp.Symbol(index, integer=True)
    formula = trial.statement.formula
    spoiled = sp.Eq(formula.lhs, formula.rhs * (1 + sp.Mul(*(n - i for i in range(13)))))
    assert trial.check(replace(trial.statement, formula=spoiled)).verdict != "proved"


@pytest.mark.parametrize("claim", [norms.l2_norm, nested_sum.least_constants], ids=["l2", "least"])
def test_a_proof_for_some_orders_does_not_stand_for_all(claim):
    trial = claim.trial()
    where = [condition for condition in trial.statement.where if condition.rel_op != "<="]
    assert trial.check(replace(trial.statement, where=where)).verdict == "undecided"
