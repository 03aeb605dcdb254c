"""Inequalities that an analyst would try, and false neighbours that a careless rule would prove."""

import time

import pytest

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._analysis import _goal, _points
from legdiff_verify.symbolic._analysis._decide import Decision
from legdiff_verify.symbolic._answer import answer
from legdiff_verify.symbolic._conjecture import Conjecture
from legdiff_verify.symbolic._reading import parse_range
from legdiff_verify.symbolic._syntax import parse


def ask(statement, where="", best=None):
    return answer(parse(statement), [parse_range(where)] if where else [], best, 120)


@pytest.mark.parametrize(
    ("statement", "where", "words"),
    [
        ("x^4 - 4*x + 3 >= 0", "x real", "real root"),
        ("a*b + b*c + c*a <= a^2 + b^2 + c^2", "a, b, c real", "z3"),
        ("x + y <= sqrt(2)", "x, y real, x^2 + y^2 == 1", "z3"),
        ("cos(x) >= 1 - x^2/2", "x real", "signs of derivatives"),
        ("2*x/pi <= sin(x)", "x real, 0 <= x <= pi/2", "signs of derivatives"),
        ("x^x >= exp(-1/exp(1))", "x real, x >= 0", "exp(-1)"),
        ("x^50 < exp(x)", "x real, x >= 283", "ball arithmetic"),
        ("x^(1/1000) <= 1 + x/1000", "x real, x >= 0", "ball arithmetic"),
        ("exp(2/(x - 1)) > 1.6", "x real, sqrt(2) <= x < 5", "x"),
        ("x > 1", "x real, x^5 - x == 1", "real root"),
        ("sin(3*x) == 3*sin(x) - 4*sin(x)^3", "x real", "addition formulas"),
        ("(1 + x)^a <= 1 + a*x", "x, a real, x > -1, 0 <= a <= 1", "logarithms"),
        ("floor(x) + floor(y) <= floor(x + y)", "x, y real", "floor"),
        ("x <= 1", "x real, x*exp(x) <= exp(1)", "x"),
        ("Sum(k^-s, (k, n, oo)) > n^(1 - s)/(s - 1)", "s real, s > 1, n >= 1", "integral test"),
        ("Sum(1/(k*log(k)^2), (k, n + 1, oo)) <= 1/log(n)", "n >= 2", "integral test"),
        ("Sum(k*x^k, (k, 1, oo)) == x/(1 - x)^2", "x real, 0 < x < 1", "geometric series"),
        ("Sum((-1)^k/(2*k + 1), (k, 0, oo)) == pi/4", "", "evaluated"),
        ("Sum(1/(k^2 + 1), (k, 1, oo)) < 1.0767", "", "evaluated"),
        ("Sum(1/k^2, (k, 1, oo)) < oo", "", "evaluated"),
        ("Sum(binomial(n, k)*x^k, (k, 0, n)) == (1 + x)^n", "x real, x > 0, n >= 0", "integers"),
        ("n! > sqrt(2*pi*n)*(n/exp(1))^n", "n >= 1", "Stirling"),
        ("gamma(x + 1/2) < sqrt(x)*gamma(x)", "x real, x > 0", "Stirling"),
        ("abs(phi(n, x, r)) <= supnorm(n, r)", "x real, abs(x) <= 1, n >= 0, r >= 0", "|P(n"),
        ("(1 - x^2)*P(n, x, 2) == 2*x*P(n, x, 1) - n*(n + 1)*P(n, x)", "x real, n >= 0", "recur"),
        ("abs(P(12, x)) <= 1", "x real, -1 <= x <= 1", "676039*x^12"),
        ("k^3 >= 2", "k >= sqrt(2)", "k >= 2"),
        ("gamma^2 + phi^2 >= 0", "", "u"),  # These names were variables first.
    ],
)
def test_a_true_statement_is_proved_and_its_argument_named(statement, where, words):
    result = ask(statement, where)
    assert result.verdict == "proved"
    assert words in "\n".join(result.certificate)


@pytest.mark.parametrize(
    ("statement", "where", "point"),
    [
        ("exp(x) > 1 + x", "x real", {"x": 0}),
        ("sin(x) < 1", "x real, 0 <= x <= 3", {"x": "pi/2"}),
        ("(x^3 - 2)^2 > 0", "x real", {"x": "2^(1/3)"}),
        ("(x^5 - x - 1)^2 > 0", "x real", {"x": "CRootOf(x^5 - x - 1, 0)"}),
        ("0*tan(x) == 0", "x real, 1 <= x <= 2", {"x": "pi/2"}),
        ("x^(1/3) <= 1", "x real, -1 <= x <= 1", {"x": -1}),
        ("Sum(1/k^p, (k, 1, oo)) > 0", "p real, p >= 1", {"p": 1}),
        ("Sum(1/2^k, (k, 1, infty)) < 1", "", {}),
        ("Sum((-1)^k, (k, 0, oo)) <= 1", "", {}),
        ("Sum(1/k, (k, 1, oo))^0 == 1", "", {}),
    ],
)
def test_a_counterexample_is_exact(statement, where, point):
    result = ask(statement, where)
    assert (result.verdict, result.counterexample) == ("refuted", point)


