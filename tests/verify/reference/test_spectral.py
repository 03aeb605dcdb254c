"""Lobatto and Radau rules, differentiation matrices, associated functions and nearest floats."""

import math
from decimal import Context, Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from legdiff_verify import RefusalError, reference
from legdiff_verify.reference import _matrix, _nodes, _polynomials
from legdiff_verify.reference._rounding import FORMATS

EXACT_DEGREE = {"gauss": -1, "radau": -2, "lobatto": -3}  # and twice the number of nodes
each_family = pytest.mark.parametrize("family", EXACT_DEGREE)


def fractions(values):
    return [Fraction(value.value) for value in values]


def assert_digits(found, true, digits):
    assert Decimal(found.value) == Context(prec=digits).create_decimal(mpmath.nstr(true, 60))


@each_family
@pytest.mark.parametrize("n", [2, 3, 4, 5, 33])
def test_a_rule_on_an_interval_is_exact_to_its_degree(family, n):
    nodes, weights = map(fractions, getattr(reference, family)(n, interval=(0, "3/2")))
    assert nodes == sorted(set(nodes))
    assert (nodes[0] == 0, nodes[-1] == 1.5) == (family != "gauss", family == "lobatto")
    for power in range(2 * n + EXACT_DEGREE[family] + 1):
        total = sum(w * x**power for x, w in zip(nodes, weights, strict=True))
        assert abs(total * (power + 1) / Fraction(3, 2) ** (power + 1) - 1) < Fraction(n, 10**28)


def test_every_digit_matches_the_closed_forms():
    with mpmath.workdps(60):
        root = mpmath.sqrt(7)
        node, weight = reference.lobatto_node(6, 3, digits=50)
        assert_digits(node, mpmath.sqrt((7 - 2 * root) / 21), 50)
        assert_digits(weight, (14 + root) / 30, 50)
        node, weight = reference.radau_node(3, 0, end="right", interval=(0, "2*pi"), digits=50)
        assert_digits(node, mpmath.pi * (4 - mpmath.sqrt(6)) / 5, 50)
        assert_digits(weight, mpmath.pi * (16 - mpmath.sqrt(6)) / 18, 50)


@pytest.mark.parametrize(("family", "jacobi"), [("lobatto", (1, 1)), ("radau", (0, 1))])
def test_inner_nodes_are_the_roots_of_a_jacobi_polynomial(family, jacobi):
    nodes = np.array(getattr(reference, family)(101, round="float64").nodes, dtype=float)
    roots = special.roots_jacobi(101 - sum(jacobi), *jacobi)[0]
    assert abs(nodes[1 : 1 + len(roots)] - roots).max() < 1e-15


