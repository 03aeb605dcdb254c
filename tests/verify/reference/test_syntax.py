from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from legdiff_verify import reference
from legdiff_verify._errors import RefusalError
from legdiff_verify.symbolic._syntax import (
    MAX_DEPTH,
    MAX_LENGTH,
    Call,
    Name,
    RelationChain,
    Tuple,
    parse,
    parse_number,
)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.3", Fraction(3, 10)),
        ("-4/5", Fraction(-4, 5)),
        ("−1e-8", Fraction(-1, 10**8)),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1*6", 3),
        ("8/4/2", 1),
        ("1 - 2 - .5", Fraction(-3, 2)),
    ],
)
def test_numbers_are_exact_and_operators_bind_as_in_mathematics(text, value):
    assert parse_number(text) == value


def test_lists_chains_and_factorials_are_read():
    k, n = Name("k"), Name("n")
    assert parse("k < n <= k!, n = k") == Tuple(
        (
            RelationChain(("<", "<="), (k, n, Call("factorial", (k,)))),
            RelationChain(("==",), (n, k)),
        )
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("nan", "not a finite"),
        ("1/0", "divides by zero"),
        ("9^9^9^9", "bits"),
        ("1e99999999", "exponent"),
        ("2x", r"as in 2\*x"),
        ("(1", r"expected '\)'"),
        ("__import__('os')", "'_' at character 1"),
        ("x.real", "'.' at character 2"),
        ("(" * MAX_DEPTH + "1" + ")" * MAX_DEPTH, "deep"),
        ("+".join("1" * (MAX_DEPTH + 1)), "deep"),
        ("1" * (MAX_LENGTH + 1), "characters"),
    ],
    ids=lambda text: text[:12],
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, cause):
    with pytest.raises(RefusalError, match=cause):
        parse_number(text)


_ATOMS = st.sampled_from(["x", "y", "pi", "0", "1", "9", "0.3", "1e300", "nan", "(x, 1)"])
_CALLS = [
    "exp",
    "log",
    "sqrt",
    "abs",
    "sin",
    "tan",
    "floor",
    "gamma",
    "asin",
    "max",
    "piecewise",
    "P",
    "besselj",
    "eval",
]
_EXPRESSIONS = st.recursive(
    _ATOMS,
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from([*"+-*/^<,", "**", "=="]), inner)
        | st.builds("{}({})".format, st.sampled_from(_CALLS), inner)
        | st.builds("{}({},{})".format, st.sampled_from(_CALLS), inner, inner)
    ),
    max_leaves=5,
)


@settings(max_examples=300)
@given(st.text() | st.text("x19e.()+-*/^,<=! _'") | _EXPRESSIONS)
def test_any_text_gives_a_value_or_a_refusal(text):
    with suppress(RefusalError):
        assert isinstance(parse_number(text), Fraction)
    with suppress(RefusalError):
        assert isinstance(reference.coefficient(text, 1, digits=5, seconds=0.1), reference.Value)
