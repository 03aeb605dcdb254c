"""Sections 3 and 4: the lemmas, theorems and corollaries on the method's error."""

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
    TRUNCATION_FOR_SMALL_S,
    U,
    of_order,
    truncation_in_c,
    truncation_in_l2,
)  # fmt: skip
from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    Provided,
    S,
    T,
    Together,
    a,
    b,
    c,
    c_1,
    c_2,
    card,
    delta,
    gamma,
    lambda_1,
    lambda_2,
    method_error,
    mu_1,
    mu_2,
    n,
    noise_error,
    norm,
    p,
    r,
    s,
    truncation_error,
    w,
)  # fmt: skip

C, L2 = METRICS["C"], METRICS["L2"]

# The hypotheses of the three lemmas on truncation, which the theorems and corollaries repeat.
OF_LEMMA_3_1 = (
    *(r >= 1, n >= 1, s >= 2, mu_1 > 2 * r - 1 / s + HALF, mu_2 > mu_1 - 2 * r),
    *(sp.Eq(a, mu_1 - 2 * r + 1 / s - HALF), gamma >= 1, gamma < (mu_2 + 1 / s - HALF) / a),
    *(U, A_IN_L2, *truncation_in_l2(mu_2)),
)
OF_LEMMA_3_2 = (
    *(r >= 1, n >= 1, s >= 1, s < 2, mu_1 > 2 * r - 1 / s + HALF),
    *(sp.Eq(a, mu_1 - 2 * r + 1 / s - HALF), mu_2 >= a, gamma >= 1, gamma <= mu_2 / a),
    *(U, A_IN_L2, TRUNCATION_FOR_SMALL_S),
)
OF_LEMMA_4_1 = (
    *(r >= 1, n >= 1, s >= 1, mu_1 > 2 * r - 1 / s + 3 * HALF, mu_2 > mu_1 - 2 * r),
    *(sp.Eq(a, mu_1 - 2 * r + 1 / s - 3 * HALF), gamma >= 1, gamma < (mu_2 + 1 / s - 3 * HALF) / a),
    *(U, A_IN_C, *truncation_in_c(mu_2)),
)
BALANCED = (
    *(p >= 1, delta > 0, sp.Eq(b, mu_1 - 1 / p + 1 / s), c_1 > 0, c_2 > 0, *of_order(n, SIZE)),
)
THE_CONSTANT = sp.Eq(c, T * c_1**-a + S * c_2**w)
THIN_CROSS = Provided(
    Together(n / r <= card(r, 0), card(r, 0) <= (2 + 1 / (gamma - 1)) * n), gamma > 1
)
FULL_CROSS = Provided(
    Together(
        n * sp.log(n) / r**2 <= card(r, 0),
        card(r, 0) <= 5 * n * sp.log(n),
        c_1 / lambda_2 * SIZE * LOGARITHM <= n * sp.log(n),
        n * sp.log(n) <= c_2 * lambda_1 * SIZE * LOGARITHM,
    ),
    *(sp.Eq(gamma, 1), n >= 2, LOGARITHM >= 1),
)


@claim("truncation-l2", source=["Lemma 3.1"])
def lemma_3_1() -> Trial:
    """The error of truncation in L2 for s ≥ 2.

    The paper's constant c is T here.
    """
    bound = truncation_error(r, 0, L2) <= T * norm * n**-a
    return theorem("truncation-l2", bound, where=OF_LEMMA_3_1, figure=True)


@claim("truncation-l2-small-s", source=["Lemma 3.2"])
def lemma_3_2() -> Trial:
    """The error of truncation in L2 for s < 2.

    The lemma is stated for the class, which is the unit ball. For f = 0 both sides are 0.
    """
    bound = truncation_error(r, 0, L2) <= T * norm ** (s / 2) * n**-a
    where = (norm > 0, norm <= 1, *OF_LEMMA_3_2)
    return theorem("truncation-l2-small-s", bound, where=where, figure=True)


@claim("truncation-l2-small-s-mended", source=["Lemma 3.2"], kind="mended")
def lemma_3_2_mended() -> Trial:
    """With the first power of ‖f‖, Lemma 3.2 holds on the whole space."""
    bound = truncation_error(r, 0, L2) <= T * norm * n**-a
    return theorem("truncation-l2-small-s-mended", bound, where=OF_LEMMA_3_2)


@claim("noise-l2", source=["Lemma 3.3"])
def lemma_3_3() -> Trial:
    """The error that noise causes in L2.

    The paper's constant c is S here. Its "any γ" is any γ ≥ 1, for which the cross is defined.
    """
    where = (r >= 1, n >= 1, p >= 1, delta > 0, gamma >= 1, A_IN_L2, *NOISE_IN_L2)
    return theorem("noise-l2", noise_error(r, 0, L2) <= S * delta * n**w, where=where, figure=True)


