"""The sup norm and the L2 norm of the derivatives of φₖ."""

import sympy as sp

from legdiff_verify.claims._checks._closed_forms import by_closed_forms
from legdiff_verify.claims._checks._norms import LAST_L2_ORDER
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import HALF, i, k, l2norm, r, supnorm

_SOURCE = ["Lemma 4.2"]
_INTEGERS = "k and r are integers"


@claim("derivative-sup-norm", source=_SOURCE, kind="supplement")
def sup_norm() -> Trial:
    """Every derivative of φₖ is largest at x = 1, where it is a quotient of factorials."""

    def stated(divisor: sp.Expr) -> Statement:
        peak = sp.sqrt(k + HALF) * sp.factorial(k + r) / (sp.factorial(k - r) * 2**r * divisor)
        return Statement(sp.Eq(supnorm(k, r), peak), [r >= 0, k >= r], _INTEGERS)

    check = by_closed_forms(
        "The peak is at x = 1 by Sonin's argument, and its value follows by induction.", supnorm
    )
    return Trial(stated(sp.factorial(r)), check, stated(sp.Max(r, 1)), "r for r!")


@claim("derivative-sup-bound", source=_SOURCE, kind="supplement")
def sup_bound() -> Trial:
    """The r-th derivative of φₖ grows no faster than (k + 1/2)^(2r+1/2)."""

    def stated(exponent: sp.Expr) -> Statement:
        limit = (k + HALF) ** exponent / (2**r * sp.factorial(r))
        return Statement(supnorm(k, r) <= limit, [r >= 0, k >= r], _INTEGERS)

    return Trial(
        stated(2 * r + HALF), by_closed_forms(), stated(2 * r), "the exponent lowered by 1/2"
    )


@claim("derivative-l2-norm", source=["Lemma 3.3"], kind="supplement")
def l2_norm() -> Trial:
    """The L2 norm of the r-th derivative of φₖ, from the peaks of the other derivatives.

    Integrating by parts r times suggests the formula. Its square is a polynomial in k.
    """

    def stated(sign: sp.Expr) -> Statement:
        ends = sp.Sum(sign * supnorm(k, r - 1 - i) * supnorm(k, r + i), (i, 0, r - 1))
        where = [r >= 1, r <= LAST_L2_ORDER, k >= 0]
        return Statement(sp.Eq(l2norm(k, r) ** 2, 2 * ends), where, _INTEGERS)

    check = by_closed_forms(
        "For each r, the squares of the coefficients sum to this polynomial.", l2norm
    )
    return Trial(stated((-1) ** i), check, stated(sp.S.One), "the signs dropped")


CLAIMS: tuple[Claim, ...] = (sup_norm, sup_bound, l2_norm)
