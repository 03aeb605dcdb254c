"""Beyond the paper: the error for an order (r₁, r₂) in which both variables are differentiated."""

import sympy as sp

from legdiff_verify.claims._model import Claim, Trial, claim
from legdiff_verify.claims._theorems._check import theorem
from legdiff_verify.claims.paper.constants import U
from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    A,
    S,
    T,
    a,
    a_1,
    a_2,
    d,
    delta,
    e,
    gamma,
    method_error,
    mu_1,
    mu_2,
    n,
    p,
    r_1,
    r_2,
    s,
    u,
    v,
    w,
    w_1,
    w_2,
)  # fmt: skip

_SCALE = 2**r_1 * sp.factorial(r_1) * 2**r_2 * sp.factorial(r_2)


def _where(loss: sp.Rational, factor: sp.Expr) -> tuple[sp.Basic, ...]:
    return (
        *(r_1 >= 1, r_2 >= 1, n >= 1, s >= 1, p >= 1, delta > 0, gamma >= 1),
        *(sp.Eq(a_1, mu_1 - 2 * r_1 + 1 / s - loss), sp.Eq(a_2, mu_2 - 2 * r_2 + 1 / s - loss)),
        *(sp.Eq(w_1, 2 * r_1 - 1 / p + loss), sp.Eq(w_2, 2 * r_2 - 1 / p + loss)),
        *(a > 0, a <= a_1, gamma * a < a_2, w >= w_1, gamma * w > w_2),
        *(U, sp.Eq(v, 1 - 1 / p), sp.Eq(e, a_2 - gamma * a), sp.Eq(d, gamma * w - w_2)),
        sp.Eq(A, factor / _SCALE),
        sp.Eq(T, A * (1 + u / a) ** u * (1 + u / e) ** u * r_2**-e),
        sp.Eq(S, A * (1 + v / d) ** v * r_2**-d),
    )


@claim("mixed-order-c", source=["Mixed orders"], kind="supplement")
def in_c() -> Trial:
    """The method's error in C for a mixed order, on the cross k ≥ r₁, j ≥ r₂, k j^γ ≤ n.

    For w₂/w₁ < γ < a₂/a₁, take a = a₁ and w = w₁. Then n ≍ δ^(−1/(a + w)) gives the accuracy
    δ^(a/(a + w)), as for the order (r₁, 0). Any other γ has a smaller a or a larger w. If
    a₂ < a₁, exchange x and y first. Where no γ lies between those limits, γ = a₂/a₁ gives every
    exponent of δ below a₂/(a₂ + w₂).
    """
    bound = method_error(r_1, r_2, METRICS["C"]) <= T * n**-a + S * delta * n**w
    return theorem("mixed-order-c", bound, where=_where(3 * HALF, sp.Integer(6)))


@claim("mixed-order-l2", source=["Mixed orders"], kind="supplement")
def in_l2() -> Trial:
    """The method's error in L2 for a mixed order, on the same cross."""
    bound = method_error(r_1, r_2, METRICS["L2"]) <= T * n**-a + S * delta * n**w
    return theorem("mixed-order-l2", bound, where=_where(HALF, 24 * sp.sqrt(r_1) * sp.sqrt(r_2)))


CLAIMS: tuple[Claim, ...] = (in_c, in_l2)