@claim("accuracy-l2", source=["Theorem 3.4"])
def theorem_3_4() -> Trial:
    """The method's accuracy in L2 for s ≥ 2.

    The paper's n ≍ δ^(−1/b) is the pair of inequalities with c₁ and c₂.
    """
    where = (*OF_LEMMA_3_1, *BALANCED, *NOISE_IN_L2, THE_CONSTANT)
    return theorem("accuracy-l2", method_error(r, 0, L2) <= c * ACCURACY, where=where, figure=True)


@claim("cost-l2", source=["Corollary 3.5"])
def corollary_3_5() -> Trial:
    """The number of coefficients that this accuracy takes, in L2 for s ≥ 2.

    Each order sign is a pair of inequalities. They speak of small δ: the cross must not be empty,
    and the logarithms not near 0.
    """
    where = (*OF_LEMMA_3_1, n >= r, *BALANCED, *NOISE_IN_L2, THE_CONSTANT, *LAMBDAS)
    accuracy = method_error(r, 0, L2) <= c * ACCURACY
    return theorem("cost-l2", accuracy, THIN_CROSS, FULL_CROSS, where=where)


@claim("accuracy-l2-small-s", source=["Theorem 3.6"])
def theorem_3_6() -> Trial:
    """The method's accuracy in L2 for s < 2.

    The paper's n ≍ δ^(−1/b) is the pair of inequalities with c₁ and c₂.
    """
    where = (*OF_LEMMA_3_2, *BALANCED, *NOISE_IN_L2, THE_CONSTANT)
    accuracy = method_error(r, 0, L2) <= c * ACCURACY
    return theorem("accuracy-l2-small-s", accuracy, where=where, figure=True)


@claim("cost-l2-small-s", source=["Corollary 3.7"])
def corollary_3_7() -> Trial:
    """The number of coefficients that this accuracy takes, in L2 for s < 2.

    The order signs are read as in Corollary 3.5.
    """
    where = (*OF_LEMMA_3_2, n >= r, *BALANCED, *NOISE_IN_L2, THE_CONSTANT, *LAMBDAS)
    accuracy = method_error(r, 0, L2) <= c * ACCURACY
    return theorem("cost-l2-small-s", accuracy, THIN_CROSS, FULL_CROSS, where=where)


@claim("truncation-c", source=["Lemma 4.1"])
def lemma_4_1() -> Trial:
    """The error of truncation in C.

    The paper's constant c is T here.
    """
    bound = truncation_error(r, 0, C) <= T * norm * n**-a
    return theorem("truncation-c", bound, where=OF_LEMMA_4_1, figure=True)


@claim("noise-c", source=["Lemma 4.2"])
def lemma_4_2() -> Trial:
    """The error that noise causes in C.

    The paper's constant c is S here.
    """
    where = (r >= 1, n >= 1, p >= 1, delta > 0, gamma >= 1, A_IN_C, *NOISE_IN_C)
    return theorem("noise-c", noise_error(r, 0, C) <= S * delta * n**w, where=where, figure=True)


@claim("accuracy-c", source=["Theorem 4.3"])
def theorem_4_3() -> Trial:
    """The method's accuracy in C.

    The paper's n ≍ δ^(−1/b) is the pair of inequalities with c₁ and c₂.
    """
    where = (*OF_LEMMA_4_1, *BALANCED, *NOISE_IN_C, THE_CONSTANT)
    return theorem("accuracy-c", method_error(r, 0, C) <= c * ACCURACY, where=where, figure=True)


@claim("cost-c", source=["Corollary 4.4"])
def corollary_4_4() -> Trial:
    """The number of coefficients that this accuracy takes, in C.

    The order signs are read as in Corollary 3.5.
    """
    where = (*OF_LEMMA_4_1, n >= r, *BALANCED, *NOISE_IN_C, THE_CONSTANT, *LAMBDAS)
    accuracy = method_error(r, 0, C) <= c * ACCURACY
    return theorem("cost-c", accuracy, THIN_CROSS, FULL_CROSS, where=where)


CLAIMS: tuple[Claim, ...] = (
    *(lemma_3_1, lemma_3_2, lemma_3_2_mended, lemma_3_3),
    *(theorem_3_4, corollary_3_5, theorem_3_6, corollary_3_7),
    *(lemma_4_1, lemma_4_2, theorem_4_3, corollary_4_4),
)