def test_a_counterexample_may_lie_too_far_out_to_add_up():
    result = answer(parse("Sum(1/k, (k, 1, n)) <= 100 + 0*pi"), [parse("n >= 1")], None, 120)
    assert result.counterexample["n"] > 1.5e43


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        pytest.param("x > 0", "x, y real, x^y > 1, 2 <= y <= 3", id="(-2)^2 is in the range"),
        pytest.param("x > 0", "x real, gamma(x) > 1", id="gamma(-3/2) is in the range"),
        pytest.param("x - 1/x >= -1", "x real, x >= -1, x != 0", id="rising across a pole"),
        pytest.param("log(x^2) >= x - y", "x, y real, x >= -1, x != 0, y >= x", id="across log 0"),
        pytest.param("sqrt(x^2) == x", "x real", id="a root is not negative"),
        pytest.param("x^y > 0", "x, y real, x >= 0, y > 0", id="a base that vanishes"),
        pytest.param("Sum(1/(2*k - 7)^2, (k, 3, n)) <= 1.6", "n >= 3", id="a pole between terms"),
        pytest.param("Sum(x^k, (k, 0, oo)) == 1/(1 - x)", "x real, 0 < x < 2, x != 1", id="Abel"),
        pytest.param("cos(2*pi*x) >= 1", "x real, x >= 0", id="true at integers only"),
        pytest.param("abs(P(n, x)) <= 1", "x real, 0 <= x <= 1.001, n >= 0", id="P beyond 1"),
    ],
)
def test_the_rules_alone_do_not_prove_a_false_statement(statement, where, monkeypatch):
    monkeypatch.setattr(_goal, "probes", lambda domain, names: [])
    monkeypatch.setattr(_points.Points, "scan", lambda self, *_: setattr(self, "has_point", True))
    monkeypatch.setattr(time, "monotonic", time.process_time)
    decision = Decision(Conjecture.read(parse(statement), [parse_range(where)]))
    assert decision.run(time.monotonic() + 0.25, max_effort=1).verdict != "proved"


@pytest.mark.parametrize(
    ("statement", "where", "best", "point"),
    [
        ("x*(1 - x^2) <= c", "x real, -1 <= x <= 1", "2*sqrt(3)/9", {"x": "sqrt(3)/3"}),
        ("x*exp(-x) <= c", "x real", "exp(-1)", {"x": 1}),
        ("sin(x) >= c*x", "x real, 0 <= x <= pi/2", "2/pi", {"x": "pi/2"}),
        ("n! <= c*sqrt(n)*(n/exp(1))^n", "n >= 1", "exp(1)", {"n": 1}),
        ("log(1 + x) <= c*x", "x real, x >= 0", "1", None),
        ("Sum(k^(-5/2), (k, n + 1, oo)) <= c*n^(-3/2)", "n >= 1", "2/3", None),
        # A limit counts only where the integer variables are whole, also those without bounds.
        ("x/(1 + x)/(1 + (n - 1/2)^2) <= c", "x real, x > 0", "4/5", None),
        ("x/(1 + x)/(1 + (n^2 - 2)^2) <= c", "x real, x > 0", "1/2", None),
    ],
)
def test_the_best_constant_is_exact(statement, where, best, point):
    result = ask(statement, where, "c")
    assert (result.verdict, result.best, result.attained_at) == ("proved", best, point)
    assert ("not attained" in result.reason) == (point is None)


@pytest.mark.parametrize(
    ("statement", "where", "words"),
    [
        ("x <= c*x^2", "x real, x > 0", "unbounded as x tends to 0"),
        ("x*(1 - x) < c", "x real", "no least c"),
        ("1 <= c*x^2", "x real, x^2 >= 0", "No c works"),
        ("log(x) <= c", "x real, 0 <= x <= 1", "no value"),
    ],
)
def test_a_best_constant_that_does_not_exist_is_not_given(statement, where, words):
    result = ask(statement, where, "c")
    assert (result.verdict, result.best) == ("refuted", None)
    assert words in result.reason


def test_an_integer_is_never_given_an_irrational_value():
    with pytest.raises(RefusalError, match="empty"):
        ask("x <= c", "x real, x > 0, n == pi", "c")


def test_a_sum_that_converges_for_one_constant_is_not_said_to_diverge_for_all():
    assert ask("Sum((c - 1)/k, (k, 1, oo)) >= 0", best="c").verdict == "undecided"
    assert ask("c + Sum(1/k, (k, 1, oo)) >= 0", best="c").verdict == "refuted"


def test_a_limit_that_sympy_cannot_take_is_no_error():
    statement, where = parse("Sum(1/binomial(2*k, k), (k, 0, n)) <= c"), [parse("n >= 0")]
    assert answer(statement, where, "c", 1.5).verdict == "undecided"


def test_an_undecided_answer_says_how_far_the_search_went():
    conjecture = Conjecture.read(parse("sin(n) != 1/3"), [parse("n >= 1")])
    result = Decision(conjecture).run(time.monotonic() + 60, max_effort=0)
    assert result.verdict == "undecided"
    assert "points, with values up to" in result.reason
