import math
from fractions import Fraction
from functools import cache, partial

import numpy as np
import pytest
from numpy.polynomial import legendre
from scipy import special

import legdiff
from legdiff_verify import properties, reference
from legdiff_verify.properties import _judge, _rules

# The second process has its own tests.
test = partial(properties.test, isolate=False)
test.__test__ = False
assert_holds = partial(properties.assert_holds, isolate=False)


def recurrence(k, x, kind=float):
    before, value = kind(0), kind(1)
    for n in range(k):
        before, value = value, ((2 * n + 1) * kind(x) * value - n * before) / (n + 1)
    return value


def exactly(k, j, n, gamma):
    p, q = Fraction(str(gamma)).as_integer_ratio()
    return k**q * j**p <= n**q


def method(c, r, n, gamma, inside=exactly, unscale=True):
    kept = np.zeros_like(c)
    for k in range(r, n + 1):
        for j in range(n + 1):
            if not inside(k, j, n, gamma):
                break
            kept[k, j] = c[k, j]
    roots = np.sqrt(np.arange(len(c)) + 0.5)[:, None]
    return legendre.legder(kept * roots, r) / (roots[:-r] if unscale else 1)


def truncate(c, r, n, gamma):
    return legdiff.truncate(c, (r, 0), n, gamma).coefficients


def lobatto(n):
    inner = special.roots_jacobi(n - 2, 1, 1)[0] if n > 2 else []
    nodes = np.r_[-1, inner, 1]
    return nodes, 2 / (n * (n - 1) * special.eval_legendre(n - 1, nodes) ** 2)


def radau(n):
    return _rules.rule("radau", n, (-1, 1))


# The faults below show by these sizes, past which the oracles are dear.
TOP = {"truncation": 64, "derivative": 40, "gauss": 150, "lobatto": 40, "radau": 40}

RIGHT = [
    ("value", recurrence),
    ("value", special.eval_legendre),
    ("value", lambda k, x: legendre.legval(x, [0] * k + [1])),
    ("gauss", legdiff.gauss),
    ("gauss", lambda n: [part[::-1].tolist() for part in legdiff.gauss(n)]),
    ("derivative", legendre.legder),
    ("derivative", lambda c, r: np.pad(legendre.legder(c, r), (0, 3))),
    ("truncation", method),
    ("truncation", truncate),
    ("lobatto", lobatto),
]

WRONG = [
    ("value", partial(recurrence, kind=np.float32)),
    ("value", lambda k, x: recurrence(k, x) * math.sqrt(k + 0.5)),
    ("value", lambda k, x: recurrence(k, abs(x) if x == -1 else x)),
    ("value", lambda k, x: recurrence(min(k, 400), x)),
    ("value", lambda k, x: math.nan if x == 1 else recurrence(k, x)),
    ("value", lambda k, x: recurrence(k, x) + 1e-6 * (0.56 < x < 0.58)),
    ("value", lambda k, x: recurrence(k, 0 if abs(x) < 1e-12 else x)),
    ("value", lambda k, x: recurrence(k, 1 if x > 1 - 1e-12 else x)),
    ("value", lambda k, x: repr(recurrence(k, x))),
    ("value", lambda k, x: np.ma.array(recurrence(k, x), mask=k == 7)),
    ("gauss", special.roots_legendre),
    ("gauss", lambda n: np.round(legdiff.gauss(n), 15)),
    ("lobatto", legdiff.gauss),
    ("radau", lambda n: np.float32(radau(n))),
    ("derivative", lambda c, r: legendre.legder(c, min(r, 3))),
    ("derivative", lambda c, r: legendre.legder(legendre.legtrim(c, 1e-20), r)),
    ("derivative", lambda c, r: legendre.legder(c[:30], r)),
    ("truncation", partial(method, inside=lambda k, j, n, gamma: k * j**gamma < n)),
    ("truncation", partial(method, inside=lambda k, j, n, gamma: j <= (n / k) ** (1 / gamma))),
    ("truncation", partial(method, inside=lambda k, j, n, gamma: k * j ** int(gamma) <= n)),
    ("truncation", partial(method, unscale=False)),
    (
        "truncation",
        lambda c, r, n, gamma: method(c, r, n, 3.0 if gamma == 2.7 and n < 48 else gamma),
    ),
    ("truncation", lambda *arguments: method(*arguments).astype(np.float32)),
]


