"""Section 5: the order of the minimal radius, for the orders (r, 0) and (0, r).

The six theorems have the same two parts. Each gives its own range, rate and limit on gamma.
"""

from dataclasses import dataclass

import sympy as sp

from legdiff_verify.claims._model import Claim, Trial, claim
from legdiff_verify.claims._theorems._check import theorem
from legdiff_verify.claims.paper.constants import (
    A_IN_C,
    A_IN_L2,
    ACCURACY,
    LAMBDAS,
    LOGARITHM,
    NOISE_IN_C,
    NOISE_IN_L2,
    SIZE,
    U,
    of_order,
    truncation_constant,
)  # fmt: skip
from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    T_0,
    K,
    N,
    Provided,
    S,
    T,
    Together,
    a,
    b,
    c_1,
    c_2,
    c_3,
    c_4,
    c_5,
    c_6,
    card,
    delta,
    e,
    e_0,
    gamma,
    lambda_1,
    lambda_2,
    method_error,
    mu_1,
    mu_2,
    n,
    p,
    r,
    radius,
    s,
    u,
    w,
)  # fmt: skip

C, L2 = METRICS["C"], METRICS["L2"]


@dataclass(frozen=True)
class Setting:
    """The head of a theorem."""

    problem: tuple[sp.Expr | int, sp.Expr | int, sp.Symbol]
    where: tuple[sp.Basic, ...]
    rate: sp.Expr
    room: sp.Expr
    """The limit on gamma is this over the rate."""
    between_rows: sp.Expr | None
    """The exponent in the constant of truncation. It is None where gamma may reach its limit."""

    @property
    def common(self) -> tuple[sp.Basic, ...]:
        along = mu_2 if self.problem[0] == 0 else mu_1
        if self.problem[2] == C:
            lower, upper = sp.sqrt(6) / 4 / (2**r * sp.factorial(r)), (A_IN_C, *NOISE_IN_C)
        else:
            lower, upper = 1 / (2 ** (3 * r - 1) * sp.factorial(r - 1)), (A_IN_L2, *NOISE_IN_L2)
        return (
            *(r >= 1, *self.where, p >= 1, delta > 0, c_1 > 0, c_2 > 0),
            *(sp.Eq(a, self.rate), sp.Eq(b, along - 1 / p + 1 / s), U, *upper),
            sp.Eq(c_3, lower * (3 + r) ** -along),
        )

    def attained(self, count: sp.Expr) -> sp.Basic:
        """The method has the accuracy of Theorems 3.4, 3.6 and 4.3, from this many indices."""
        error = method_error(*self.problem) <= (T * c_1**-a + S * c_2**w) * ACCURACY
        return Together(error, card(*self.problem[:2]) <= count)

    def truncation(self, shape: sp.Expr | int) -> tuple[sp.Basic, ...]:
        constant = sp.Eq(T, truncation_constant(self.between_rows))
        closed = self.between_rows is None
        return (constant,) if closed else (sp.Eq(e, self.room - shape * a), constant)


def part_a(id: str, this: Setting, *more: sp.Basic) -> Trial:
    """R ≍ N^-a ≍ δ^(a/b) for N ≍ δ^(-1/b), which the method attains for 1 < γ < its limit."""
    R, limit = radius(*this.problem), this.room / a
    middle = sp.Eq(e_0, (this.room - a) / 2), sp.Eq(K, 2 + a / e_0)  # of the middle gamma
    if this.between_rows is None:
        constants = (*this.truncation(gamma), sp.Eq(c_4, T * K**a + S * c_2**b))
        shape: tuple[sp.Basic, ...] = (gamma <= limit,)
    else:
        constant = sp.Eq(T_0, truncation_constant(this.between_rows, e_0))
        constants = (constant, sp.Eq(c_4, T_0 * K**a + S * c_2**b))
        shape = (gamma < limit, *this.truncation(gamma))
    return theorem(
        id,
        *(c_3 * N**-a <= R, sp.Le(R, c_4 * N**-a)),
        *(c_2**-a * ACCURACY <= N**-a, N**-a <= c_1**-a * ACCURACY),
        Provided(this.attained((2 + 1 / (gamma - 1)) * n), *of_order(n, SIZE), gamma > 1, *shape),
        where=(*this.common, *more, N >= 1, *of_order(N, SIZE), *middle, *constants),
    )


