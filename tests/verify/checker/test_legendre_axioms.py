"""The axioms on Legendre polynomials, from their own text, against the SymPy derivations."""

import ast
from functools import cache

import pytest
import sympy as sp

from legdiff_verify.checker.internal import axioms
from legdiff_verify.claims import catalogue
from legdiff_verify.claims._checks._norms import LAST_L2_ORDER
from legdiff_verify.claims.paper import notation
from legdiff_verify.claims.paper.notation import k, l, r, supnorm, x
from legdiff_verify.symbolic import phi

NAMES = [name for name, axiom in axioms().items() if axiom["group"] == "Legendre polynomials"]
_SIGNS = {ast.Eq: "==", ast.GtE: ">=", ast.LtE: "<="}


def conclusions(name, **meanings):
    """Each comparison that the axiom concludes, as its sign and its left side less its right."""
    node = ast.parse(" ".join(axioms()[name]["formula"].split()), mode="eval").body
    node = node.args[-1] if isinstance(node, ast.Call) else node
    for part in getattr(node, "values", [node]):
        left, right = (sp.sympify(ast.unparse(y), meanings) for y in (part.left, *part.comparators))
        yield _SIGNS[type(part.ops[0])], left - right


@cache
def claimed(id):
    return catalogue()[id].trial().statement.formula


def claimed_peak(degree, order):
    assert claimed("derivative-sup-norm").lhs == supnorm(k, r)
    return claimed("derivative-sup-norm").rhs.xreplace({k: degree, r: order})


@cache
def exact_peak(degree, order):
    return phi(int(degree), 1, order=int(order))


@cache
def exact_l2(degree, order):
    integral = sp.Poly(sp.expand(phi(int(degree), x, order=int(order)) ** 2), x).integrate()
    return sp.sqrt(integral(1) - integral(-1))


@pytest.mark.parametrize("name", NAMES)
def test_an_axiom_holds_exactly_of_the_symbolic_polynomials(name):
    for degree in range(8):
        for order in range(degree + 1):
            at = {"k": sp.S(degree), "r": sp.S(order), "peak": exact_peak, "l2": exact_l2}
            for sign, gap in conclusions(name, **at):
                assert sp.Rel(sp.expand(gap), 0, sign) is sp.true


def test_the_claimed_peak_has_the_axioms_start_step_and_sign_for_all_k_and_r():
    order, rest = sp.symbols("r m", integer=True, nonnegative=True)
    at = {"k": order + rest, "r": order, "peak": claimed_peak, "l2": sp.Function("l2")}
    start, step, sign = (
        next(conclusions(f"legendre_{y}", **at)) for y in ("norms", "equation", "signs")
    )
    assert start == ("==", 0)
    assert (step[0], sp.combsimp(step[1].subs(rest, rest + 1))) == ("==", 0)
    assert (step[0], step[1].subs(rest, 0)) == ("==", 0)
    assert (sign[0], sign[1].is_positive) == (">=", True)


@pytest.mark.parametrize("order", range(LAST_L2_ORDER))
def test_the_claimed_l2_norm_obeys_the_bound_by_parts_for_all_k(order):
    """The gap is 0 at k = r, and a polynomial in k - r - 1 with no positive coefficient."""

    def peak(degree, order):
        """As a product, which is 0 for k < r."""
        return sp.combsimp(claimed_peak(k, order)).subs(k, degree)

    def l2(degree, order):
        assert claimed("derivative-l2-norm").lhs == notation.l2norm(k, r) ** 2
        square = claimed("derivative-l2-norm").rhs.xreplace({k: degree, r: order}).doit()
        return sp.sqrt(square.replace(supnorm, peak))

    ((sign, gap),) = conclusions("legendre_by_parts", k=k, r=sp.S(order), peak=peak, l2=l2)
    gap = sp.Poly(sp.expand(gap), k)
    assert (sign, gap(order)) == ("<=", 0)
    assert max(gap.shift(order + 1).all_coeffs()) <= 0


@pytest.mark.parametrize("parity", [0, 1])
def test_mullers_formula_has_the_signs_and_the_norm_that_integration_by_parts_uses(parity):
    """No coefficient is negative. By Parseval, their squares make the bound for r = 0 exact."""
    formula = claimed("muller-formula")
    (total,) = formula.rhs.atoms(sp.Sum)
    assert (formula.lhs, total.limits) == (notation.phi(k, 1, x), ((l, 0, k - 1),))
    coefficient = formula.rhs.subs(total, total.function) / notation.phi(l, 0, x)
    half, place = sp.symbols("m i", integer=True, nonnegative=True)
    degree = 2 * half + parity
    same, other = (coefficient.subs({k: degree, l: 2 * place + y}) for y in (parity, 1 - parity))
    assert (same, other.is_positive) == (0, True)
    square = sp.summation(sp.expand(other**2), (place, 0, half + parity - 1))
    at = {"k": k, "r": sp.S.Zero, "peak": claimed_peak, "l2": lambda *_: sp.sqrt(square)}
    ((_, gap),) = conclusions("legendre_by_parts", **at)
    assert sp.expand(sp.combsimp(gap).subs(k, degree)) == 0