@pytest.mark.parametrize(("kind", "function"), RIGHT)
def test_right_implementation_passes(kind, function):
    assert_holds(function, kind, seed=3, examples=20, max_degree=TOP.get(kind))


@pytest.mark.parametrize(("kind", "function"), WRONG)
def test_fault_fails_without_luck(kind, function):
    (result,) = test(function, kind, examples=1, max_degree=TOP.get(kind))
    assert not result.passed


def test_a_cache_that_is_changed_in_place_fails():
    halved = cache(lambda n: np.array(legdiff.gauss(n)) / (2 if n == 3 else 1))

    def rule(n):
        table = halved(n)
        table *= 2 if n == 3 else 1
        return table

    (result,) = test(rule, "gauss", max_degree=6)
    assert result.fails_at == "n = 3"
    assert "depends on earlier calls" in result.failure.problem
    assert result.reproduce is None  # One call alone would not show it.


@pytest.mark.parametrize(
    ("kind", "function", "hint"),
    [
        ("value", lambda k, x: recurrence(k, x) * math.sqrt(k + 0.5), "orthonormal"),
        ("gauss", lambda n: list(legdiff.gauss(n))[::-1], "weights come first"),
        ("gauss", lambda n: np.array(legdiff.gauss(n)) / [[1], [2]], "add up to 1"),
    ],
)
def test_another_order_or_scale_is_named(kind, function, hint):
    (result,) = test(function, kind, max_degree=3)
    assert hint in result.failure.problem


def spoiled(result):
    """One number is off by a part in a billion."""
    result = np.array(result, dtype=float)
    result.flat[np.argmax(abs(result))] += 1e-9 * (abs(result).max() or 1)
    return result


@pytest.mark.parametrize(
    ("kind", "right", "variable", "least"),
    [
        ("value", special.eval_legendre, "k", 0),
        ("gauss", legdiff.gauss, "n", 1),
        ("lobatto", lambda n: _rules.rule("lobatto", n, (-1, 1)), "n", 2),
        ("radau", radau, "n", 1),
        ("derivative", legendre.legder, "degree", 0),
        ("truncation", truncate, "n", 1),
    ],
)
def test_a_fault_planted_at_each_degree_in_turn_is_found(kind, right, variable, least, monkeypatch):
    def size(*arguments):
        if kind == "derivative":
            return len(arguments[0]) - 1
        return arguments[2 if kind == "truncation" else 0]

    def function(*arguments):
        return spoiled(right(*arguments)) if size(*arguments) == planted else right(*arguments)

    # Away from the fault it is the same function, so those inputs are judged once for all runs.
    def judged_once(record, case):
        if record.subject.sweep.size_of(case) == planted:
            return judged(record, case)
        key = tuple(case.values())
        if key not in verdicts:
            verdicts[key] = judged(record, case)
        return verdicts[key]

    judged, verdicts = _judge.Record._try, {}
    monkeypatch.setattr(_judge.Record, "_try", judged_once)
    for planted in range(least, 129):
        (result,) = test(function, kind, max_degree=129)
        assert result.fails_at == f"{variable} = {planted}"


def test_the_report_says_what_was_covered_and_where_it_fails():
    def holed(n):
        nodes, weights = legdiff.gauss(n)
        return nodes, weights * (n not in (9, 12, 16, 32, 33, 34))

    (result,) = test(holed, "gauss")
    assert result.failure.input == {"n": "9"}
    assert "every n from 1 to 128, and 4 more up to 500" in str(result)
    assert "It fails at n = 9, 12, 16, 32 to 34." in str(result)


