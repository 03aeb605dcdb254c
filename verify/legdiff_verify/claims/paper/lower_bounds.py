"""Theorems 5.1 and 5.3, mended."""

import sympy as sp

from legdiff_verify.claims._model import Claim, Trial, claim
from legdiff_verify.claims._theorems._check import theorem
from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    M,
    N,
    a,
    b,
    c_bar,
    c_double_bar,
    c_tilde,
    delta,
    mu_1,
    p,
    r,
    radius,
    s,
)  # fmt: skip

RANGE = (r >= 1, N >= 1, s >= 1, p >= 1, delta > 0)
MENDED = (
    *(sp.Eq(M, sp.Max(4, 3 + r / N)), sp.Eq(c_tilde, (1 + M ** (s * mu_1)) ** (-1 / s))),
    *(sp.Eq(b, mu_1 + 1 / s - 1 / p), (delta / c_tilde) ** (-1 / b) <= N),
)


@claim("lower-bound-in-c-mended", source=["Theorem 5.1"], kind="mended")
def theorem_5_1() -> Trial:
    """Theorem 5.1 holds with max(4, 3 + r/N) for the 4 in c̃, and so as printed for N ≥ r.

    The derivation does not need the paper's condition that N is large beside δ.
    """
    where = (
        *(*RANGE, mu_1 > 2 * r - 1 / s + 3 * HALF, sp.Eq(a, mu_1 - 2 * r + 1 / s - 3 * HALF)),
        *(*MENDED, sp.Eq(c_bar, sp.sqrt(3 * HALF) * c_tilde / (2**r * sp.factorial(r)))),
    )
    bound = radius(r, 0, METRICS["C"]) >= c_bar / 2 * N**-a
    return theorem("lower-bound-in-c-mended", bound, where=where)


@claim("lower-bound-in-l2-mended", source=["Theorem 5.3"], kind="mended")
def theorem_5_3() -> Trial:
    """Theorem 5.3 holds with max(4, 3 + r/N) for the 4 in c̃, and so as printed for N ≥ r."""
    where = (
        *(*RANGE, mu_1 > 2 * r - 1 / s + HALF, sp.Eq(a, mu_1 - 2 * r + 1 / s - HALF)),
        *(*MENDED, sp.Eq(c_double_bar, c_tilde / (2 ** (3 * r - 1) * sp.factorial(r - 1)))),
    )
    bound = radius(r, 0, METRICS["L2"]) >= c_double_bar * N**-a
    return theorem("lower-bound-in-l2-mended", bound, where=where)


CLAIMS: tuple[Claim, ...] = (theorem_5_1, theorem_5_3)
