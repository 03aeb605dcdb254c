"""Müller's formula for all degrees, and its r-fold form for all orders.

Both follow by induction from one identity, P'(k+1) - P'(k-1) = (2k + 1) P(k), which Rodrigues'
formula gives for a symbolic k.
"""

import sympy as sp

from legdiff_verify.claims._checks._exact import grid
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError, whole
from legdiff_verify.claims._checks._settle import settle
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import HALF, B, P, k, l, phi, r, x
from legdiff_verify.symbolic.internal import under_derivatives

_STEP = P(k + 1, x).diff(x) - P(k - 1, x).diff(x) - (2 * k + 1) * P(k, x)
_CASES = {r: range(5), k: range(13), x: ["2/7"]}
_SECOND_ROUTE = "Rodrigues' polynomials confirm it at x = 2/7, for k ≤ 12"


def step_identity(proof: Proof) -> None:
    """P'(k+1) - P'(k-1) = (2k + 1) P(k), for k >= 1."""
    proof.cite("Rodrigues' formula", "P(k) is the k-th derivative of (x^2 - 1)^k / (2^k k!).")
    inside = under_derivatives(_STEP, k, P) * 2**k * sp.factorial(k) / (x**2 - 1) ** (k - 1)
    proof.vanishes(
        "So P'(k+1) - P'(k-1) - (2k + 1) P(k) is the k-th derivative of "
        "(x^2 - 1)^(k-1) / (2^k k!) times an expression that vanishes.",
        sp.powsimp(sp.expand_mul(inside, deep=False)),
    )


def closed_form_of_b(proof: Proof) -> None:
    """The product that the prover takes for B(k, l, r) is the nested sum."""
    odd = (1 - (-1) ** (k + l)) / 2
    proof.equal("With r = 1 there is no sum, and B is 1 or 0.", B(k, l, 1), odd, l >= 0, k > l)
    proof.equal(
        "B is 0 while its sums are empty.", B(k, l, r), 0, r >= 1, l >= 0, k >= 0, k < l + r
    )
    proof.equal(
        "From k - 1 to k + 1 the outermost sum gains one term.",
        B(k + 1, l, r + 1) - B(k - 1, l, r + 1),
        (k + HALF) * B(k, l, r),
        *(r >= 1, l >= 0, k >= 1),
    )
    proof.cite("induction", "On r, and on k in steps of two, these fix every value.")


def _weight(degree: sp.Expr | int, order: sp.Expr | int) -> sp.Expr:
    return 2**order * (l + HALF) * B(degree, l, order)


def expansion(proof: Proof) -> None:
    """For r >= 1, P(l) has the weight 2^r (l + 1/2) B(k, l, r) in the r-th derivative of P(k)."""
    proof.uses(step_identity)
    proof.uses(closed_form_of_b)
    proof.equal("The derivatives of P(0) vanish.", _weight(0, r), 0, r >= 1, l >= 0)
    proof.equal("P'(1) = P(0).", _weight(1, 1), 1, sp.Eq(l, 0))
    proof.equal("It has no other term.", _weight(1, 1), 0, l >= 1)
    proof.equal("Its higher derivatives vanish.", _weight(1, r), 0, r >= 2, l >= 0)
    gain = _weight(k + 1, 1) - _weight(k - 1, 1)
    proof.equal("P'(k+1) gains (2k + 1) P(k) over P'(k-1).", gain, 2 * k + 1, k >= 1, sp.Eq(l, k))
    proof.equal("It gains no lower term.", gain, 0, l >= 0, l < k)
    proof.equal("It gains no higher term.", gain, 0, k >= 1, l > k)
    proof.equal(
        "The weights obey the step identity, differentiated r times.",
        _weight(k + 1, r + 1) - _weight(k - 1, r + 1),
        (2 * k + 1) * _weight(k, r),
        *(r >= 1, k >= 1, l >= 0),
    )
    proof.cite("induction", "On r, and on k in steps of two, these fix every weight.")


def by_step_identity(statement: Statement) -> Outcome:
    """An equation that is a multiple of the step identity."""

    def argue(proof: Proof) -> str:
        left, right = _sides(statement)
        if not sp.cancel((left - right) / _STEP).is_Rational:
            raise GapError("deriving it from the step identity")
        proof.uses(step_identity, in_full=True)
        proof.within(k >= 1)
        return f"An identity between powers of x² − 1, with k a symbol. {_SECOND_ROUTE}."

    return settle(statement, argue, grid(statement, _CASES))


def by_expansion(statement: Statement) -> Outcome:
    """A derivative of phi_k as a sum of the phi_l. Every l >= 0 must get its true weight."""

    def argue(proof: Proof) -> str:
        left, right = _sides(statement)
        sums = right.atoms(sp.Sum)
        if left.func != phi or left.args[::2] != (k, x) or len(sums) != 1:
            raise GapError("reading it as an expansion of a derivative of phi_k")
        order, (terms,) = left.args[1], sums
        weight = right / terms * terms.function / phi(l, 0, x)
        (index, first, last), *others = terms.limits
        if index != l or others or l in whole(statement).free_symbols or weight.has(x, sp.Sum):
            raise GapError("reading the weight of each phi_l")
        if not all(each.is_integer for each in (order, first, last)):
            raise GapError("reading the order and the limits as integers")
        proof.uses(expansion, in_full=True)
        proof.within(k >= 0, order >= 1, first >= 0)
        true = _weight(k, order) * sp.sqrt(k + HALF) / sp.sqrt(l + HALF)
        for why, stated, given in (
            ("Each term has the true weight.", weight, [l >= first, l <= last]),
            ("No term is missing below the sum.", 0, [l >= 0, l < first]),
            ("No term is missing above the sum.", 0, [l >= 0, l > last]),
        ):
            proof.follows(why, sp.Eq(stated, true, evaluate=False), given)
        orders = " and r ≤ 4" * order.has(r)
        return f"By induction from P'(k+1) = P'(k−1) + (2k + 1) P(k). {_SECOND_ROUTE}{orders}."

    return settle(statement, argue, grid(statement, _CASES))


def _sides(statement: Statement) -> tuple[sp.Expr, sp.Expr]:
    if not isinstance(statement.formula, sp.Eq):
        raise GapError("reading it as an equation")
    return statement.formula.lhs, statement.formula.rhs
