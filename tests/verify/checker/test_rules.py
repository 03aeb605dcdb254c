"""The checker refuses the classic unsound derivations, and whatever is damaged."""

import copy
import random

import pytest

from legdiff_verify.checker import _replay
from legdiff_verify.checker.internal import RejectedError, Theory, formula, parse
from legdiff_verify.proofs._store import _stored, library


def assume(text):
    return {"rule": "assume", "formula": text}


def use(name, **given):
    return {"rule": "use", "name": name, "with": given}


def rule(name, /, *premises, **data):
    return {"rule": name, "from": list(premises), **data}


def arithmetic(text, *summands, premises=()):
    return rule("arithmetic", *premises, formula=text, certificates=[list(summands)])


def test_a_sound_derivation_is_accepted_with_its_axioms():
    steps = [
        use("exp_tangent", x="y - 1"),
        arithmetic("exp(y - 1) >= y", ["1", 0], ["1", 1], premises=[0]),
    ]
    assert Theory().check("t", "exp(y - 1) >= y", steps) == {"exp_tangent"}


UNSOUND = {
    "an open hypothesis": ("0 > 1", [assume("0 > 1")], "left open"),
    "discharging another line": (
        "implies(exp(x) >= 1 + x, 0 > 1)",
        [assume("0 > 1"), use("exp_tangent"), rule("discharge", 1, 0)],
        "left open",
    ),
    "generalising an assumed variable": (
        "implies(x > 0, all(lambda x: x > 0))",
        [assume("x > 0"), rule("every", 0, name="x"), rule("discharge", 0, 1)],
        "mentions x",
    ),
    "generalising an assumed function": (
        "implies(f(0) > 0, all_functions(lambda f: f(0) > 0))",
        [assume("f(0) > 0"), rule("every", 0, name="f()"), rule("discharge", 0, 1)],
        "mentions f",
    ),
    "a captured variable": (
        "implies(k >= 0, all(lambda k: implies(integer(k), k >= 0, 0 <= k <= k)),"
        " norm(0, lambda k: k >= 0, lambda k: k) <= k)",
        [use("supremum", B="k", P="lambda k: k >= 0", f="lambda k: k")],
        "another statement",
    ),
    "a circular use": ("0 > 1", [use("t")], "no earlier theorem"),
    "a line that cites itself": (
        "0 > 1",
        [arithmetic("0 > 1", ["1", 0], ["1", 1], premises=[0])],
        "before this",
    ),
    "a line counted from the end": (
        "integer(1) and integer(1)",
        [use("integer_one"), rule("both", -1, 0)],
        "before this",
    ),
    "a fixed function replaced": (
        "0 >= 1 + x",
        [use("exp_tangent", exp="lambda x: 0")],
        "another statement",
    ),
    "a wrong premise": (
        "exp(ln(0)) == 0",
        [use("logarithm", x="0"), use("integer_one"), rule("apply", 0, 1)],
        "not the one",
    ),
    "a negative multiplier": ("0 > 1", [arithmetic("0 > 1", ["1", 0], ["-1"])], "multiplier"),
    "a multiplier of no sign": ("x >= 0", [arithmetic("x >= 0", ["1", 0], ["x"])], "multiplier"),
    "a zero multiplier": ("x >= 0", [arithmetic("x >= 0", ["0", 0])], "multiplier"),
    "no strict summand": (
        "exp(x) > 1 + x",
        [use("exp_tangent"), arithmetic("exp(x) > 1 + x", ["1", 0], ["1", 1], premises=[0])],
        "does not add up",
    ),
    "half an equation": ("exp(x) == 0", [arithmetic("exp(x) == 0", ["1", 0])], "each denial"),
    "cancelling without a sign": (
        "x/x > 0",
        [arithmetic("x/x > 0", ["1", 0], ["1"])],
        "does not add up",
    ),
    "a bound made smaller": (
        "implies(radius(1, 1, 0, 1, 1, 1, 1, 1, 1) <= 2, 2 >= 1,"
        " radius(1, 1, 0, 1, 1, 1, 1, 1, 1) <= 1)",
        [assume("radius(1, 1, 0, 1, 1, 1, 1, 1, 1) <= 2"), assume("2 >= 1"), rule("weaken", 0, 1)],
        "another bound",
    ),
    "a real for a function": (
        "x > 0",
        [assume("all_functions(lambda f: f(0) > 0)"), rule("at", 0, value="x")],
        "another sort",
    ),
}