@pytest.mark.parametrize(
    ("kind", "right", "size"),
    [
        ("value", recurrence, lambda k, x: k),
        ("lobatto", lobatto, lambda n: n),
        ("derivative", legendre.legder, lambda c, r: len(c) - 1),
        ("truncation", truncate, lambda c, r, n, gamma: n),
    ],
)
def test_nothing_past_the_largest_degree_is_asked_for(kind, right, size):
    asked = set()
    (result,) = test(lambda *a: asked.add(size(*a)) or right(*a), kind, max_degree=3, examples=20)
    assert (result.passed, max(asked)) == (True, 3)
    assert result.covered.endswith("to 3")


@pytest.mark.parametrize("name", ["gauss", "lobatto", "radau"])
def test_the_rules_that_judge_are_the_certified_ones_rounded(name):
    for n in (2, 3, 4, 17, 60):
        certified = getattr(reference, name)(n, interval=(0, 3), round="float64")
        assert np.array_equal(_rules.rule(name, n, (0, 3)), np.array(certified, dtype=float))


@pytest.mark.parametrize(
    ("kind", "function"),
    [
        ("value", lambda k, x: special.eval_sh_legendre(k, (x - 1) / 3)),
        ("gauss", lambda n: np.array(legdiff.gauss(n)) * 1.5 + [[2.5], [0]]),
        ("derivative", lambda c, r: legendre.Legendre(c, domain=(1, 4)).deriv(r).coef),
        ("truncation", lambda c, r, n, gamma: truncate(c, r, n, gamma) / 1.5**r),
    ],
)
def test_a_function_passes_on_its_own_interval_only(kind, function):
    options = {"max_degree": 12, "examples": 10}
    assert_holds(function, kind, interval=(1, 4), **options)
    assert not test(function, kind, interval=(1, 4 + 1e-9), **options)[0].passed


def test_another_convention_is_named():
    (unit,) = test(special.roots_sh_legendre, "gauss", max_degree=3)
    assert "--interval 0,1" in unit.failure.problem
    (mirrored,) = test(lambda n: (-radau(n)[0], radau(n)[1]), "radau", max_degree=3)
    assert "mirror image" in mirrored.failure.problem


def test_failure_is_shrunk():
    (result,) = test(lambda k, x: recurrence(k, x) + (k >= 137), "value")
    assert result.failure.input == {"k": "137", "x": "0.0"}
    assert (result.failure.got, result.failure.expected) == (1, 0)


def test_exception_is_a_failure_with_its_input():
    with pytest.raises(AssertionError, match=r"x=1\.0\n.*ZeroDivisionError"):
        assert_holds(lambda k, x: recurrence(k, x) + 0 / (1 - x), "value")


@pytest.mark.parametrize("returned", [None, "text", [1, 2], 1j])
def test_malformed_result_is_a_failure(returned):
    (result,) = test(lambda k, x: returned, "value", examples=1)
    assert "should return one number" in result.failure.problem


def test_function_that_changes_its_argument_is_judged_on_the_original():
    def in_place(c, r):
        result = legendre.legder(c, r)
        c[:] = 0
        return result

    assert_holds(in_place, "derivative", examples=5, max_degree=9)


def test_rtol_replaces_the_tolerance():
    assert_holds(special.roots_legendre, "gauss", rtol=1e-7, max_degree=60, examples=5)
    assert not test(legdiff.gauss, "gauss", rtol=1e-17, max_degree=60)[0].passed


def test_seed_fixes_the_inputs():
    def inputs(seed):
        seen = []
        test(lambda *a: seen.append(a) or recurrence(*a), "value", seed=seed, max_degree=9)
        return seen

    assert inputs(1) == inputs(1) != inputs(2)
