"""The sup norm and the L2 norm of the derivatives of phi_k."""

import sympy as sp

from legdiff_verify.claims._checks._inequality import by_prover
from legdiff_verify.claims._checks._norms import LAST_ORDER, at_the_end_point, by_parseval
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import HALF, i, k, l2norm, r, supnorm

_SOURCE = ["Lemma 4.2"]
_INTEGERS = "k and r are integers"


@claim("derivative-sup-norm", source=_SOURCE, kind="supplement")
def sup_norm() -> Trial:
    """Every derivative of phi_k is largest at x = 1, where it is a quotient of factorials."""

    def stated(divisor: sp.Expr) -> Statement:
        peak = sp.sqrt(k + HALF) * sp.factorial(k + r) / (sp.factorial(k - r) * 2**r * divisor)
        return Statement(sp.Eq(supnorm(k, r), peak), [r >= 0, k >= r], _INTEGERS)

    return Trial(stated(sp.factorial(r)), at_the_end_point, stated(sp.Max(r, 1)), "r for r!")


@claim("derivative-sup-bound", source=_SOURCE, kind="supplement")
def sup_bound() -> Trial:
    """The r-th derivative of phi_k grows no faster than (k + 1/2)^(2r+1/2)."""

    def stated(exponent: sp.Expr) -> Statement:
        limit = (k + HALF) ** exponent / (2**r * sp.factorial(r))
        return Statement(supnorm(k, r) <= limit, [r >= 0, k >= r], _INTEGERS)

    return Trial(stated(2 * r + HALF), by_prover, stated(2 * r), "the exponent lowered by 1/2")


@claim("derivative-l2-norm", source=["Lemma 3.3"], kind="supplement")
def l2_norm() -> Trial:
    """The L2 norm of the r-th derivative of phi_k, from the peaks of the other derivatives.

    Integrating by parts r times suggests the formula. Its square is a polynomial in k.
    """

    def stated(sign: sp.Expr) -> Statement:
        ends = sp.Sum(sign * supnorm(k, r - 1 - i) * supnorm(k, r + i), (i, 0, r - 1))
        where = [r >= 1, r <= LAST_ORDER, k >= 0]
        return Statement(sp.Eq(l2norm(k, r) ** 2, 2 * ends), where, _INTEGERS)

    return Trial(stated((-1) ** i), by_parseval, stated(sp.S.One), "the signs dropped")


CLAIMS: tuple[Claim, ...] = (sup_norm, sup_bound, l2_norm)
