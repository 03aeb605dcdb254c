"""What becomes of the rate of truncation past the stated range of gamma."""

from functools import partial

import sympy as sp

from legdiff.internal import Metric
from legdiff_verify.claims._checks._gamma_range import SCOPE, by_slopes
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    SameOrder,
    gamma,
    mu_1,
    mu_2,
    n,
    r,
    s,
    truncation_error,
)


def _trial(metric: Metric, figure: str, along: sp.Expr, across: sp.Expr, *where: sp.Basic) -> Trial:
    """The lemma's rate is `along`, and its range of gamma ends at `across / along`."""
    hypotheses = (r >= 1, *where, along > 0, gamma >= 1, sp.Ne(gamma, across / along))
    error = truncation_error(r, 0, METRICS[metric])
    statement, near_miss = (
        Statement(SameOrder(error, n**-rate), hypotheses, SCOPE)
        for rate in (sp.Min(along, across / gamma), along)
    )
    check = partial(by_slopes, metric, f"gamma-range-sharp-{figure}")
    return Trial(statement, check, near_miss, "the lemma's rate for every γ")


@claim("gamma-range-sharp-l2", source=["Lemma 3.1"], kind="supplement")
def in_l2() -> Trial:
    """Past the stated range of γ, the rate in L2 for s ≥ 2 degrades.

    The left side is the supremum over the class. Inside the range it has the lemma's order.
    Outside it, the rows that the cross drops set the rate.
    """
    along, across = mu_1 - 2 * r + 1 / s - HALF, mu_2 + 1 / s - HALF
    return _trial("L2", "l2", along, across, s >= 2, mu_2 > mu_1 - 2 * r)


@claim("gamma-range-sharp-l2-small-s", source=["Lemma 3.2"], kind="supplement")
def in_l2_for_small_s() -> Trial:
    """Past the stated range of γ, the rate in L2 for s < 2 degrades.

    The left side is the supremum over the class.
    """
    along = mu_1 - 2 * r + 1 / s - HALF
    return _trial("L2", "l2-small-s", along, mu_2, s >= 1, s < 2, mu_2 >= along)


@claim("gamma-range-sharp-c", source=["Lemma 4.1"], kind="supplement")
def in_c() -> Trial:
    """Past the stated range of γ, the rate in C degrades.

    The left side is the supremum over the class.
    """
    along, across = mu_1 - 2 * r + 1 / s - 3 * HALF, mu_2 + 1 / s - 3 * HALF
    return _trial("C", "c", along, across, s >= 1, mu_2 > mu_1 - 2 * r)


CLAIMS: tuple[Claim, ...] = (in_l2, in_l2_for_small_s, in_c)
