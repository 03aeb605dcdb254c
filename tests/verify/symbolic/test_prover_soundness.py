"""The prover against brute force.

The oracle is Python's own reading of the same text, to 1,000 digits, with each function
written out from its definition. Trying points would hide a faulty rule behind a counterexample,
so most of these tests switch the trying off and leave the rules to themselves.
"""

import functools
import itertools
import math
import re
import time
from contextlib import contextmanager, suppress

import mpmath
import numpy as np
import pytest
from flint import arb
from hypothesis import assume, event, given, settings
from hypothesis import strategies as st

from legdiff_verify._errors import RefusalError
from legdiff_verify.symbolic import _decide
from legdiff_verify.symbolic._answer import answer
from legdiff_verify.symbolic._conjecture import Conjecture
from legdiff_verify.symbolic._evaluate import UndefinedError, evaluate
from legdiff_verify.symbolic._legendre import classical, nested_sum
from legdiff_verify.symbolic._prover import _polynomial, _search
from legdiff_verify.symbolic._prover._cases import translate
from legdiff_verify.symbolic._prover._goal import FalseGoalError
from legdiff_verify.symbolic._prover._pointwise import enclose
from legdiff_verify.symbolic._prover._range import regions_of
from legdiff_verify.symbolic._prover._ring import StuckError, linear_parts
from legdiff_verify.symbolic._surds import ball
from legdiff_verify.symbolic._syntax import parse

