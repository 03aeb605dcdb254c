"""Every check reads its whole statement.

Each statement of the catalogue is changed mechanically, and evaluated by an independent oracle. No
check may accept one that is shown false, and the oracle must confirm each counterexample. The
seeded profile takes a few changes of each statement. The thorough one takes them all, which needs
up to an hour.
"""

import os
import random
from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np
import pytest

import legdiff
from legdiff_verify.claims import catalogue
from legdiff_verify.claims._checks import _inequality
from legdiff_verify.claims._checks._norms import closed_form_of_l2norm, closed_form_of_supnorm
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError
from legdiff_verify.claims._experiments import _checks as experiments
from legdiff_verify.claims._experiments._problems import EXAMPLE_1, EXAMPLE_2, ORDER
from legdiff_verify.claims.internal import HOLDS
from legdiff_verify.claims.paper.printed_tables import TABLE_2, TABLE_3
from legdiff_verify.proofs.internal import steps_of

from . import oracle
from .mutation import mutants

THOROUGH = os.environ.get("HYPOTHESIS_PROFILE") == "thorough"


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    """A prover that gives up early can only lose a proof. The lemmas are proved before that."""
    _prove_the_lemmas()
    monkeypatch.setattr(_inequality, "_PATIENCE", 2 if THOROUGH else 0.5)
    monkeypatch.setattr(experiments, "SEEDS", 3)


@cache
def _prove_the_lemmas():
    for lemma in (closed_form_of_supnorm, closed_form_of_l2norm):
        Proof().uses(lemma)


def _is_theorem(claim):
    return bool(steps_of(claim.id))


def _cases(claim):
    """For a claim on measured numbers, those numbers. Other claims take the oracle's own points."""
    if claim.kind == "code":
        return [{"computed": x, "exact": x, "tolerance": 1e-13 * x} for x in (0, 1)]
    if claim.kind != "number":
        return None
    second = claim.source[0] in ("Example 2", "Table 3")
    problem, columns = (EXAMPLE_2, TABLE_3) if second else (EXAMPLE_1, TABLE_2)
    fixed = {"gamma": 1, "s": 2, "E_lowest": 1e-4, "E_highest": 1e-3}
    fixed |= {"norm_F": (0.866, 1.00002)[second], "norm_F_20": (1.24e-5, 1.86e-5)[second]}
    cases = []
    for column in columns:
        given = problem.trapezoid(column.n, column.step)
        noise = np.linalg.norm(given - problem.coefficients(column.n))
        for metric, error in problem.grid_errors(legdiff.truncate(given, ORDER, column.n)).items():
            errors = {"E_ours": error, "E_printed": float(column.errors[metric])}
            cases.append(fixed | errors | {"delta": float(column.delta), "norm_xi": noise})
    return cases


def _sample(claim, statement):
    """Mutants with the oracle's counterexamples: all, or a few of different kinds."""
    kinds, cases, draw = list(mutants(statement).values()), _cases(claim), random.Random(claim.id)
    if THOROUGH:
        every = [(x, oracle.counterexample(x, cases)) for changed in kinds for x in changed]
        return [pair for pair in every if pair[1] or not _is_theorem(claim)]
    draw.shuffle(kinds)
    tried = (
        ((x, oracle.counterexample(x, cases)) for x in draw.sample(changed, min(len(changed), 2)))
        for changed in kinds
    )
    false = filter(None, (next((pair for pair in pairs if pair[1]), None) for pairs in tried))
    if _is_theorem(claim):  # its check is slower
        return list(islice(false, 1))
    return [*islice(false, 2), (draw.choice(max(kinds, key=len)), None)]


@pytest.mark.parametrize("claim", catalogue().values(), ids=lambda claim: claim.id)
def test_no_false_mutant_is_accepted_and_each_counterexample_is_real(claim):
    trial = claim.trial()
    sample = _sample(claim, trial.statement)
    for mutant, point in sample:
        try:
            outcome = trial.check(mutant)
        except (GapError, legdiff.InputError):  # `judge` makes this `undecided`
            continue
        # An argument that is wrong must not hide behind the exact cases that follow it.
        assert "disagree" not in outcome.evidence, mutant
        assert point is None or outcome.verdict not in HOLDS, (mutant, point)
        if outcome.verdict == "refuted" and _is_theorem(claim):
            # That check has the true worst case, and the oracle only a lower bound on it.
            assert oracle.admits(mutant, outcome.counterexample), (mutant, outcome)
        elif outcome.verdict == "refuted" and claim.kind != "code":
            assert oracle.confirms(mutant, outcome.counterexample), (mutant, outcome)
    assert any(point for _, point in sample) or claim.correction, "the oracle has no grip on it"
    if not claim.correction and claim.kind != "number":
        assert oracle.counterexample(trial.statement, _cases(claim)) is None


def test_no_check_answers_for_a_range_in_other_words():
    for claim in catalogue().values():
        trial = claim.trial()
        other = replace(trial.statement, scope="all variables are complex")
        assert trial.check(other).verdict == "undecided", claim.id
