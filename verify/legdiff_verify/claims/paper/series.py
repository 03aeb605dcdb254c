"""The algebra inside the lemmas' proofs: why each series converges, and what the range of γ needs.

A series of j^-e, in an l_q norm, converges if e > 1/q. A maximum is finite if e >= 0.
"""

from collections.abc import Sequence

import sympy as sp

from legdiff_verify.claims._checks._algebra import by_algebra
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import HALF, Together, gamma, mu_1, mu_2, p, r, s

_NUDGE = sp.Rational(1, 1000)
_REAL = "all real values"

_RATE_L2, _RATE_C = mu_1 - 2 * r + 1 / s - HALF, mu_1 - 2 * r + 1 / s - 3 * HALF
_OF_3_1 = (r >= 1, s >= 2, mu_1 > 2 * r - 1 / s + HALF)
_OF_3_2 = (r >= 1, s >= 1, s < 2, mu_1 > 2 * r - 1 / s + HALF)
_OF_4_1 = (r >= 1, s >= 1, mu_1 > 2 * r - 1 / s + 3 * HALF)
_OVER_K = mu_1 - 2 * r + 3 * HALF > 1 - 1 / s
_OVER_L_IN_L2 = 2 * (mu_1 - 2 * r + 1) - 2 * (1 - 1 / s) > 1


def _converge(*parts: sp.Basic, where: Sequence[sp.Basic], limit: sp.Rel) -> Trial:
    statement, near_miss = (
        Statement(Together(*parts), (*where, gamma >= 1, end), _REAL)
        for end in (limit, gamma < limit.rhs + _NUDGE)
    )
    return Trial(statement, by_algebra, near_miss, f"the range of γ widened by {_NUDGE}")


@claim("series-converge-l2", source=["Lemma 3.1"], kind="proof step")
def series_in_l2() -> Trial:
    """Algebra: the hypotheses make each series of the proof converge, in L2 for s ≥ 2.

    In turn: the series over k, over l, over j, and over j along the hyperbola; then the rows past
    the cross decay at least at the lemma's rate.
    """
    across = mu_2 + 1 / s - HALF
    return _converge(
        *(_OVER_K, _OVER_L_IN_L2, mu_2 > HALF - 1 / s, mu_2 - gamma * _RATE_L2 > HALF - 1 / s),
        across / gamma >= _RATE_L2,
        where=(*_OF_3_1, mu_2 > mu_1 - 2 * r),
        limit=gamma < across / _RATE_L2,
    )


@claim("series-converge-l2-small-s", source=["Lemma 3.2"], kind="proof step")
def series_for_small_s() -> Trial:
    """Algebra: the hypotheses make each series of the proof converge, in L2 for s < 2.

    The paper omits this proof. These are the conditions that the proof of Lemma 3.1 needs when its
    sums over j become maxima.
    """
    return _converge(
        *(_OVER_K, _OVER_L_IN_L2, mu_2 >= 0, mu_2 - gamma * _RATE_L2 >= 0),
        mu_2 / gamma >= _RATE_L2,
        where=(*_OF_3_2, mu_2 >= _RATE_L2),
        limit=gamma <= mu_2 / _RATE_L2,
    )


@claim("series-converge-c", source=["Lemma 4.1"], kind="proof step")
def series_in_c() -> Trial:
    """Algebra: the hypotheses make each series of the proof converge, in C.

    In turn: the series over k, over l, over j, and over j along the hyperbola; then the rows past
    the cross decay at least at the lemma's rate.
    """
    across = mu_2 + 1 / s - 3 * HALF
    return _converge(
        *(_OVER_K, mu_1 - 2 * r + HALF - (1 - 1 / s) > 1, mu_2 - HALF > 1 - 1 / s),
        *(mu_2 - HALF - gamma * _RATE_C > 1 - 1 / s, across / gamma >= _RATE_C),
        where=(*_OF_4_1, mu_2 > mu_1 - 2 * r),
        limit=gamma < across / _RATE_C,
    )


def _not_empty(
    limit: sp.Expr, least: sp.Expr, where: Sequence[sp.Basic], closed: bool = False
) -> Trial:
    def stated(threshold: sp.Expr) -> Statement:
        above = sp.Equivalent(limit > 1, mu_2 > threshold)
        reaches = sp.Equivalent(limit >= 1, mu_2 >= threshold)
        return Statement(Together(reaches, above) if closed else above, where, _REAL)

    change = f"the threshold for μ₂ raised by {_NUDGE}"
    return Trial(stated(least), by_algebra, stated(least + _NUDGE), change)


@claim("gamma-range-l2", source=["Lemma 3.1", "Theorem 3.4", "Theorem 5.4"], kind="proof step")
def range_in_l2() -> Trial:
    """Algebra: when the range of γ is non-empty, in L2 for s ≥ 2.

    The hypothesis on μ₂ is exactly what the range needs.
    """
    return _not_empty((mu_2 + 1 / s - HALF) / _RATE_L2, mu_1 - 2 * r, _OF_3_1)


@claim(
    "gamma-range-l2-small-s", source=["Lemma 3.2", "Theorem 3.6", "Theorem 5.5"], kind="proof step"
)
def range_for_small_s() -> Trial:
    """Algebra: when the range of γ is non-empty, in L2 for s < 2.

    Equality in the hypothesis on μ₂ leaves only γ = 1, which Theorem 5.5 a) excludes.
    """
    return _not_empty(mu_2 / _RATE_L2, _RATE_L2, _OF_3_2, closed=True)


@claim("gamma-range-c", source=["Lemma 4.1", "Theorem 4.3", "Theorem 5.2"], kind="proof step")
def range_in_c() -> Trial:
    """Algebra: when the range of γ is non-empty, in C.

    The hypothesis on μ₂ is exactly what the range needs.
    """
    return _not_empty((mu_2 + 1 / s - 3 * HALF) / _RATE_C, mu_1 - 2 * r, _OF_4_1)


def _noise(power: sp.Expr) -> Trial:
    statement, near_miss = (
        Statement(power > 1, (r >= least, p >= 1, gamma >= 1), f"{_REAL}, and p = ∞")
        for least in (1, 0)
    )
    return Trial(statement, by_algebra, near_miss, "r = 0 admitted")


@claim("noise-series-converges-l2", source=["Lemma 3.3"], kind="proof step")
def noise_in_l2() -> Trial:
    """Algebra: the series over j in the bound on noise converges, in L2.

    Its terms are j to the minus this power.
    """
    return _noise(2 * gamma * (2 * r - 1 / p + HALF))


@claim("noise-series-converges-c", source=["Lemma 4.2"], kind="proof step")
def noise_in_c() -> Trial:
    """Algebra: the series over j in the bound on noise converges, in C.

    Its terms are j to the minus this power, with √(j + 1/2) restored.
    """
    return _noise(gamma * (2 * r - 1 / p + 3 * HALF) - HALF)


CLAIMS: tuple[Claim, ...] = (
    *(series_in_l2, range_in_l2, series_for_small_s, range_for_small_s, series_in_c, range_in_c),
    *(noise_in_l2, noise_in_c),
)
