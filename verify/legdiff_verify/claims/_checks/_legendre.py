"""Müller's formula for all degrees, and its r-fold form for all orders.

Both follow by induction from one identity, P'(k+1) - P'(k-1) = (2k + 1) P(k), which Rodrigues'
formula gives for a symbolic k.
"""

from collections.abc import Iterable, Iterator

import sympy as sp

from legdiff_verify.claims._checks._obligations import Case, Obligations
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import HALF, B, P, k, l, phi, r
from legdiff_verify.symbolic.internal import (
    X,
    classical,
    derivative_weights,
    nested_sum,
    under_derivatives,
)

_DEGREES, _ORDERS = 12, 4  # of the expansions that are derived outright


def by_rodrigues(statement: Statement) -> Outcome:
    formula = statement.formula
    proof = Obligations(statement, formula.lhs, k >= 1)
    inside = under_derivatives(formula.lhs - formula.rhs, k, P)
    proof.vanishes(
        "By Rodrigues' formula, left - right is the k-th derivative of "
        "(x^2 - 1)^(k-1) / (2^k k!) times an expression that vanishes.",
        sp.powsimp(
            sp.expand_mul(inside * 2**k * sp.factorial(k) / (X**2 - 1) ** (k - 1), deep=False)
        ),
    )

    def exactly(side: sp.Expr, degree: int) -> sp.Expr:
        return side.subs(k, degree).replace(P, lambda n, _: classical(int(n)).as_expr()).doit()

    return proof.outcome(
        "An identity between derivatives of powers of x^2 - 1, with k a symbol.",
        (({"k": n}, exactly(formula.lhs, n), exactly(formula.rhs, n)) for n in range(1, 6)),
    )


def by_induction_on_k(statement: Statement) -> Outcome:
    weight, last = _classical_weight(statement)
    proof = Obligations(statement, phi(k, 1, X), k >= 0)
    _first_derivative(proof, weight, last)
    return proof.outcome(
        f"Derived for k <= {_DEGREES} by dividing the derivatives of Rodrigues' polynomials. For "
        "all k, by induction in steps of two from P'(k+1) = P'(k-1) + (2k + 1) P(k).",
        _derived(weight, last, [1]),
    )


def by_induction_on_r(statement: Statement) -> Outcome:
    weight, last = _classical_weight(statement)
    proof = Obligations(statement, phi(k, r, X), r >= 1, k >= 0)
    _first_derivative(proof, weight.subs(r, 1), last.subs(r, 1))

    def w(degree: sp.Expr, order: sp.Expr) -> sp.Expr:
        return weight.subs({k: degree, r: order}, simultaneous=True)

    proof.equal("Terms beyond the sum's limit vanish.", weight, 0, r >= 1, k >= 0, l >= 0, l > last)
    proof.equal(
        "Higher derivatives of P(0) and P(1) vanish.", weight, 0, r >= 2, k >= 0, k <= 1, l >= 0
    )
    proof.equal(
        "The weights obey the step identity, differentiated r times.",
        w(k + 1, r + 1) - w(k - 1, r + 1),
        (2 * k + 1) * weight,
        *(r >= 1, k >= 1, l >= 0),
    )
    return proof.outcome(
        "By induction on r and on k, with B in its closed form. The nested sums themselves "
        f"match the derivatives of Rodrigues' polynomials for r <= {_ORDERS} and k <= {_DEGREES}.",
        _derived(weight, last, range(1, _ORDERS + 1)),
    )


def _classical_weight(statement: Statement) -> tuple[sp.Expr, sp.Expr]:
    """The stated weight of P(l) in the derivative of P(k), and the last l of the sum."""
    (terms,) = statement.formula.rhs.atoms(sp.Sum)
    weight = statement.formula.rhs.subs(terms, terms.function).subs(phi(l, 0, X), sp.sqrt(l + HALF))
    return weight / sp.sqrt(k + HALF), terms.limits[0][2]


def _first_derivative(proof: Obligations, weight: sp.Expr, last: sp.Expr) -> None:
    """With these weights the sums obey the step identity, and start as P'(0) = 0, P'(1) = P(0)."""
    later, earlier = weight.subs(k, k + 1), weight.subs(k, k - 1)
    proof.equal("The first derivative of P(k) runs up to P(k-1).", last, k - 1, k >= 0)
    proof.equal("P'(1) = P(0).", weight, 1, sp.Eq(k, 1), sp.Eq(l, 0))
    proof.equal("From k - 1 to k + 1 the old terms stay.", later, earlier, l >= 0, l <= k - 2)
    proof.equal("No term in P(k-1) is added.", later, 0, k >= 1, sp.Eq(l, k - 1))
    proof.equal("The term (2k + 1) P(k) is added.", later, 2 * k + 1, k >= 1, sp.Eq(l, k))


def _derived(weight: sp.Expr, last: sp.Expr, orders: Iterable[int]) -> Iterator[Case]:
    """Each true weight beside the stated one, in which B is summed as the paper writes it."""
    for order in orders:
        for degree in range(1, _DEGREES + 1):
            for index, true in enumerate(derivative_weights(degree, order)):
                at = {k: sp.Integer(degree), l: sp.Integer(index), r: sp.Integer(order)}
                stated = weight.xreplace(at).replace(B, lambda *args: nested_sum(*map(int, args)))
                point = {"k": degree, "l": index, "r": order}
                yield point, true, stated if index <= last.xreplace(at) else sp.S.Zero
