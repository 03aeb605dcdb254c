"""The theorems' check proves what is derived and what follows from it, and nothing else."""

import os
from dataclasses import replace

import pytest
import sympy as sp

from legdiff_verify.checker.internal import RejectedError, Theory
from legdiff_verify.claims import Statement, catalogue
from legdiff_verify.claims._checks._reading import whole
from legdiff_verify.claims._theorems import __main__ as rederive
from legdiff_verify.claims._theorems import _check
from legdiff_verify.claims._theorems._margins import margins
from legdiff_verify.claims._theorems._translation import TranslationError, translate
from legdiff_verify.claims.paper import notation
from legdiff_verify.claims.paper.notation import (
    N,
    T,
    a,
    card,
    delta,
    gamma,
    m,
    mu_1,
    n,
    norm,
    p,
    r,
    r_1,
    r_2,
    s,
)
from legdiff_verify.proofs import _search
from legdiff_verify.proofs._script import derive
from legdiff_verify.proofs._store import _stored, library

DERIVED = list(_stored()["claims"])


def verdict(id, change):
    trial = catalogue()[id].trial()
    changed = change(trial.statement)
    assert changed != trial.statement
    return trial.check(changed).verdict


def in_formula(old, new):
    return lambda statement: replace(statement, formula=statement.formula.xreplace({old: new}))


def in_range(change):
    return lambda statement: replace(statement, where=tuple(map(change, statement.where)))


def closed(hypothesis):
    is_limit = isinstance(hypothesis, sp.StrictLessThan) and hypothesis.lhs == gamma
    return sp.Le(*hypothesis.args) if is_limit else hypothesis


@pytest.mark.parametrize(
    ("id", "change"),
    [
        ("truncation-c", in_range(closed)),
        ("truncation-l2", in_range(lambda x: mu_1 > 0 if x.lhs == mu_1 else x)),
        ("truncation-c", in_formula(n**-a, n ** (-a - sp.Rational(1, 60)))),
        ("truncation-c", in_formula(T, T * 999 / 1000)),
        ("noise-c", in_formula(notation.w, notation.w - sp.Rational(1, 10**6))),
        ("noise-l2", in_formula(notation.METRICS["L2"], notation.METRICS["C"])),
        ("cost-c", in_formula(sp.log(n), sp.log(n) ** sp.Rational(2, 3))),
        ("optimality-l2-small-s-a-mended", in_range(lambda x: sp.Ge(*x.args) if x.rhs == a else x)),
        ("truncation-l2-small-s", in_range(lambda x: norm <= 2 if x == (norm <= 1) else x)),
        # This admits gamma = -1/2, although the checker's 1/gamma is always positive.
        ("noise-c", in_range(lambda x: gamma >= 1 + 1 / gamma if x.lhs == gamma else x)),
        ("accuracy-c", lambda statement: replace(statement, scope="r may be any real number")),
        ("noise-c", lambda statement: replace(statement, formula=sp.Ne(*statement.formula.args))),
    ],
)
def test_a_statement_that_was_not_derived_is_not_proved(id, change):
    assert verdict(id, change) in ("undecided", "refuted")


def test_a_bound_that_the_worst_case_violates_is_refuted():
    assert verdict("truncation-c", in_formula(T, T / 3)) == "refuted"


@pytest.mark.parametrize(
    "change",
    [
        lambda statement: replace(statement, where=(*statement.where, n >= 10)),
        lambda statement: replace(statement, where=statement.where[::-1]),
        in_formula(notation.S, 2 * notation.S),
    ],
)
def test_what_follows_from_a_theorem_is_proved(change):
    assert verdict("noise-c", change) == "proved"


@pytest.mark.parametrize("impossible", [n < 0, 1 / n <= 0], ids=str)
def test_hypotheses_that_nothing_meets_prove_nothing(impossible):
    assert verdict("noise-c", lambda x: replace(x, where=(*x.where, impossible))) == "undecided"


def times(factor, *more):
    return lambda x: Statement(x.formula.lhs <= x.formula.rhs * factor, (*x.where, *more))


def bounding(quantity, bound):
    return lambda x: replace(x, formula=quantity(r_1, r_2, notation.METRICS["C"]) <= bound)