def part_b(id: str, this: Setting) -> Trial:
    """R is within a logarithm of that for N ≍ δ^(-1/b) ln(1/δ), and γ = 1 attains the bound."""
    R = radius(*this.problem)
    return theorem(
        id,
        *(c_3 * N**-a <= R, sp.Le(R, c_4 * (N / sp.log(N)) ** -a)),
        *(c_5 * ACCURACY * LOGARITHM**-a <= R, sp.Le(R, c_6 * ACCURACY)),
        Provided(this.attained(5 * n * sp.log(n + 2)), *of_order(n, SIZE), sp.Eq(gamma, 1)),
        where=(
            *(*this.common, N >= 2, LOGARITHM >= 1, *of_order(N, SIZE * LOGARITHM)),
            *(*this.truncation(1), *LAMBDAS, sp.Eq(c_4, T * 5**a + S * (c_2 * lambda_2) ** b)),
            *(sp.Eq(c_5, c_3 * c_2**-a), sp.Eq(c_6, c_4 * (lambda_1 / c_1) ** a)),
        ),
    )


THEOREM_5_2 = Setting(
    (r, 0, C),
    where=(s >= 1, mu_1 > 2 * r - 1 / s + 3 * HALF, mu_2 > mu_1 - 2 * r),
    rate=mu_1 - 2 * r + 1 / s - 3 * HALF,
    room=mu_2 + 1 / s - 3 * HALF,
    between_rows=u,
)


@claim("optimality-c-a", source=["Theorem 5.2"])
def theorem_5_2_a() -> Trial:
    """Part a): the method with γ > 1 is order-optimal in C, for (r, 0).

    Each order sign is a pair of inequalities. The constants of the radius come from the middle of
    γ's range. The method implements the estimate: it has that error, from the order of N indices.
    """
    return part_a("optimality-c-a", THEOREM_5_2)


@claim("optimality-c-b", source=["Theorem 5.2"])
def theorem_5_2_b() -> Trial:
    """Part b): the method with γ = 1 is optimal up to a logarithm in C, for (r, 0).

    Each order sign is an inequality or a pair of them. They speak of small δ, so the logarithms
    are kept away from 0.
    """
    return part_b("optimality-c-b", THEOREM_5_2)


THEOREM_5_4 = Setting(
    (r, 0, L2),
    where=(s >= 2, mu_1 > 2 * r - 1 / s + HALF, mu_2 > mu_1 - 2 * r),
    rate=mu_1 - 2 * r + 1 / s - HALF,
    room=mu_2 + 1 / s - HALF,
    between_rows=u - HALF,
)


@claim("optimality-l2-a", source=["Theorem 5.4"])
def theorem_5_4_a() -> Trial:
    """Part a): the method with γ > 1 is order-optimal in L2 for s ≥ 2, for (r, 0).

    The order signs are read as in Theorem 5.2 a).
    """
    return part_a("optimality-l2-a", THEOREM_5_4)


@claim("optimality-l2-b", source=["Theorem 5.4"])
def theorem_5_4_b() -> Trial:
    """Part b): the method with γ = 1 is optimal up to a logarithm in L2 for s ≥ 2, for (r, 0).

    The order signs speak of small δ, as in Theorem 5.2 b): hence N ≥ 2 and ln(1/δ) ≥ 1.
    """
    return part_b("optimality-l2-b", THEOREM_5_4)


THEOREM_5_5 = Setting(
    (r, 0, L2),
    where=(s >= 1, s < 2, mu_1 > 2 * r - 1 / s + HALF, mu_2 >= mu_1 - 2 * r + 1 / s - HALF),
    rate=mu_1 - 2 * r + 1 / s - HALF,
    room=mu_2,
    between_rows=None,
)


@claim("optimality-l2-small-s-a-mended", source=["Theorem 5.5"], kind="mended")
def theorem_5_5_a() -> Trial:
    """Part a) with a strict inequality for μ₂.

    The order signs are read as in Theorem 5.2 a).
    """
    return part_a("optimality-l2-small-s-a-mended", THEOREM_5_5, mu_2 > a)


