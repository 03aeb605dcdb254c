"""The exponents and constants that the theorems share, each group as a list of definitions.

The paper leaves its constants open. These are the ones that the derivations give.
"""

import sympy as sp

from legdiff_verify.claims.paper.notation import (
    HALF,
    A,
    S,
    T,
    a,
    b,
    c_1,
    c_2,
    delta,
    e,
    gamma,
    lambda_1,
    lambda_2,
    p,
    r,
    s,
    u,
    w,
)  # fmt: skip

_SCALE = 2**r * sp.factorial(r)
A_IN_C, A_IN_L2 = sp.Eq(A, 3 / _SCALE), sp.Eq(A, 2 * sp.sqrt(6 * r) / _SCALE)
NOISE_IN_C = sp.Eq(w, 2 * r - 1 / p + 3 * HALF), sp.Eq(S, A * (5 * HALF) ** (1 - 1 / p))
NOISE_IN_L2 = sp.Eq(w, 2 * r - 1 / p + HALF), sp.Eq(S, 8 * A / 5)
U = sp.Eq(u, 1 - 1 / s)
LAMBDAS = sp.Eq(lambda_1, 1 + c_2 + 1 / b), sp.Eq(lambda_2, b * (1 + 2 / c_1))
"""The logarithms of the size and of 1/delta are within these factors of each other."""

SIZE, ACCURACY, LOGARITHM = delta ** (-1 / b), delta ** (a / b), sp.log(1 / delta)


def of_order(quantity: sp.Expr, order: sp.Expr) -> tuple[sp.Basic, sp.Basic]:
    """The paper's `quantity ≍ order`, as a hypothesis."""
    return c_1 * order <= quantity, quantity <= c_2 * order


def truncation_constant(v: sp.Expr | None, margin: sp.Symbol = e) -> sp.Expr:
    """v is the exponent of the norm between the rows, or None where that is a supremum."""
    return A * (1 + u / a) ** u * (1 if v is None else (2 + v / margin) ** v)


def truncation_in_c(across: sp.Symbol, shape: sp.Expr = gamma) -> tuple[sp.Basic, ...]:
    margin = sp.Eq(e, across + 1 / s - 3 * HALF - shape * a)
    return margin, sp.Eq(T, truncation_constant(u))


def truncation_in_l2(across: sp.Symbol, shape: sp.Expr = gamma) -> tuple[sp.Basic, ...]:
    margin = sp.Eq(e, across + 1 / s - HALF - shape * a)
    return margin, sp.Eq(T, truncation_constant(u - HALF))


TRUNCATION_FOR_SMALL_S = sp.Eq(T, truncation_constant(None))
