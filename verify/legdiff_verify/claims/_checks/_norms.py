"""The closed forms that the prover takes for the norms of the derivatives of phi_k are right."""

import sympy as sp

from legdiff_verify.claims._checks._legendre import expansion
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims.paper.notation import HALF, B, k, l, l2norm, r, supnorm, x

LAST_L2_ORDER = 6


def closed_form_of_supnorm(proof: Proof) -> None:
    """The quotient that the prover takes for supnorm(k, r) is the peak, which is at x = 1."""
    _legendre_peaks_at_one(proof)
    proof.uses(expansion)
    proof.holds("No weight is negative.", B(k, l, r) >= 0, r >= 1, k >= 0, l >= 0)
    proof.cite("the triangle inequality", "So each derivative too is largest at x = 1.")

    def end(degree: sp.Expr, order: sp.Expr | int) -> sp.Expr:
        return supnorm(degree, order) / sp.sqrt(degree + HALF)

    proof.equal("The quotient starts as the values at 1 do: P(k) is 1.", end(k, 0), 1, k >= 0)
    proof.equal("P'(1) is 1.", end(k, r), 1, sp.Eq(k, 1), sp.Eq(r, 1))
    proof.equal("Higher derivatives vanish.", end(k, r), 0, k >= 0, r > k)
    proof.equal(
        "It obeys the step identity, differentiated r times.",
        end(k + 1, r + 1) - end(k - 1, r + 1),
        (2 * k + 1) * end(k, r),
        *(k >= 1, r >= 0),
    )
    proof.cite("induction", "On r, and on k in steps of two, these fix every value at 1.")


def _legendre_peaks_at_one(proof: Proof) -> None:
    """Sonin's argument for |P_k| <= P_k(1) = 1 on [-1, 1]."""
    power, p = (x**2 - 1) ** k, sp.Function("P")(x)
    proof.vanishes(
        "Rodrigues' power u = (x^2 - 1)^k obeys (x^2 - 1) u' = 2 k x u.",
        (x**2 - 1) * power.diff(x) / power - 2 * k * x,
    )
    proof.cite(
        "Leibniz's rule",
        "Differentiating that k + 1 times gives Legendre's equation. Differentiating "
        "(x - 1)^k (x + 1)^k k times gives P = 1 at x = 1, and (-1)^k at x = -1.",
    )
    # The derivative of u of order k + j is a constant times that of P of order j.
    leibniz = sum(
        sp.ff(k + 1, j) / sp.factorial(j) * weight.diff(x, j) * p.diff(x, 1 + order - j)
        for weight, order in ((x**2 - 1, 1), (-2 * k * x, 0))
        for j in range(order + 2)
    )
    (curvature,) = sp.solve(leibniz, p.diff(x, 2))
    envelope = p**2 + (1 - x**2) * p.diff(x) ** 2 / (k * (k + 1))
    proof.vanishes(
        "For k >= 1, P^2 + (1 - x^2) P'^2 / (k (k + 1)) has the slope 2 x P'^2 / (k (k + 1)).",
        envelope.diff(x).subs(p.diff(x, 2), curvature) - 2 * x * p.diff(x) ** 2 / (k * (k + 1)),
    )
    proof.cite("the mean value theorem", "So it is largest at x = 1 and -1, where it is P^2 = 1.")


def closed_form_of_l2norm(proof: Proof) -> None:
    """The polynomial that the prover takes for l2norm(k, r)^2 is right, for r from 1 to 6."""
    proof.uses(expansion)
    proof.cite("Parseval's identity", "The squared norm is the sum of the squared coefficients.")
    squares = 4**r * (k + HALF) * sp.Sum((l + HALF) * B(k, l, r) ** 2, (l, 0, k))
    for order in range(1, LAST_L2_ORDER + 1):
        proof.equal(f"The order {order}.", squares.subs(r, order), l2norm(k, order) ** 2, k >= 0)
