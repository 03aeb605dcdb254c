"""The algebra inside the proofs of Sections 3 to 5, for all r, mu, s, p and gamma."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from legdiff_verify.claims._checks._algebra import by_algebra
from legdiff_verify.claims._model import Claim, Statement, Trial
from legdiff_verify.claims.paper.families import (
    FAMILIES,
    L2,
    L2_SMALL_S,
    MIRRORS,
    NOISE_LEMMAS,
    C,
    Family,
)
from legdiff_verify.claims.paper.notation import (
    HALF,
    N,
    Together,
    delta,
    gamma,
    mu_1,
    mu_2,
    n,
    p,
    r,
    s,
)

_NUDGE = sp.Rational(1, 1000)
_SMALL = (delta > 0, delta < 1)
_REAL = "all real values"
_WITH_P = "all real values, and p = ∞"
_ONLY_ALGEBRA = "This is algebra only, and no proof of the estimate itself."


def _balance(family: Family) -> Trial:
    rate = family.accuracy.exp
    formula = Together(
        sp.Eq(n**-family.decay, family.accuracy),
        sp.Eq(delta * n**family.growth, family.accuracy),
        rate > 0,
        rate < 1,
    )
    statement, near_miss = (
        Statement(
            formula, (r >= 1, s >= 1, p >= 1, family.smooth_along, *_SMALL, sp.Eq(n, size)), _WITH_P
        )
        for size in (family.size, delta ** (-1 / mu_1))
    )
    return Trial(statement, by_algebra, near_miss, "n = δ^(−1/μ₁), which ignores s and p")


def _meeting(family: Family) -> Trial:
    lower = -mu_1 + 2 * r - 1 / s + (3 * HALF if family is C else HALF)
    threshold = sp.Eq(N, delta ** (-1 / (mu_1 + 1 / s - 1 / p)))
    where = (r >= 1, s >= 1, p >= 1, family.smooth_along, *_SMALL, threshold)
    statement, near_miss = (
        Statement(sp.Eq(N**power, family.accuracy), where, _WITH_P)
        for power in (lower, lower - _NUDGE)
    )
    return Trial(statement, by_algebra, near_miss, f"the exponent of N lowered by {_NUDGE}")


def _series(family: Family) -> Trial:
    """A series of j^-e, in an l_q norm, converges if e > 1/q. A maximum is finite if e >= 0."""
    over_k = mu_1 - 2 * r + 3 * HALF > 1 - 1 / s
    if family is C:
        over_l = mu_1 - 2 * r + HALF - (1 - 1 / s) > 1
        over_j = [mu_2 - HALF - gamma * t * family.decay > 1 - 1 / s for t in (0, 1)]
    else:
        over_l = 2 * (mu_1 - 2 * r + 1) - 2 * (1 - 1 / s) > 1
        rows = [mu_2 - gamma * t * family.decay for t in (0, 1)]
        over_j = [row >= 0 if family.closed else row > HALF - 1 / s for row in rows]
    formula = Together(over_k, over_l, *over_j, family.decay_across / gamma >= family.decay)
    wider = (*family.smoothness, gamma >= 1, gamma < family.gamma_limit + _NUDGE)
    return Trial(
        Statement(formula, family.hypotheses, _REAL),
        by_algebra,
        Statement(formula, wider, _REAL),
        f"the range of γ widened by {_NUDGE}",
    )


def _noise_series(family: Family) -> Trial:
    decay = gamma * family.growth - HALF if family is C else 2 * gamma * family.growth
    statement, near_miss = (
        Statement(decay > 1, (r >= least, p >= 1, gamma >= 1), _WITH_P) for least in (1, 0)
    )
    return Trial(statement, by_algebra, near_miss, "r = 0 admitted")


def _gamma_range(family: Family) -> Trial:
    def formula(shift: sp.Expr) -> sp.Basic:
        least = family.smooth_across.rhs + shift
        above_1 = sp.Equivalent(family.gamma_limit > 1, mu_2 > least)
        with_1 = sp.Equivalent(family.gamma_limit >= 1, mu_2 >= least)
        return Together(with_1, above_1) if family.closed else above_1

    where = (r >= 1, *family.s_range, family.smooth_along)
    statement, near_miss = (Statement(formula(shift), where, _REAL) for shift in (0, _NUDGE))
    return Trial(statement, by_algebra, near_miss, f"the threshold for μ₂ raised by {_NUDGE}")


def _claims_of(family: Family) -> Iterator[Claim]:
    terms = (
        "The paper omits this proof. These are the conditions that the proof of Lemma 3.1 needs "
        "when its sums over j become maxima."
        if family.closed
        else "In turn: the series over k, over l, over j, and over j along the hyperbola; then the "
        "rows past the cross decay at least at the lemma's rate."
    )
    yield Claim(
        f"series-converge-{family.key}",
        [family.lemma],
        f"Algebra: the hypotheses make each series of the proof converge, {family.words}.",
        partial(_series, family),
        "proof step",
        f"{terms} {_ONLY_ALGEBRA}",
    )
    yield Claim(
        f"gamma-range-{family.key}",
        [family.lemma, family.theorem, family.optimality],
        f"Algebra: when the range of γ is non-empty, {family.words}.",
        partial(_gamma_range, family),
        "proof step",
        "Equality in the hypothesis on μ₂ leaves only γ = 1, which Theorem 5.5 a) excludes."
        if family.closed
        else "The hypothesis on μ₂ is exactly what the range needs.",
    )


def _claims_in_metric(family: Family) -> Iterator[Claim]:
    alike = (L2, L2_SMALL_S) if family is L2 else (C,)
    theorems = sorted(f.optimality for f in (*FAMILIES, *MIRRORS) if f.metric == family.metric)
    yield Claim(
        f"noise-series-converges-{family.key}",
        [NOISE_LEMMAS[family]],
        f"Algebra: the series over j in the bound on noise converges, in {family.metric}.",
        partial(_noise_series, family),
        "proof step",
        f"Its terms are j to the minus this power{', with √(j + 1/2) restored' * (family is C)}. "
        + _ONLY_ALGEBRA,
    )
    yield Claim(
        f"balance-{family.key}",
        [each.theorem for each in alike],
        f"Algebra: the choice of n balances the two errors at the stated rate, in {family.metric}.",
        partial(_balance, family),
        "proof step",
        f"The left sides are the orders in the two lemmas. {_ONLY_ALGEBRA}",
    )
    yield Claim(
        f"exponents-meet-{family.key}",
        theorems,
        f"Algebra: the upper and the lower bound have the same exponent in {family.metric}.",
        partial(_meeting, family),
        "proof step",
        f"N and its power are those of Theorem {'5.1' if family is C else '5.3'}. For the order "
        f"(0, r), exchange μ₁ and μ₂. {_ONLY_ALGEBRA}",
    )


CLAIMS: tuple[Claim, ...] = (
    *(claim for family in FAMILIES for claim in _claims_of(family)),
    *(claim for family in NOISE_LEMMAS for claim in _claims_in_metric(family)),
)
