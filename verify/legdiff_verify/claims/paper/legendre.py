"""Müller's formula, and its r-fold form."""

import sympy as sp

from legdiff_verify.claims._checks._legendre import by_expansion, by_step_identity
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import HALF, B, P, k, l, phi, r, x


@claim("legendre-derivative-step", source=["(3.6)"], kind="supplement")
def derivative_step() -> Trial:
    """The derivatives of P(k+1) and P(k-1) differ by (2k + 1) P(k).

    Müller's formula, and all that follows from it, rests on this identity.
    """

    def stated(weight: sp.Expr) -> Statement:
        difference = P(k + 1, x).diff(x) - P(k - 1, x).diff(x)
        return Statement(sp.Eq(difference, weight * P(k, x)), [k >= 1], "k is an integer")

    return Trial(stated(2 * k + 1), by_step_identity, stated(2 * k - 1), "2k - 1 for 2k + 1")


@claim("muller-formula", source=["(3.6)"])
def muller_formula() -> Trial:
    """Müller's formula: the derivative of φₖ in the lower φₗ of the other parity."""

    def stated(parity: sp.Expr) -> Statement:
        terms = sp.Sum(parity * sp.sqrt(l + HALF) * phi(l, 0, x), (l, 0, k - 1))
        formula = sp.Eq(phi(k, 1, x), 2 * sp.sqrt(k + HALF) * terms)
        return Statement(formula, [k >= 1], "k is an integer")

    odd_only = sp.Mul(HALF, 1 - (-1) ** (k + l), evaluate=False)
    return Trial(stated(odd_only), by_expansion, stated(sp.S.One), "the parity rule dropped")


@claim("nested-derivative-formula", source=["(3.7)", "(3.8)", "(3.9)"], kind="proof step")
def nested_derivative_formula() -> Trial:
    """Müller's formula applied r times gives the r-th derivative, with the nested sum B.

    B(k, l, r) is 0 unless k - l - r is even and not negative.
    """

    def stated(scale: sp.Expr) -> Statement:
        terms = sp.Sum(sp.sqrt(l + HALF) * B(k, l, r) * phi(l, 0, x), (l, 0, k - r))
        formula = sp.Eq(phi(k, r, x), scale * sp.sqrt(k + HALF) * terms)
        return Statement(formula, [r >= 1, k >= 0], "k and r are integers")

    return Trial(stated(2**r), by_expansion, stated(2 * r), "2r for 2^r, the same up to r = 2")


CLAIMS: tuple[Claim, ...] = (derivative_step, muller_formula, nested_derivative_formula)
