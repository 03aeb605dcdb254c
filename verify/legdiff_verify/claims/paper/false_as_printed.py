"""The theorems that fail as printed, each at an edge of its range."""

import sympy as sp

from legdiff_verify.claims._checks._refutations import (
    by_large_multiple,
    by_logarithmic_gap,
    by_zero_algorithm,
)
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.auxiliary_function import C_BAR, C_DOUBLE_BAR, PRINTED
from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    N,
    Provided,
    SameOrder,
    Together,
    c,
    c_bar,
    c_double_bar,
    c_tilde,
    delta,
    gamma,
    method_error,
    mu_1,
    mu_2,
    n,
    norm,
    p,
    r,
    radius,
    s,
    truncation_error,
)

_L2 = METRICS["L2"]
_NOISE = (p >= 1, delta > 0, delta < 1)


@claim(
    "truncation-l2-small-s-any-norm",
    source=["Lemma 3.2"],
    kind="supplement",
    correction="truncation-l2-small-s-mended",
)
def lemma_3_2_on_the_whole_space() -> Trial:
    """Lemma 3.2 read on the whole space, beyond the unit ball.

    The paper writes the space and its unit ball with one symbol. Lemma 3.2 names the class, and
    holds there. Unlike Lemmas 3.1 and 4.1 it cannot be read on the space, because its right side is
    not homogeneous in f. Theorem 3.6 is not affected.
    """
    a = mu_1 - 2 * r + 1 / s - HALF
    formula = truncation_error(r, 0, _L2) <= c * norm ** (s / 2) * n**-a
    where = (r >= 1, n >= r, s >= 1, s < 2, a > 0, mu_2 >= a, gamma >= 1, gamma <= mu_2 / a)
    return Trial(Statement(formula, where, "r and n are integers"), by_large_multiple)


def _lower_bound(bound: sp.Basic, *where: sp.Basic) -> Trial:
    large = N ** (mu_1 + 1 / s - 1 / p) >= c_tilde / delta
    hypotheses = (sp.Eq(c_tilde, PRINTED), *where, mu_2 > 0, r >= 1, N >= 1, s >= 1, *_NOISE, large)
    return Trial(Statement(bound, hypotheses, "r and N are integers"), by_zero_algorithm)


@claim("lower-bound-in-c", source=["Theorem 5.1"], correction="lower-bound-in-c-mended")
def theorem_5_1() -> Trial:
    """No algorithm that reads N coefficients beats the lower bound in C.

    It can fail only for N < r, where the constant c̃ is too large. The order of the bound as N
    grows, on which the theorems on optimality rest, is not affected.
    """
    return _lower_bound(
        radius(r, 0, METRICS["C"]) >= c_bar / 2 * N ** (-mu_1 + 2 * r - 1 / s + 3 * HALF),
        sp.Eq(c_bar, C_BAR),
        mu_1 > 2 * r - 1 / s + 3 * HALF,
    )


@claim("lower-bound-in-l2", source=["Theorem 5.3"], correction="lower-bound-in-l2-mended")
def theorem_5_3() -> Trial:
    """No algorithm that reads N coefficients beats the lower bound in L2.

    As with Theorem 5.1, it can fail only for N < r, and its order is not affected.
    """
    return _lower_bound(
        radius(r, 0, _L2) >= c_double_bar * N ** (-mu_1 + 2 * r - 1 / s + HALF),
        sp.Eq(c_double_bar, C_DOUBLE_BAR),
        mu_1 > 2 * r - 1 / s + HALF,
    )


def _part_a(
    order: tuple[sp.Expr | int, sp.Expr | int], along: sp.Symbol, across: sp.Symbol
) -> Trial:
    a, b = along - 2 * r + 1 / s - HALF, along - 1 / p + 1 / s
    formula = Together(
        SameOrder(radius(*order, _L2), N**-a, delta ** (a / b)),
        Provided(
            SameOrder(method_error(*order, _L2), delta ** (a / b)),
            *(SameOrder(n, delta ** (-1 / b)), gamma > 1, gamma <= across / a),
        ),
    )
    where = (r >= 1, s >= 1, s < 2, a > 0, across >= a, *_NOISE, SameOrder(N, delta ** (-1 / b)))
    return Trial(Statement(formula, where, "r, n and N are integers"), by_logarithmic_gap)


@claim(
    "optimality-l2-small-s-a", source=["Theorem 5.5"], correction="optimality-l2-small-s-a-mended"
)
def theorem_5_5_a() -> Trial:
    """Part a): the method with γ > 1 is order-optimal in L2 for s < 2, for (r, 0).

    Only the end μ₂ = μ₁ − 2r + 1/s − 1/2 is at fault. There the range of γ is empty, and a
    logarithm is lost. Part b) is not affected.
    """
    return _part_a((r, 0), mu_1, mu_2)


@claim(
    "optimality-l2-small-s-in-y-a",
    source=["Theorem 5.8"],
    correction="optimality-l2-small-s-in-y-a-mended",
)
def theorem_5_8_a() -> Trial:
    """Part a): the method with γ > 1 is order-optimal in L2 for s < 2, for (0, r).

    Only the end μ₁ = μ₂ − 2r + 1/s − 1/2 is at fault. There the range of γ is empty, and a
    logarithm is lost. Part b) is not affected.
    """
    return _part_a((0, r), mu_2, mu_1)


CLAIMS: tuple[Claim, ...] = (
    lemma_3_2_on_the_whole_space,
    theorem_5_1,
    theorem_5_3,
    theorem_5_5_a,
    theorem_5_8_a,
)
