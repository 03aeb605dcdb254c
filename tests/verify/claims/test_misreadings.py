"""Statements that are easily misread, each given to the check of the claim that it resembles."""

from dataclasses import replace

import pytest
import sympy as sp

from legdiff_verify.claims import catalogue
from legdiff_verify.claims._lower._symbols import INDICES
from legdiff_verify.claims.paper.notation import (
    HALF,
    N,
    c,
    delta,
    gamma,
    i,
    j,
    k,
    k_i,
    l,
    mu_1,
    n,
    norm,
    p,
    phi,
    r,
    s,
    x,
)


def formula(change):
    return lambda statement: replace(statement, formula=change(statement.formula))


def right_side(factor):
    return formula(lambda old: old.func(old.args[0], old.args[1] * factor))


def where(*added, without=None):
    return lambda old: replace(old, where=[*(h for h in old.where if h != without), *added])


def from_five(old):
    return old.replace(sp.Sum, lambda term, limits: sp.Sum(term, (l, 5, limits[2])))


def homogeneous(old):
    """The mended Lemma 3.2, with both sides to the power s/2."""
    return old.lhs ** (s / 2) <= (old.rhs.subs(norm ** (s / 2), norm)) ** (s / 2)


UNEQUAL = formula(lambda old: sp.Ne(*old.args))
STRICT = formula(lambda old: sp.Lt(old.lts, old.gts))
EXPANSIONS = ("muller-formula", "nested-derivative-formula")
CLOSED_FORMS = ("nested-sum-closed-form", "derivative-sup-norm", "derivative-l2-norm")
FALSE = [
    *((id, UNEQUAL) for id in (*EXPANSIONS, *CLOSED_FORMS, "legendre-derivative-step")),
    *((id, formula(from_five)) for id in EXPANSIONS),
    *((id, formula(lambda old: old.subs(phi(l, 0, x), sp.sqrt(l + HALF)))) for id in EXPANSIONS),
    ("noise-peak-mended", right_side(j / (j + 1))),
    ("split-of-delta-2-mended", where(gamma <= -1, without=gamma >= 1)),
    ("mirrored-sum-mended", where(gamma <= -1, without=gamma >= 1)),
    ("lower-bound-c-tilde-mended", STRICT),
    ("lower-bound-termwise-mended", STRICT),
    ("gamma-range-sharp-c", right_side(1 / sp.log(n))),
    ("balance-c", formula(lambda old: old.subs(n, 2 * n))),
]
FALSE_FAR_OUT = [
    ("lower-bound-c-bar-sharp", where(k_i >= N + r + 1 - i, k_i >= N + 1, without=INDICES[0])),
    ("lower-bound-c-tilde-mended", where(without=mu_1 > 0)),
    ("lower-bound-summed", right_side(1 + sp.floor(N / 100))),
    ("gamma-range-sharp-c", right_side(n ** sp.Rational(-1, 600))),
    ("gamma-range-sharp-l2", right_side(sp.log(n) ** sp.Rational(1, 10))),
    ("gamma-range-sharp-c", lambda old: replace(old, where=old.where[:-1])),
    ("noise-peak-mended", where(c < 1)),
    ("noise-peak", where(sp.Eq((-1) ** j, 1))),
    ("noise-series-converges-c", formula(lambda _: p / (p + 1) < 1)),
    ("noise-series-converges-c", formula(lambda _: sp.Ne(p / (p + 1), 1, evaluate=False))),
    ("nested-sum-bound", formula(lambda old: old.lhs <= old.rhs + sp.Dummy("k", integer=True) - k)),
    ("code-cross", formula(lambda old: old.lhs <= -old.rhs)),
    # The bound variable's name must not be taken for the hypothesis's.
    ("muller-formula", lambda old: where(l >= 5)(formula(from_five)(old))),
]
TRUE = [
    ("noise-peak", where(j <= 10), "proved"),
    ("lower-bound-c-tilde", where(r <= N), "proved"),
    ("muller-formula", where(k >= 0, without=k >= 1), "proved"),
    ("lower-bound-c-bar", right_side(N / (N + 1)), "proved"),
    ("truncation-l2-small-s-any-norm", formula(homogeneous), "undecided"),
    ("truncation-l2-small-s-any-norm", where(norm <= 1), "undecided"),
    ("lower-bound-in-c", where(r <= N), "undecided"),
    ("optimality-l2-small-s-a", where(N <= 1000), "undecided"),
    ("optimality-l2-small-s-a", where(delta >= HALF), "undecided"),
    ("truncation-l2-small-s-any-norm", right_side(sp.Max(1, norm)), "undecided"),
    ("truncation-l2-small-s-any-norm", right_side(c**norm), "undecided"),
    ("gamma-range-sharp-c", right_side(1 + 10**9 / n), "undecided"),
]


def verdict(id, change):
    trial = catalogue()[id].trial()
    return trial.check(change(trial.statement)).verdict


@pytest.mark.parametrize(("id", "change"), FALSE)
def test_a_false_statement_is_refuted(id, change):
    assert verdict(id, change) == "refuted"


@pytest.mark.parametrize(("id", "change"), FALSE_FAR_OUT)
def test_a_statement_that_fails_only_far_out_is_not_accepted(id, change):
    assert verdict(id, change) in ("refuted", "undecided")


@pytest.mark.parametrize(("id", "change", "expected"), TRUE)
def test_a_true_statement_is_not_refuted(id, change, expected):
    assert verdict(id, change) == expected