mp = mpmath.mp.clone()
mp.dps = 1000
TINY = mp.mpf(10) ** -500  # Every rounding error is below this, and no true value is.
SIGNS = {"<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1], "==": [0], "!=": [-1, 1]}
SECONDS = 0.15


def defined(condition):
    if not condition:
        raise ZeroDivisionError


def snap(x):
    return mp.zero if abs(x) < TINY else x


def root(x):
    defined(snap(x) >= 0)
    return mp.sqrt(snap(x))


def naturals(*args):
    defined(min(args) >= 0)
    return map(int, args)


def nested(k, l, r):
    defined(r >= 1)
    return mp.convert(nested_sum(*naturals(k, l, r)))


def norm(k, r, squared):
    k, r = naturals(k, r)
    poly = classical(k, r)
    if not squared:
        return root(k + 0.5) * mp.convert(poly(1))
    integral = (poly**2).integrate()
    return root((k + 0.5) * mp.convert(integral(1) - integral(-1)))


ORACLE = {
    "N": mp.mpf,
    "sqrt": root,
    "inverse": lambda x: 1 / snap(x),
    "floor": lambda x: mp.floor(x + TINY),
    "factorial": lambda n: mp.factorial(*naturals(n)),
    "binomial": lambda n, k: mp.fprod((n - i) / (i + 1) for i in range(int(k))) * (k >= 0),
    "B": nested,
    "supnorm": functools.cache(lambda k, r: norm(k, r, False)),
    "l2norm": functools.cache(lambda k, r: norm(k, r, True)),
    "Sum": lambda body, first, last: mp.fsum(
        body(mp.mpf(i)) for i in range(int(first), int(last) + 1)
    ),
}


@functools.cache
def as_python(text):
    text = re.sub(r"\b\d+\b", r"N(\g<0>)", text).replace("^", "**")
    text = re.sub(r"Sum\[(\w)\]\(", r"Sum(lambda \1: ", text)
    return compile(text, "<oracle>", "eval")


def as_ours(text):
    text = re.sub(r"Sum\[\w\]", "Sum", text).replace("inverse(", "1/(")
    return re.sub(r", \((\S+)\), \((\S+)\)\) #(\w)#", r", (\3, \1, \2))", text)


def brute(text, point):
    """The value, or None where there is none."""
    with suppress(ZeroDivisionError):
        names = {name: mp.mpf(value) for name, value in point.items()}
        return eval(as_python(re.sub(r" #\w#", "", text)), ORACLE | names)
    return None


def holds(text, op, point):
    value = brute(text, point)
    return value is not None and mp.sign(snap(value)) in SIGNS[op]


@functools.cache
def linear(names):
    weights = st.tuples(*(st.sampled_from([1, 0, 1, 0, 2, -1]) for _ in names))
    return st.builds(
        lambda ws, c: (
            "(" + "".join(f"{w}*{n}+" for w, n in zip(ws, names, strict=True) if w) + f"{c})"
        ),
        weights,
        st.sampled_from([0, 1, 2, 3, 1, -1, -3]),
    )


@functools.cache
def expressions(names, leaves=4):
    form, name, order = linear(names), st.sampled_from(names), st.integers(0, 3)

    def call(template, *parts):
        return st.builds(template.format, *parts)

    atoms = [
        form,
        name,
        call("({}/{})", st.integers(-9, 9), st.integers(1, 4)),
        call("({0}*{0}+{1})", name, form),
        call("factorial{}", form),
        call("binomial({},{})", form, form | order),
        call("({})^{}", st.sampled_from(["2", "-1", "-2", "3/2", "0", "1/3"]) | form, form),
        call("B({},{},{})", form, name | order, name | order),
        call("{}({},{})", st.sampled_from(["supnorm", "l2norm"]), form, name | order),
        call("floor({}/{})", form, st.integers(2, 3)),
    ]
    if "i" not in names:
        body = st.deferred(lambda: expressions(("i", "i", names[0]), 2))
        atoms += [call("(Sum[i]({}, ({}), ({})) #i#)", body, form | order, form)] * 3
    return st.recursive(
        st.one_of(atoms),
        lambda part: st.one_of(
            call("({}{}{})", part, st.sampled_from("+-*"), part),
            call("({}*inverse({}))", part, part),
            call("({})^{}", part, st.integers(2, 3)),
            call("{}({})", st.sampled_from(["sqrt", "sqrt", "abs"]), part),
            call("{}({},{})", st.sampled_from(["min", "max"]), part, part),
        ),
        max_leaves=leaves,
    )


@st.composite
def ranges(draw, names):
    floors = [
        f"{name} >= {draw(st.sampled_from([1, 0, 2, 4, -2]))}"
        for name in names
        if draw(st.integers(0, 9)) < 9
    ]
    ops = st.sampled_from([">=", ">=", "<=", "<", "!=", "=="])
    return floors + draw(
        st.lists(st.builds("{} {} {}".format, linear(names), ops, st.integers(0, 9)), max_size=1)
    )


@st.composite
def cases(draw):
    names = draw(st.sampled_from([("k",), ("k", "l")]))
    return names, draw(expressions(names)), draw(ranges(names))


def window(names, where, reach):
    grid = itertools.product(range(-reach // 2, reach + 1), repeat=len(names))
    points = (dict(zip(names, at, strict=True)) for at in grid)
    return [point for point in points if all(eval(c, {}, point) for c in where)]


def conjecture_of(names, statement, where):
    mention = [f"{name} == {name}" for name in names]
    return Conjecture.read(parse(as_ours(statement)), [parse(c) for c in (*where, *mention)])


@contextmanager
def rules_alone():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_search, "probe", lambda goal: None)
        patch.setattr(_polynomial, "seems_false", lambda goal, point: False)
        yield


def verdict_on(names, text, op, where):
    """The verdict on "text op 0", after holding it against brute force."""
    points = window(names, where, 16 if len(names) == 1 else 7)
    try:
        conjecture = conjecture_of(names, f"{text} {op} 0", where)
        result = _decide.decide_on_integers(conjecture, time.monotonic() + SECONDS, max_effort=0)
    except RefusalError:
        assert not points
        return "empty"
    if result.verdict == "proved":
        assert all(holds(text, op, point) for point in points)
    elif result.verdict == "refuted":
        point = dict(result.counterexample)
        assert all(eval(condition, {}, point) for condition in where)
        if max(map(abs, point.values())) <= 12:  # Beyond that, the oracle's digits run out.
            assert not holds(text, op, point)
    return result.verdict


@given(cases())
def test_the_evaluator_follows_the_definitions(case):
    names, text, _ = case
    tree = parse(as_ours(text))
    for point in window(names, [], 4):
        expected = brute(text, point)
        if expected is None:
            with pytest.raises(UndefinedError):
                evaluate(tree, point)
        else:
            assert ball(evaluate(tree, point)).overlaps(arb(str(expected)) + arb(0, 1e-40))


@given(cases())
@settings(max_examples=2 * settings.default.max_examples)
def test_a_translation_has_the_expressions_value(case):
    names, text, where = case
    assume(window(names, where, 7))
    conjecture = conjecture_of(names, f"{text} >= 0", where)
    search, pending = _search.Search(0, time.monotonic() + SECONDS), regions_of(conjecture)
    while pending:
        region = pending.pop()
        with suppress(StuckError, FalseGoalError, TimeoutError), rules_alone():
            found = translate(search, [conjecture.statement[0].left], region, 1)
            if isinstance(found, list):
                pending += found
                continue
            algebra, (value,), _ = found
            for point in region.points(3):
                expected = brute(text, region.at(point))
                assert expected is not None
                ours = enclose(algebra, value.num, point) / enclose(algebra, value.den, point)
                assert ours.overlaps(arb(str(expected)) + arb(0, 1e-40))


@given(cases(), st.sampled_from(list(SIGNS)), st.integers(0, 5), st.data())
@settings(max_examples=2 * settings.default.max_examples)
def test_a_bound_that_holds_near_the_corner_is_proved_only_if_it_is_true(case, op, count, data):
    names, text, where = case
    other = data.draw(st.just("1") | expressions(names, 1))
    nearest = sorted(window(names, where, 7), key=lambda point: sum(map(abs, point.values())))
    ratios = [brute(f"{text}*inverse({other})", point) for point in nearest[: count + 1]]
    ratios = [ratio for ratio in ratios if ratio is not None and abs(ratio) < 1e9] or [0]
    scale = math.ceil(8 * max(ratios)) if "<" in op else math.floor(8 * min(ratios))
    with rules_alone():
        event(verdict_on(names, f"{text}-({scale}/8)*{other}", op, where))


@st.composite
def polynomials(draw, names):
    monomials = st.lists(st.sampled_from(names), max_size=3).map(
        lambda xs: "".join(f"*{x}" for x in xs)
    )
    part = st.lists(
        st.builds("({}){}".format, st.integers(-4, 6), monomials), min_size=1, max_size=3
    )
    first, second = ("+".join(draw(part)) for _ in range(2))
    return f"({first})^2+{second}"


@given(polynomials(("k", "l")), st.sampled_from([">=", ">", "!="]), ranges(("k", "l")))
def test_polynomials_in_two_variables_are_proved_only_if_they_are_true(text, op, where):
    with rules_alone():
        event(verdict_on(("k", "l"), text, op, where))


@given(st.tuples(*[expressions(("k",), 1)] * 2), st.sampled_from(list(SIGNS)), ranges(("k",)))
def test_squaring_respects_signs(parts, op, where):
    with rules_alone():
        event(verdict_on(("k",), f"sqrt(({parts[0]})^2+k*k)-({parts[1]})", op, where))


@given(
    st.lists(
        st.tuples(st.integers(-(10**30), 10**30) | st.integers(-9, 9), st.integers(0, 4)),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from([">=", ">", "!="]),
    st.integers(-(10**31), 10**31),
)
def test_a_polynomial_in_one_variable_is_always_decided(roots, op, start):
    """Its roots come in pairs, a/2 and (a + gap)/2, so it fails next to a root or nowhere."""
    text = "*".join(f"(2*k-({a}))*(2*k-({a + gap}))" for a, gap in roots)

    def true_at(k):
        value = math.prod((2 * k - a) * (2 * k - a - gap) for a, gap in roots)
        return (value > 0) - (value < 0) in SIGNS[op]

    suspects = [a // 2 + i for a, _ in roots for i in range(4)]
    result = answer(parse(f"{text} {op} 0"), [parse(f"k >= {start}")], None, 60)
    failures = [k for k in suspects if k >= start and not true_at(k)]
    assert result.counterexample == ({"k": min(failures)} if failures else None)
    assert result.verdict == ("refuted" if failures else "proved")


@given(st.lists(st.tuples(*[st.integers(-9, 9)] * 3, st.sampled_from(list(SIGNS))), max_size=2))
def test_the_regions_hold_each_point_of_the_range_once(rows):
    names = ("k", "l")
    where = [f"{a}*k + {b}*l {op} {c}" for a, b, c, op in rows]
    try:
        regions = regions_of(conjecture_of(names, "k + l > 0", where))
    except RefusalError:
        regions = []
    found = []
    for region in regions:
        # No parameter of a point with |k|, |l| <= 2 is as large as the reach.
        grid = np.indices([60] * len(region.free)).reshape(len(region.free), 60 ** len(region.free))

        def on_grid(form, region=region, grid=grid):
            weights, constant = linear_parts(form)
            return np.array([int(weights.get(slot, 0)) for slot in region.free]) @ grid + int(
                constant
            )

        k, l = map(on_grid, region.values.values())
        keep = np.all([abs(k) <= 2, abs(l) <= 2, *(on_grid(f) >= 0 for f in region.limits)], axis=0)
        found += zip(k[keep], l[keep], strict=True)
    inside = [(p["k"], p["l"]) for p in window(names, where, 4) if max(p.values()) <= 2]
    assert sorted(found) == inside


TERMS = [
    "1",
    "k",
    "k*k",
    "sqrt(k)",
    "2^k",
    "3^k",
    "(3/2)^k",
    "factorial(k)",
    "binomial(2*k,k)",
    "k^k",
]
TERMS += ["(k+1)^k", "inverse(k+1)", "supnorm(k,1)", "l2norm(k,2)", "B(k+2,0,2)"]
TERMS += [f"(Sum[i]({body}, (1), (k)) #i#)" for body in ("inverse(i)", "inverse(i*i)", "sqrt(i)")]
TERMS += [
    f"(Sum[i]({body}, (0), (k)) #i#)" for body in ("binomial(k,i)", "inverse(k+i+1)", "2^i*i")
]
SECOND = [
    "1",
    "l",
    "2^l",
    "k^l",
    "binomial(k+l,l)",
    "factorial(l)",
    "supnorm(k+l,l)",
    "l2norm(k+l,l)",
]
SECOND += ["B(2*k+l+1,0,l+1)", "(l+1)^k", "sqrt(k+l)", "(Sum[i](inverse(i+1), (l), (k+l)) #i#)"]


@given(st.data(), st.booleans(), st.sampled_from([">=", ">", "<=", "==", "!="]), st.integers(0, 6))
def test_induction_proves_only_what_is_true(data, has_l, op, count):
    """The constant is fitted to the first few points, so that every start of an induction holds."""
    names, pool = (("k", "l"), TERMS + 2 * SECOND) if has_l else (("k",), TERMS)
    a, b, c, d = data.draw(st.tuples(*[st.sampled_from(pool)] * 4))
    text, other = (
        f"{a}{data.draw(st.sampled_from('*+-'))}{b}",
        data.draw(st.sampled_from([c, f"{c}*{d}"])),
    )
    where = [f"{name} >= {data.draw(st.integers(0, 2))}" for name in names]
    where += data.draw(st.sampled_from([[], [], ["k <= 1000"], [f"k + {names[-1]} >= 12"]]))
    nearest = sorted(window(names, where, 7), key=lambda point: sum(point.values()))[: count + 1]
    ratios = [r for p in nearest if (r := brute(f"({text})*inverse({other})", p)) is not None] or [
        0
    ]
    scale = math.ceil(64 * max(ratios)) if "<" in op else math.floor(64 * min(ratios))
    with rules_alone():
        event(verdict_on(names, f"{text}-({scale}/64)*{other}", op, where))


@given(polynomials(("k",)), polynomials(("k",)), st.sampled_from(["<=", ">="]), st.integers(-5, 5))
@settings(max_examples=settings.default.max_examples // 3)
def test_a_best_constant_works_and_no_better_one_does(left, right, op, start):
    statement = f"{left} {op} c*(({right})^2+1)"
    result = answer(parse(statement), [parse(f"k >= {start}")], "c", 60)
    sign = 1 if op == "<=" else -1

    def demand(k):
        return sign * brute(f"({left})*inverse(({right})^2+1)", {"k": k})

    demands = [demand(k) for k in range(start, 60)]
    if result.verdict == "refuted":
        assert demand(10**30) > 10**20
        return
    best = sign * brute(result.best, {})
    assert max(demands) <= best + TINY
    if result.attained_at:
        assert abs(demand(result.attained_at["k"]) - best) < TINY
    else:
        assert max(demands) < best
        assert best - demand(10**30) < 1e-20


@pytest.mark.parametrize(
    ("text", "op", "where", "k", "l"),
    [
        pytest.param("sqrt(k+l)+k+l+1", "<=", "k>=0", 0, 0, id="squaring a negative side"),
        pytest.param("sqrt(k*(k-1))+k*l*l+k-1", ">=", "k>=0", 0, 0, id="splitting a root"),
        pytest.param("inverse(2*k-5)", ">", "k>=0", 0, 0, id="clearing a negative divisor"),
        pytest.param("k*(l+1)", ">", "k>=0", 0, 0, id="cancelling a factor that vanishes"),
        pytest.param("B(k,0,2)", ">", "k>=2", 3, 0, id="forgetting B's parity"),
        pytest.param("k+2^l-100", ">=", "k>=0 and k+l>=12", 12, 0, id="a step from outside"),
        pytest.param("(Sum[i](i, (1), (k)) #i#)-k*(k+1)/2", "==", "k<=0", -2, 0, id="Karr's sums"),
        pytest.param("(Sum[i](inverse(i), (1), (k)) #i#)-3", "<=", "k>=1", 11, 0, id="a lost term"),
        pytest.param(
            "(Sum[i]((l+1)^i, (0), (k)) #i#)-2*(l+1)^k",
            "<=",
            "k>=0",
            2,
            0,
            id="a closed form's pole",
        ),
    ],
)
def test_a_false_statement_that_one_careless_rule_would_prove_is_not_proved(text, op, where, k, l):
    point = {"k": k, "l": l}
    assert eval(where, {}, point)
    assert not holds(text, op, point)
    conjecture = conjecture_of(("k", "l"), f"{text} {op} 0", ["l >= 0", where])
    with rules_alone():
        result = _decide.decide_on_integers(
            conjecture, time.monotonic() + 4 * SECONDS, max_effort=0
        )
    assert result.verdict != "proved"
