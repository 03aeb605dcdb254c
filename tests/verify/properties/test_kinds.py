import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from numpy.polynomial import legendre
from scipy import special

import legdiff
from legdiff_verify.properties import assert_holds, test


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


RIGHT = [
    ("value", recurrence),
    ("value", special.eval_legendre),
    ("value", lambda k, x: legendre.legval(x, [0] * k + [1])),
    ("gauss", legdiff.gauss),
    ("gauss", lambda n: [part[::-1].tolist() for part in legdiff.gauss(n)]),
    ("derivative", legendre.legder),
    ("derivative", lambda c, r: np.pad(legendre.legder(c, r), (0, 3))),
    ("truncation", method),
    ("truncation", lambda c, r, n, gamma: legdiff.truncate(c, (r, 0), n, gamma).coefficients),
]

WRONG = [
    ("value", partial(recurrence, kind=np.float32)),
    ("value", lambda k, x: recurrence(k, x) * math.sqrt(k + 0.5)),
    ("value", lambda k, x: recurrence(k, abs(x) if x == -1 else x)),
    ("value", lambda k, x: recurrence(min(k, 400), x)),
    ("value", lambda k, x: math.nan if x == 1 else recurrence(k, x)),
    ("gauss", special.roots_legendre),
    ("gauss", lambda n: np.round(legdiff.gauss(n), 15)),
    ("derivative", lambda c, r: legendre.legder(c, min(r, 3))),
    ("derivative", lambda c, r: legendre.legder(legendre.legtrim(c, 1e-20), r)),
    ("derivative", lambda c, r: legendre.legder(c[:300], r)),
    ("truncation", partial(method, inside=lambda k, j, n, gamma: k * j**gamma < n)),
    ("truncation", partial(method, inside=lambda k, j, n, gamma: j <= (n / k) ** (1 / gamma))),
    ("truncation", partial(method, inside=lambda k, j, n, gamma: k * j ** int(gamma) <= n)),
    ("truncation", partial(method, unscale=False)),
    ("truncation", lambda *arguments: method(*arguments).astype(np.float32)),
]


@pytest.mark.parametrize(("kind", "function"), RIGHT)
def test_right_implementation_passes(kind, function):
    assert_holds(function, kind, seed=3, examples=20)


@pytest.mark.parametrize(("kind", "function"), WRONG)
def test_fault_fails_without_luck(kind, function):
    (result,) = test(function, kind, examples=1)
    assert not result.passed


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

    assert_holds(in_place, "derivative", examples=5)


def test_rtol_replaces_the_tolerance():
    assert_holds(special.roots_legendre, "gauss", rtol=1e-7, examples=5)
    assert not test(legdiff.gauss, "gauss", rtol=1e-17, examples=5)[0].passed


def test_seed_fixes_the_inputs():
    def inputs(seed):
        seen = []
        test(lambda k, x: seen.append((k, x)) or recurrence(k, x), "value", seed=seed, examples=9)
        return seen

    assert inputs(1) == inputs(1) != inputs(2)