@claim("optimality-l2-small-s-b", source=["Theorem 5.5"])
def theorem_5_5_b() -> Trial:
    """Part b): the method with γ = 1 is optimal up to a logarithm in L2 for s < 2, for (r, 0).

    The order signs speak of small δ, as in Theorem 5.2 b): hence N ≥ 2 and ln(1/δ) ≥ 1.
    """
    return part_b("optimality-l2-small-s-b", THEOREM_5_5)


THEOREM_5_6 = Setting(
    (0, r, C),
    where=(s >= 1, mu_2 > 2 * r - 1 / s + 3 * HALF, mu_1 > mu_2 - 2 * r),
    rate=mu_2 - 2 * r + 1 / s - 3 * HALF,
    room=mu_1 + 1 / s - 3 * HALF,
    between_rows=u,
)


@claim("optimality-c-in-y-a", source=["Theorem 5.6"])
def theorem_5_6_a() -> Trial:
    """Part a): the method with γ > 1 is order-optimal in C, for (0, r).

    The order signs are read as in Theorem 5.2 a).
    """
    return part_a("optimality-c-in-y-a", THEOREM_5_6)


@claim("optimality-c-in-y-b", source=["Theorem 5.6"])
def theorem_5_6_b() -> Trial:
    """Part b): the method with γ = 1 is optimal up to a logarithm in C, for (0, r).

    The order signs speak of small δ, as in Theorem 5.2 b): hence N ≥ 2 and ln(1/δ) ≥ 1.
    """
    return part_b("optimality-c-in-y-b", THEOREM_5_6)


THEOREM_5_7 = Setting(
    (0, r, L2),
    where=(s >= 2, mu_2 > 2 * r - 1 / s + HALF, mu_1 > mu_2 - 2 * r),
    rate=mu_2 - 2 * r + 1 / s - HALF,
    room=mu_1 + 1 / s - HALF,
    between_rows=u - HALF,
)


@claim("optimality-l2-in-y-a", source=["Theorem 5.7"])
def theorem_5_7_a() -> Trial:
    """Part a): the method with γ > 1 is order-optimal in L2 for s ≥ 2, for (0, r).

    The order signs are read as in Theorem 5.2 a).
    """
    return part_a("optimality-l2-in-y-a", THEOREM_5_7)


@claim("optimality-l2-in-y-b", source=["Theorem 5.7"])
def theorem_5_7_b() -> Trial:
    """Part b): the method with γ = 1 is optimal up to a logarithm in L2 for s ≥ 2, for (0, r).

    The order signs speak of small δ, as in Theorem 5.2 b): hence N ≥ 2 and ln(1/δ) ≥ 1.
    """
    return part_b("optimality-l2-in-y-b", THEOREM_5_7)


THEOREM_5_8 = Setting(
    (0, r, L2),
    where=(s >= 1, s < 2, mu_2 > 2 * r - 1 / s + HALF, mu_1 >= mu_2 - 2 * r + 1 / s - HALF),
    rate=mu_2 - 2 * r + 1 / s - HALF,
    room=mu_1,
    between_rows=None,
)


@claim("optimality-l2-small-s-in-y-a-mended", source=["Theorem 5.8"], kind="mended")
def theorem_5_8_a() -> Trial:
    """Part a) with a strict inequality for μ₁.

    The order signs are read as in Theorem 5.2 a).
    """
    return part_a("optimality-l2-small-s-in-y-a-mended", THEOREM_5_8, mu_1 > a)


@claim("optimality-l2-small-s-in-y-b", source=["Theorem 5.8"])
def theorem_5_8_b() -> Trial:
    """Part b): the method with γ = 1 is optimal up to a logarithm in L2 for s < 2, for (0, r).

    The order signs speak of small δ, as in Theorem 5.2 b): hence N ≥ 2 and ln(1/δ) ≥ 1.
    """
    return part_b("optimality-l2-small-s-in-y-b", THEOREM_5_8)


CLAIMS: tuple[Claim, ...] = (
    *(theorem_5_2_a, theorem_5_2_b, theorem_5_4_a, theorem_5_4_b),
    *(theorem_5_5_a, theorem_5_5_b, theorem_5_6_a, theorem_5_6_b),
    *(theorem_5_7_a, theorem_5_7_b, theorem_5_8_a, theorem_5_8_b),
)
