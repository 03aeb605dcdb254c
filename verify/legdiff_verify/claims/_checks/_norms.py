"""The sup norm and the L2 norm of the derivatives of phi_k."""

import itertools

import sympy as sp

from legdiff_verify.claims._checks._obligations import Obligations
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import HALF, B, k, l, l2norm, r, supnorm
from legdiff_verify.symbolic import phi
from legdiff_verify.symbolic.internal import X, classical

LAST_ORDER = 6


def at_the_end_point(statement: Statement) -> Outcome:
    peak = statement.formula.rhs
    proof = Obligations(statement, supnorm(k, r), r >= 0, k >= 0)
    _legendre_peaks_at_one(proof)
    proof.holds(
        "Each derivative is a sum of the P(l) with weights >= 0, so it too peaks at x = 1.",
        B(k, l, r) >= 0,
        *(r >= 1, k >= 0, l >= 0),
    )
    proof.equal(
        "Write supnorm(k, r) for the stated value, continued by 0 for k < r.",
        supnorm(k, r),
        peak,
        *statement.where,
    )

    def end(degree: sp.Expr, order: sp.Expr | int) -> sp.Expr:
        return supnorm(degree, order) / sp.sqrt(degree + HALF)

    proof.equal("It starts as the values at 1 do: P(k) is 1.", end(k, 0), 1, k >= 0)
    proof.equal("P'(1) is 1.", end(k, r), 1, sp.Eq(k, 1), sp.Eq(r, 1))
    proof.equal("Higher derivatives vanish.", end(k, r), 0, k >= 0, r > k)
    proof.equal(
        "It obeys the step identity, differentiated r times, which fixes all the other values.",
        end(k + 1, r + 1) - end(k - 1, r + 1),
        (2 * k + 1) * end(k, r),
        *(k >= 1, r >= 0),
    )
    pairs = itertools.combinations_with_replacement(range(8), 2)
    return proof.outcome(
        "The peak is at x = 1 by Sonin's argument and the nested formula. Its value follows by "
        "induction on r and k.",
        (({"k": n, "r": j}, phi(n, 1, order=j), peak.subs({k: n, r: j})) for j, n in pairs),
    )


def _legendre_peaks_at_one(proof: Obligations) -> None:
    """|P_k| <= P_k(1) = 1 on [-1, 1]."""
    power, p = (X**2 - 1) ** k, sp.Function("P")(X)
    proof.vanishes(
        "Rodrigues' power u = (x^2 - 1)^k obeys (x^2 - 1) u' = 2 k x u.",
        (X**2 - 1) * power.diff(X) / power - 2 * k * X,
    )
    # The derivative of u of order k + j is a constant times that of P of order j.
    leibniz = sum(
        sp.ff(k + 1, j) / sp.factorial(j) * weight.diff(X, j) * p.diff(X, 1 + order - j)
        for weight, order in ((X**2 - 1, 1), (-2 * k * X, 0))
        for j in range(order + 2)
    )
    (curvature,) = sp.solve(leibniz, p.diff(X, 2))
    envelope = p**2 + (1 - X**2) * p.diff(X) ** 2 / (k * (k + 1))
    proof.vanishes(
        "Differentiating that k + 1 times gives Legendre's equation. By it, for k >= 1, "
        "P^2 + (1 - x^2) P'^2 / (k (k + 1)) has the slope 2 x P'^2 / (k (k + 1)). So it is "
        "largest at x = 1 and -1, where it is P^2 = 1.",
        envelope.diff(X).subs(p.diff(X, 2), curvature) - 2 * X * p.diff(X) ** 2 / (k * (k + 1)),
    )


def by_parseval(statement: Statement) -> Outcome:
    squared = statement.formula.rhs
    proof = Obligations(statement, l2norm(k, r) ** 2, r >= 1, r <= LAST_ORDER, k >= 0)
    parseval = 4**r * (k + HALF) * sp.Sum((l + HALF) * B(k, l, r) ** 2, (l, 0, k))
    for order in range(1, LAST_ORDER + 1):
        why = f"For r = {order}, Parseval's identity and the nested formula give the stated value."
        proof.equal(why, parseval.subs(r, order), squared.subs(r, order), k >= 0)

    def both_sides(degree: int, order: int) -> tuple[sp.Expr, sp.Expr]:
        integral = (classical(degree, order) ** 2).integrate()
        stated = squared.subs({k: degree, r: order}).doit()
        stated = stated.replace(supnorm, lambda n, j: phi(int(n), 1, order=int(j)))
        return (degree + HALF) * (integral(1) - integral(-1)), stated

    return proof.outcome(
        "For each r, the squares of the derivative's coefficients sum to this polynomial in k.",
        (({"k": n, "r": j}, *both_sides(n, j)) for j in range(1, 4) for n in range(7)),
    )