_NEGATIVE = sp.Symbol("z", negative=True)
NOT_FALSE = {
    "a near tie": ("noise-c", times(n - 2**36 + sp.Rational(1, 100), n >= 2**36 + 1)),
    "an overflow": (
        "noise-c",
        lambda x: replace(
            x, formula=notation.Together(x.formula, n**30 / (n**15 + 1) / (n**15 + 2) <= 1)
        ),
    ),
    "a cancellation": ("noise-c", times((n**2 + 1) ** 2 - n**4 - 2 * n**2 + sp.Rational(1, 100))),
    "a huge power": ("noise-c", times(sp.Rational(1, 100), n >= 2**36, 2**n >= 3**n)),
    "a fraction for an integer": ("noise-c", times(1 + 3 * (m - 1) * (m - 2), sp.Eq(m, gamma))),
    "a symbol's own sign": ("noise-c", times(1 - _NEGATIVE * 99 / 100)),
    "another symbol of one name": ("noise-c", in_formula(n, sp.Symbol("n", positive=True))),
    "an unknown metric": (
        "noise-c",
        lambda x: replace(x, formula=notation.noise_error(r, 0, T) <= delta),
    ),
    "mixed truncation": ("mixed-order-c", bounding(notation.truncation_error, T * norm * n**-a)),
    "mixed noise": (
        "mixed-order-c",
        bounding(notation.noise_error, notation.S * delta * n**notation.w),
    ),
}


@pytest.mark.parametrize("name", NOT_FALSE)
def test_what_only_the_grid_gets_wrong_is_not_refuted(name):
    assert verdict(*NOT_FALSE[name]) != "refuted"


def test_a_derivation_that_the_worst_case_contradicts_is_no_proof(monkeypatch):
    def inflated(statement):
        return [replace(x, lesser=tuple(100 * end for end in x.lesser)) for x in margins(statement)]

    monkeypatch.setattr(_check, "margins", inflated)
    trial = catalogue()["noise-c"].trial()
    assert trial.check(trial.statement).verdict == "undecided"


@pytest.mark.parametrize(
    "id", [id for id in DERIVED if "radius" not in str(catalogue()[id].trial().statement)]
)
def test_a_proved_bound_lies_above_even_the_upper_end_of_the_worst_case(id):
    assert all(
        margin.least.min() >= 1 - 1e-12 for margin in margins(catalogue()[id].trial().statement)
    )


@pytest.mark.parametrize("id", DERIVED)
def test_the_constants_are_free_of_the_sizes_the_noise_and_the_function(id):
    definitions = whole(catalogue()[id].trial().statement).atoms(sp.Eq)
    # M, which mends the paper's own constant, is the one exception: it is at most 3 + r.
    assert {x.lhs for x in definitions if x.rhs.has(n, N, delta, norm)} <= {notation.M}


@pytest.mark.parametrize(
    "formula",
    [p >= 2, card(r, 0) <= p, sp.Ne(n, 1), sp.sin(n) <= 1, n <= sp.Float(1.5), notation.k <= n,
     sp.Or(n > 1, s > 1), sp.Symbol("n") >= n, sp.Symbol("0*x") >= 1],
    ids=str,
)  # fmt: skip
def test_what_the_checker_cannot_say_is_not_translated(formula):
    with pytest.raises(TranslationError):
        translate(Statement(formula))


def test_a_theorem_cannot_lean_on_the_value_of_one_over_zero():
    steps = [{"rule": "arithmetic", "formula": "1/s > 0", "certificates": [[["1", 0], ["1/s"]]]}]
    assert Theory().check("t", "1/s > 0", steps) == set()
    with pytest.raises(RejectedError, match="another statement"):
        Theory().check("t", translate(Statement(1 / s > 0)), steps)


def test_the_stored_lemmas_are_those_of_the_scripts():
    scripts = list(_search._lemmas())
    stored = [(x["name"], x["statement"], x["note"]) for x in _stored()["lemmas"]]
    assert [(x.name, " ".join(x.statement.split()), x.note) for x in scripts] == stored, (
        "run `make proofs`"
    )
    for lemma in scripts[:24]:
        library().check(lemma.name, lemma.statement, derive(lemma, library().known))


@pytest.mark.skipif(os.environ.get("HYPOTHESIS_PROFILE") != "thorough", reason="takes two minutes")
def test_every_script_finds_a_derivation():
    statements = rederive.statements()
    for id, steps in _search.derive_all(statements)["claims"].items():
        library().check(id, statements[id], steps)
