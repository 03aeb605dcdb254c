"""The nested sum B: its closed form, and the bound (3.9) with its constants."""

import sympy as sp

from legdiff_verify.claims._checks._closed_forms import (
    LAST_CONSTANT,
    by_closed_forms,
    with_least_constants,
)
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import HALF, B, k, l, least_c, m, r

_RANGE = (r >= 1, l >= 0, k >= l + r)
_INTEGERS = "k, l and r are integers"
_ALMOST_ONE = 1 - sp.Rational(1, 10**6)


@claim("nested-sum-closed-form", source=["(3.9)"], kind="supplement")
def closed_form() -> Trial:
    """The nested sum is a product of 2r - 2 linear factors.

    It is 0 for every other k. The paper gives only a bound.
    """

    def stated(shift: sp.Expr) -> Statement:
        product = sp.gamma(m + r) * sp.gamma(l + m + r + shift - 1) / sp.gamma(l + m + shift)
        formula = sp.Eq(B(l + r + 2 * m, l, r), product / (sp.factorial(m) * sp.factorial(r - 1)))
        return Statement(formula, [r >= 1, l >= 0, m >= 0], "l, m and r are integers")

    check = by_closed_forms("The product obeys the recurrence that defines the nested sum.", B)
    return Trial(stated(3 * HALF), check, stated(HALF), "l lowered by 1 on the right")


@claim("nested-sum-bound", source=["(3.9)"], kind="proof step")
def bound() -> Trial:
    """The nested sum is at most c k^(2r-2), and c = 1 serves for every r."""
    power = k ** (2 * r - 2)
    return Trial(
        Statement(B(k, l, r) <= power, _RANGE, _INTEGERS),
        by_closed_forms(),
        Statement(B(k, l, r) <= _ALMOST_ONE * power, _RANGE, _INTEGERS),
        "the constant lowered by one part in a million",
    )


@claim("nested-sum-factorial-bound", source=["(3.9)"], kind="supplement")
def factorial_bound() -> Trial:
    """In powers of k + 1/2, the constant of (3.9) falls factorially with r."""

    def stated(base: sp.Expr) -> Statement:
        limit = base ** (2 * r - 2) / (4 ** (r - 1) * sp.factorial(r - 1))
        return Statement(B(k, l, r) <= limit, _RANGE, _INTEGERS)

    return Trial(stated(k + HALF), by_closed_forms(), stated(k), "k for k + 1/2")


@claim("nested-sum-least-constants", source=["(3.9)"], kind="supplement")
def least_constants() -> Trial:
    """The least constant in (3.9), for each r up to 10.

    The prover finds each constant by itself. From r = 4 on, it is not attained at k = r.
    """

    def stated(scale: sp.Expr) -> Statement:
        formula = B(k, l, r) <= scale * least_c(r) * k ** (2 * r - 2)
        return Statement(formula, (*_RANGE, r <= LAST_CONSTANT), _INTEGERS)

    near_miss_is = "the constants lowered by one part in a million"
    return Trial(stated(sp.S.One), with_least_constants, stated(_ALMOST_ONE), near_miss_is)


CLAIMS: tuple[Claim, ...] = (closed_form, bound, factorial_bound, least_constants)
