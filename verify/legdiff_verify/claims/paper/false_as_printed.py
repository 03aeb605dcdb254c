"""The theorems that fail as printed, each at an edge of its range."""

import sympy as sp

from legdiff_verify.claims._lower import _checks as checks
from legdiff_verify.claims._lower._symbols import RADIUS, Metric
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.auxiliary_function import (
    C_BAR,
    C_DOUBLE_BAR,
    LOSS,
    PRINTED,
    RANGE,
    rate,
)
from legdiff_verify.claims.paper.notation import (
    N,
    c_bar,
    c_double_bar,
    c_tilde,
    delta,
    mu_1,
    p,
    r,
    s,
)


def lower_bound(metric: Metric, normaliser: sp.Expr) -> Statement:
    constant, definition = {
        "C": (c_bar / 2, sp.Eq(c_bar, C_BAR)),
        "L2": (c_double_bar, sp.Eq(c_double_bar, C_DOUBLE_BAR)),
    }[metric]
    where = (
        *(sp.Eq(c_tilde, normaliser), definition, *RANGE, p >= 1),
        mu_1 > 2 * r - 1 / s + LOSS[metric],
        N ** (mu_1 + 1 / s - 1 / p) >= c_tilde / delta,
    )
    scope = "r and N are integers, 0 < δ < 1, and μ₂ is any positive number"
    return Statement(RADIUS[metric] >= constant * rate(metric), where, scope)


@claim("lower-bound-in-c", source=["Theorem 5.1"], correction="lower-bound-in-c-mended")
def theorem_in_c() -> Trial:
    """No algorithm that reads N coefficients beats the lower bound in C.

    It can fail only for N < r, where the constant c̃ is too large. The order of the bound as N
    grows, on which the theorems on optimality rest, is not affected.
    """
    return Trial(lower_bound("C", PRINTED), checks.check_radius)


@claim("lower-bound-in-l2", source=["Theorem 5.3"], correction="lower-bound-in-l2-mended")
def theorem_in_l2() -> Trial:
    """No algorithm that reads N coefficients beats the lower bound in L2.

    As with Theorem 5.1, it can fail only for N < r, and its order is not affected.
    """
    return Trial(lower_bound("L2", PRINTED), checks.check_radius)


CLAIMS: tuple[Claim, ...] = (theorem_in_c, theorem_in_l2)
