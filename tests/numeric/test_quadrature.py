import decimal

import numpy as np
import pytest

import legdiff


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


def test_rule_ignores_the_callers_decimal_context():
    with decimal.localcontext(prec=3):
        rule = legdiff.gauss(30)
    assert np.array_equal(rule, legdiff.gauss(30))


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
