"""The algebra inside the theorems' proofs: the exponents balance, and the two bounds meet."""

import sympy as sp

from legdiff_verify.claims._checks._algebra import by_algebra
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import HALF, N, Together, delta, mu_1, n, p, r, s

_NUDGE = sp.Rational(1, 1000)
_B = mu_1 - 1 / p + 1 / s


def _stated(formula: sp.Basic, loss: sp.Rational, size: sp.Eq) -> Statement:
    """`loss` is what the metric costs beyond 2r: 1/2 in L2, and 3/2 in C."""
    where = (r >= 1, s >= 1, p >= 1, mu_1 > 2 * r - 1 / s + loss, delta > 0, delta < 1, size)
    return Statement(formula, where, "all real values, and p = ∞")


def _balance(loss: sp.Rational) -> Trial:
    a, w = mu_1 - 2 * r + 1 / s - loss, 2 * r - 1 / p + loss
    accuracy = delta ** (a / _B)
    formula = Together(
        sp.Eq(n**-a, accuracy), sp.Eq(delta * n**w, accuracy), a / _B > 0, a / _B < 1
    )
    statement, near_miss = (_stated(formula, loss, sp.Eq(n, delta ** (-1 / b))) for b in (_B, mu_1))
    return Trial(statement, by_algebra, near_miss, "n = δ^(−1/μ₁), which ignores s and p")


def _meeting(loss: sp.Rational) -> Trial:
    a, size = mu_1 - 2 * r + 1 / s - loss, sp.Eq(N, delta ** (-1 / _B))
    statement, near_miss = (
        _stated(sp.Eq(N**-rate, delta ** (a / _B)), loss, size) for rate in (a, a + _NUDGE)
    )
    return Trial(statement, by_algebra, near_miss, f"the exponent of N lowered by {_NUDGE}")


@claim("balance-l2", source=["Theorem 3.4", "Theorem 3.6"], kind="proof step")
def balance_in_l2() -> Trial:
    """Algebra: the choice of n balances the two errors at the stated rate, in L2.

    The left sides are the orders in the two lemmas.
    """
    return _balance(HALF)


@claim("balance-c", source=["Theorem 4.3"], kind="proof step")
def balance_in_c() -> Trial:
    """Algebra: the choice of n balances the two errors at the stated rate, in C.

    The left sides are the orders in the two lemmas.
    """
    return _balance(3 * HALF)


@claim(
    "exponents-meet-l2",
    source=["Theorem 5.4", "Theorem 5.5", "Theorem 5.7", "Theorem 5.8"],
    kind="proof step",
)
def meeting_in_l2() -> Trial:
    """Algebra: the upper and the lower bound have the same exponent in L2.

    N and its power are those of Theorem 5.3. For the order (0, r), exchange μ₁ and μ₂.
    """
    return _meeting(HALF)


@claim("exponents-meet-c", source=["Theorem 5.2", "Theorem 5.6"], kind="proof step")
def meeting_in_c() -> Trial:
    """Algebra: the upper and the lower bound have the same exponent in C.

    N and its power are those of Theorem 5.1. For the order (0, r), exchange μ₁ and μ₂.
    """
    return _meeting(3 * HALF)


CLAIMS: tuple[Claim, ...] = (balance_in_l2, meeting_in_l2, balance_in_c, meeting_in_c)
