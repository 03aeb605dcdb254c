import math

import flint
import numpy as np
import pytest

import legdiff
from legdiff import _gauss


def test_end_weight_is_relatively_accurate():
    nodes, weights = legdiff.gauss(500)
    assert nodes[-1] == pytest.approx(0.99998845675221295665, rel=0, abs=4e-16)
    assert weights[-1] == pytest.approx(2.9623644485482837e-5, rel=2e-14, abs=0)


@pytest.mark.parametrize("n", [1, 2, 21, 22, 1001])
def test_rule_is_ascending_and_exactly_symmetric(n):
    nodes, weights = legdiff.gauss(n)
    assert (np.diff(nodes) > 0).all()
    assert np.array_equal(nodes, -nodes[::-1])
    assert np.array_equal(weights, weights[::-1])


@pytest.mark.parametrize("n", [*range(1, 39), 101, 16_406, 1_000_001])
def test_small_rules_and_end_nodes_are_rounded_correctly_and_the_rest_are_within_4_ulps(n):
    nodes, weights = legdiff.gauss(n)
    half, ends = (n + 1) // 2, n if n <= 36 else 10
    with flint.ctx.workprec(100):
        for k in {*range(min(half, 20)), min(8201, half - 1), min(8202, half - 1), half - 1}:
            right = flint.arb.legendre_p_root(n, k, weight=True)
            for got, exact in zip((nodes[-1 - k], weights[-1 - k]), right, strict=True):
                assert abs(float(exact - got)) <= (0.51 if k < ends else 4) * math.ulp(got)


def test_the_expansion_of_the_nodes_solves_kummers_equation():
    """For Legendre's equation it is (1 - e/4) x'^2 / (1 - x^2) + e (x'^2 / (1 - x^2)^2 + S/2) = 1.

    S is the Schwarzian derivative in phi, and e = 1/rho^2. With c = cot(phi), put x = cos(phi) X,
    x' = -sin(phi) W and 1 - x^2 = sin(phi)^2 R. A term e^j T(c) of X first shows in the equation
    as 2 e^j (1 + c^2) (c T)', which fixes it.
    """
    c, e = flint.fmpq_mpoly_ctx.get(("c", "e"), "lex").gens()

    def d(f):
        return -(1 + c**2) * f.derivative("c")

    x = c**0
    for j, stored in enumerate(_gauss._EXPANSION, 1):
        w, r, cut = x - c * d(x), 1 + c**2 * (1 - x**2), e ** (j + 1)
        schwarzian = (
            w * (d(d(w)) - c * d(w)) - 3 * d(w) ** 2 / 2 - (1 + 3 * c**2 / 2) * w**2
        ) % cut
        w, r = w % cut, r % cut
        residual = w**4 * ((1 - e / 4) * r + e * (1 + c**2)) + r**2 * (e * schwarzian / 2 - w**2)
        quotient = residual % cut / (-2 * e**j * (1 + c**2))
        terms = [quotient[2 * i, 0] / (2 * i + 1) for i in range(j)]
        assert stored == tuple(int(term.p) / int(term.q) for term in terms)
        x += e**j * sum(term * c ** (2 * i) for i, term in enumerate(terms))


@pytest.mark.parametrize("n", [0, 2.0, 10**8])
def test_bad_number_of_nodes_is_refused(n):
    with pytest.raises(legdiff.InputError, match="number of nodes"):
        legdiff.gauss(n)


def test_odd_coefficients_of_an_even_function_are_exactly_zero():
    c = legdiff.project(lambda x, y: np.cos(3 * x) * np.exp(y), 9)
    assert not c[1::2].any()
    assert c[::2].all()


def test_projection_on_a_rectangle_recovers_the_function():
    domain = ((1, 3), (-2, 0.5))
    c = legdiff.project(lambda x, y: np.sin(x * y), (24, 30), domain=domain)
    assert legdiff.Series(c, domain)(2.2, -1.1) == pytest.approx(np.sin(2.2 * -1.1), abs=1e-13)


def test_constant_function_may_return_a_scalar():
    assert legdiff.project(lambda x, y: 3, 0)[0, 0] == pytest.approx(6)


def test_trapezoid_rule_of_a_product_is_the_product_of_the_rules():
    x, y = np.linspace(0, 1, 50), np.linspace(-1, 2, 31)
    in_x, in_y = (legdiff.project_samples(np.exp(t), t, degree=4) for t in (x, y))
    both = legdiff.project_samples(np.outer(np.exp(x), np.exp(y)), x, y, degree=4)
    assert both == pytest.approx(np.outer(in_x, in_y))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: legdiff.project(lambda x, y: x * np.nan, 2), "is nan at"),
        (lambda: legdiff.project(lambda x, y: x[0], 2), "gave shape"),
        (lambda: legdiff.project(np.add, 2, breaks=([2], [])), "must lie in"),
        (lambda: legdiff.project(np.add, 10**6), "past the limit"),
        (lambda: legdiff.project_samples(np.ones((3, 2)), [0, 1], [0, 1, 2], degree=1), "shape"),
        (lambda: legdiff.project_samples(np.ones(3), [0, 1, 1], degree=1), "twice"),
        (lambda: legdiff.project_samples([1, np.nan], [0, 1], degree=1), "finite"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(legdiff.InputError, match=cause):
        call()
