"""Each axiom, evaluated from its own text, holds on random instances, and no spoiled form does."""

import tomllib
from importlib.resources import files

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from ._instances import instance

AXIOMS = tomllib.loads(
    files("legdiff_verify").joinpath("checker", "axioms.toml").read_text(encoding="utf-8")
)

SPOILED = {
    "cases": [("x <= y", "x < y")],
    "substitution": [("x == y", "x <= y")],
    "integer_one": [("(1)", "(1/2)")],
    "integer_difference": [("integer(y), ", ""), ("x - y", "x/y")],
    "induction": [("r >= 0, ", ""), ("P(0),", ""), ("i >= 0", "i >= 1"), ("integer(r), ", "")],
    "logarithm": [("x > 0", "x >= 0")],
    "exp_tangent": [(">=", ">"), ("1 + x", "1 + x + x*x/2")],
    "maximum": [("y <= z, ", ""), (">= x", "> x")],
    "factorial": [("r >= 0, ", ""), ("integer(r), ", ""), ("(r + 1)*", "r*")],
    "supremum": [("B >= 0, ", ""), ("norm(0", "norm(1/4"), ("0 <= f(k)", "f(k)")],
    "comparison": [("Q(k) and ", ""), ("0 <= f(k)", "f(k)"), ("c*A", "A"), ("u >= 0, ", "")],
    "comparison_of_rows": [("Q(k, j) and ", ""), ("c*A", "A"), ("c*g(k, j)", "2*c*g(k, j)")],
    "rows_above": [("rows(v, u", "rows(u, v"), ("P(k, j), Q(j)", "P(k, j), P(k, j)")],
    "rows_below": [("rows(v, u", "rows(u, v"), ("0 <= g(j)", "g(j)")],
    "one_row": [("integer(i), ", ""), ("norm(u", "norm(u + 1"), ("P(k, i)", "P(i, k)")],
    "tonelli": [("f(j, k)", "f(k, j)"), ("rows(1, 1", "rows(1/2, 1")],
    "additivity": [("A + B", "max(A, B)"), ("norm(1", "norm(2")],
    "holder": [("u1 + u2", "u1 + u2 + 1"), ("v1 + v2", "v1 + v2 + 1"), ("A*B", "A*B*99/100")],
    "count_above": [("m + X", "m + X + 1/2"), ("m + 1 <=", "m <="), ("X**u", "X")],
    "count_below": [(">= X", ">= X + 1/8"), ("integer(m), ", ""), ("m <= k", "m < k")],
    "power_tail": [("(1 + u/e)", "(u/e)"), ("X**(-e)", "X**(-e - u)"), ("e > 0", "e >= 0")],
    "power_series": [("2 + u/e", "7/4 + u/e"), ("u/e", "u/e/2"), ("e > 0", "e >= 0")],
    "harmonic_above": [("2 + ln", "15/8 + ln"), ("X >= 1", "X > 0"), ("ln(X)", "ln(X)/2")],
    "harmonic_below": [("X > 0", "X >= 0"), ("ln(m)", "ln(m/2)"), ("m <= k", "m < k")],
    "increasing_sum": [
        ("X + 1", "X"),
        ("X**(t + 1))/(t + 1)", "X**(t + 1))"),
        ("t >= 0", "t > -1"),
    ],
    "legendre_norms": [("k + 1/2", "k + 1"), ("k >= 0, ", ""), ("integer(k), ", "")],
    "legendre_signs": [("peak(k, r) >=", "peak(k, r) >"), ("l2(k, r) >=", "l2(k, r) >")],
    "legendre_equation": [("k + r + 1", "k + r"), ("2*(r + 1)", "2")],
    "legendre_by_parts": [("2*peak", "199/100*peak"), ("0 <= r <= k", "r <= k")],
    "triangle_in_c": [("peak(j, r2)", "l2(j, r2)"), ("rows(1, 1", "rows(1/2, 1")],
    "triangle_in_l2": [("series(0", "series(1"), ("l2(j, r2)", "l2(j, 0)")],
    "parseval": [("rows(1/2, 1", "rows(1/2, 1/2"), ("rows(1/2", "rows(1/4"), ("r1, 0", "r1, 1")],
    "value_at_corner": [("c(k, j) >= 0", "c(k, j) >= -2"), ("series(1", "series(0")],
    "nikolskii": [("B/2", "B*49/100"), ("X - 1", "X"), ("Y - 1", "Y")],
    "worst_error": [("A + B", "max(A, B)"), ("k >= r1", "k > r1"), ("<= delta", "<= delta/2")],
    "radius_above": [("<= N", "<= N + 1"), ("delta, N", "delta + 1, N")],
    "radius_below": [("<= N", "<= N - 1"), ("best(", "method(")],
    "zero_information": [(" and not O(k, j)", ""), ("<= 1,", "<= 2,"), ("delta >= 0,", "")],
    "symmetry": [
        ("mu2, mu1", "mu1, mu2"),
        ("O(j, k)", "O(k, j)"),
        ("radius(m, r2, r1", "radius(m, r1, r2"),
    ],
}
"""For each axiom, replacements in its text. Each makes it false."""


def search(name, text):
    """Fail with an instance of the axiom's names at which the text is false."""
    # Most instances cost far less than an example of Hypothesis, so each example has many.
    at_once = 12 if AXIOMS[name]["group"] == "Errors of algorithms" else 32

    @settings(phases=[Phase.generate], max_examples=settings().max_examples // 2)
    @given(st.randoms(use_true_random=True))
    def holds(chance):
        for _ in range(at_once):
            interpreter, values = instance(name, AXIOMS[name], chance)
            assert interpreter.holds(text), f"false at {values}"

    holds()


@pytest.mark.parametrize("name", AXIOMS)
def test_an_axiom_holds(name):
    search(name, AXIOMS[name]["formula"])


def test_every_axiom_has_a_sentence_and_a_spoiled_form():
    assert SPOILED.keys() == AXIOMS.keys()
    assert all(SPOILED[name] and axiom["sentence"] for name, axiom in AXIOMS.items())


@pytest.mark.parametrize(
    ("name", "old", "new"), [(name, *change) for name in SPOILED for change in SPOILED[name]]
)
def test_a_spoiled_axiom_is_caught(name, old, new):
    text = " ".join(AXIOMS[name]["formula"].split())
    assert old in text
    with pytest.raises(AssertionError, match="false at"):
        search(name, text.replace(old, new))