def test_the_middle_of_a_huge_lobatto_rule():
    n = 100_001
    node, weight = reference.lobatto_node(n, n // 2, digits=20)
    with mpmath.workdps(60):
        at_zero = mpmath.binomial(n - 1, n // 2) / mpmath.mpf(2) ** (n - 1)
        assert_digits(weight, 2 / (n * (n - 1) * at_zero**2), 20)
    assert node.value == "0"


def test_rational_numbers_in_rules_and_matrices_are_seen_as_zeros_and_ties():
    assert reference.gauss(2, interval=(0, 0.5), digits=1).weights[0].value == "0.2"
    assert reference.radau(2, interval=(-2, 1)).nodes[1].value == "0"
    assert reference.lobatto(3, interval=("-pi", "pi")).nodes[1].value == "0"
    rows = reference.matrix(6, nodes="lobatto", digits=1).matrix
    assert [rows[i][i].value for i in range(6)] == ["-8", "0", "0", "0", "0", "8"]
    assert reference.matrix(2, digits=1, interval=(0, 1), order=2).matrix[0][0].value == "0"
    assert reference.matrix(4, nodes="lobatto", order=2).matrix[1][2].exact == "5/2"


@each_family
@pytest.mark.parametrize(("n", "order"), [(2, 1), (3, 2), (5, 1), (5, 4), (8, 2), (9, 3)])
def test_every_digit_of_a_matrix_is_that_of_the_vandermonde_solve(family, n, order):
    options = {"interval": (-1, 4)} | ({"end": "right"} if (family, n) == ("radau", 5) else {})
    found = reference.matrix(n, nodes=family, order=order, digits=25, **options)
    rule = getattr(reference, family)(n, digits=90, **options)
    with mpmath.workdps(90):
        xs = list(map(mpmath.mpf, rule.nodes))
        powers, slopes = (
            mpmath.matrix([[math.perm(p, r) * x ** max(p - r, 0) for p in range(n)] for x in xs])
            for r in (0, order)
        )
        true = mpmath.chop(slopes * powers**-1, 1e-70)
        for i, row in enumerate(found.matrix):
            assert_digits(found.nodes[i], xs[i], 25)
            for j, entry in enumerate(row):
                assert_digits(entry, true[i, j], 25)


def test_no_rule_or_matrix_is_given_when_the_second_route_disagrees(monkeypatch):
    monkeypatch.setattr(mpmath, "fprod", lambda terms: math.prod(terms) + 1e-15)
    with pytest.raises(RefusalError, match="disagree"):
        reference.matrix(4)
    honest = _nodes.estimate_legendre
    monkeypatch.setattr(_nodes, "estimate_legendre", lambda *a: honest(*a) + 1e-15)
    _matrix.node.cache_clear()
    for rule in (reference.lobatto, reference.radau):
        with pytest.raises(RefusalError, match="disagree"):
            rule(7)
    _matrix.node.cache_clear()


def test_a_root_is_not_enclosed_outside_its_gap():
    with flint.ctx.workprec(100):
        assert _nodes._root(lambda x: (x - 0.25, flint.arb(1)), 2, 1, 0.5).contains(0.25)
        assert not _nodes._root(lambda x: (x - 0.75, flint.arb(1)), 2, 1, 0.5).is_finite()


@given(st.integers(0, 30), st.integers(-32, 32), st.floats(-0.99, 0.99), st.integers(0, 2))
def test_associated_functions_follow_scipy(k, m, x, order):
    for function, norm in ((reference.P, False), (reference.phi, True)):
        # SciPy's error is small against the function's size nearby, but not at its roots.
        theirs = special.assoc_legendre_p(k, m, np.array([x, 0.9 * x + 0.05]), norm=norm, diff_n=2)[
            order
        ]
        assert abs(float(function(k, x, m=m, order=order)) - theirs[0]) <= 1e-10 * abs(theirs).max()


@given(
    st.integers(1, 40),
    st.integers(-40, 40),
    st.fractions(-1, 1, max_denominator=99),
    st.integers(0, 5),
)
def test_the_enclosure_of_an_associated_function_gives_the_exact_digits(k, m, x, order):
    x *= Fraction(100, 101)
    exact = reference.phi(k, x, m=m, order=order)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_polynomials, "_EXACT_BITS", 0)
        assert Decimal(reference.phi(k, x, m=m, order=order).value) == Decimal(exact.value)


@pytest.mark.parametrize("m", [-4, -1, 1, 2, 3, 6])
@pytest.mark.parametrize("end", [-1, 1])
def test_an_associated_function_at_an_end_is_its_limit_there(m, end):
    for order in range(9):
        near = float(reference.P(7, end * (1 - Fraction(1, 10**60)), m=m, order=order))
        if abs(near) > 1e20:
            with pytest.raises(RefusalError, match="infinite"):
                reference.P(7, end, m=m, order=order)
        else:
            assert float(reference.P(7, end, m=m, order=order)) == pytest.approx(near, abs=1e-20)


@given(st.sampled_from([32, 64]), st.integers(0, 2**63), st.sampled_from([-1, 1]))
def test_the_nearest_float_changes_at_the_midpoint_and_a_tie_goes_to_even(width, pattern, sign):
    kind, rounding = np.dtype(f"float{width}"), FORMATS[f"float{width}"]
    largest = int(np.array(np.finfo(kind).max).view(f"uint{width}"))
    for bits in (pattern % largest, pattern % 5, largest - 1):
        pair = sign * np.array([bits, bits + 1], dtype=f"uint{width}").view(kind)
        below, above = (Fraction(float(number)) for number in pair)
        for share, index in ((-1, 0), (0, bits % 2), (1, 1)):
            number = (below + above) / 2 + share * (above - below) / 10**40
            found = rounding.exact(number)
            assert float(found) == float(pair[index])
            assert Decimal(found.value) == Decimal(str(pair[index]))
            with flint.ctx.workprec(300):
                ball = flint.arb(flint.fmpq(*number.as_integer_ratio())) * flint.arb("1 +/- 1e-80")
            enclosed = rounding.of_ball(ball)
            assert float(enclosed) == float(found) if share else enclosed is None


def test_every_look_up_rounds_to_floats():
    assert float(reference.phi(1, 1, round="float64")) == math.sqrt(1.5)
    assert float(reference.B(6, 0, 4, round="float32")) == 157.5
    assert reference.constant("cross-size", gamma=2, round="float32").value == str(
        np.float32(1 + math.pi**2 / 6)
    )
    assert reference.coefficient("exp(x)", 200, round="float64").value == "0.0"
    assert float(reference.gauss(3, round="float32").weights[1]) == float(np.float32(8 / 9))


@pytest.mark.parametrize(
    ("look_up", "cause"),
    [
        (lambda: reference.lobatto(1), "from 2"),
        (lambda: reference.radau(3, end="both"), "left or right"),
        (lambda: reference.gauss(3, interval=(1, 1)), "below"),
        (lambda: reference.gauss(3, interval=(0, math.inf)), "finite"),
        (lambda: reference.gauss(3, interval=(0, "x")), "finite"),
        (lambda: reference.gauss(3, interval="01"), "two ends"),
        (lambda: reference.gauss(3, round="float16"), "float64 or float32"),
        (lambda: reference.matrix(3, nodes="chebyshev"), "gauss, lobatto, radau"),
        (lambda: reference.matrix(3, end="right"), "Only a Radau"),
        (lambda: reference.matrix(514), "513"),
        (lambda: reference.matrix(3, order=0), "from 1"),
        (lambda: reference.P(3, 2, m=1), r"\[-1, 1\]"),
        (lambda: reference.P(10**5, 0.5, m=10**5), "10,000"),
        (lambda: reference.P(99, 0.5, m=1, order=21), "20 with m"),
        (lambda: reference.P(200, 2, round="float32"), "too large for float32"),
    ],
)
def test_bad_arguments_are_refused(look_up, cause):
    with pytest.raises(RefusalError, match=cause):
        look_up()