@pytest.mark.parametrize("name", UNSOUND)
def test_an_unsound_derivation_is_refused(name):
    statement, steps, reason = UNSOUND[name]
    with pytest.raises(RejectedError, match=reason):
        Theory().add("t", statement, steps)


def test_an_axiom_cannot_be_restated():
    with pytest.raises(RejectedError, match="taken"):
        Theory().add("logarithm", "integer(1)", [use("integer_one")])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("all(lambda max: max(1, 2) > 0)", "all(lambda peak: peak(1, 2) > 0)"),
        ("all(lambda x, y: x > y)", "all(lambda y, x: x > y)"),
        ("all(lambda f: f(0) > 0)", "all_functions(lambda f: f(0) > 0)"),
        ("exp(ln(x)) > 1", "x > 1"),
        ("ln(x*y) > 0", "ln(x) + ln(y) > 0"),
        ("x**2 > 1", "x*x > 1"),
        ("1/(-2) > 0", "-1/2 > 0"),
    ],
)
def test_no_identity_with_a_side_condition_is_used(one, other):
    assert formula(parse(one)) != formula(parse(other))


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').system('true')",
        "x.y > 0",
        "1.5 > 0",
        "True > 0",
        "x != 0",
        "x > 0 or y > 0",
        "x > 0  # and the rest",
        "norm(1, lambda k: k > 0, lambda k: 1) < 1",
        "norm(1, lambda k: k > 0, lambda k: 1) + 1 <= 2",
        "all(lambda k, k: k > 0)",
        "all(lambda *k: k > 0)",
        "exp(1, 2) > 0",
        "(" * 5000 + "x" + ")" * 5000,
        "-" * 9000 + "x > 0",
        "*".join(f"(x{i} + y{i} + z{i})" for i in range(40)) + " > 0",
    ],
    ids=lambda text: text[:30],
)
def test_text_outside_the_language_is_refused(text):
    with pytest.raises(RejectedError):
        Theory().check("t", f"implies({text}, {text})", [assume(text), rule("discharge", 0, 0)])


def test_a_term_that_doubles_at_each_substitution_is_refused():
    text, theory = nested("f({})", 60) + " > 0", Theory()
    theory.add("t", f"implies({text}, {text})", [assume(text), rule("discharge", 0, 0)])
    with pytest.raises(RejectedError, match="too large"):
        theory.check("u", "0 > 1", [use("t", f="lambda y: exp(y) + exp(y)")])


def nested(pattern, depth):
    text = "x"
    for _ in range(depth):
        text = pattern.format(text)
    return text


SWELLING = {
    "conjunctions": [use("integer_one"), *(rule("both", i, i) for i in range(60))],
    "implications": [use("integer_one"), *(rule("discharge", i, i) for i in range(60))],
    "absolute values": [assume(nested("abs({})", 60) + " > 0")],
    "numbers": [
        assume("all_functions(lambda f: " + nested("f({})", 12).replace("x", "9" * 99) + " > 0)"),
        rule("at", 0, value="lambda y: y*y"),
    ],
}


@pytest.mark.parametrize("name", SWELLING)
def test_steps_that_double_a_term_are_refused(name, monkeypatch):
    monkeypatch.setattr(_replay, "_MOST_WORK", 100_000)
    with pytest.raises(RejectedError, match="too large"):
        Theory().check("t", "0 > 1", SWELLING[name])


def test_a_normal_form_that_doubles_with_its_depth_is_compared_at_once():
    text = nested("ln({})*(y + z)", 60) + " > 0"
    steps = [assume(text), rule("discharge", 0, 0)]
    assert Theory().check("t", f"implies({text}, {text})", steps) == set()


def test_damaged_steps_are_refused_with_a_reason():
    """Junk in any field of any step."""
    chance, theory = random.Random(0), library()
    small = [lemma for lemma in _stored()["lemmas"] if len(lemma["steps"]) < 50]
    junk = [None, "?", [[]], {"?": 1}, -1, 1.5, [10**6], [[["1", 99]]]]
    for _ in range(300):
        lemma = chance.choice(small)
        steps = copy.deepcopy(lemma["steps"])
        place = chance.randrange(len(steps))
        if chance.random() < 0.2:
            steps[place] = chance.choice(junk)
        else:
            steps[place][chance.choice(list(steps[place]))] = chance.choice(junk)
        with pytest.raises(RejectedError, match=f"{lemma['name']}, step {place}:"):
            theory.check(lemma["name"], lemma["statement"], steps)
