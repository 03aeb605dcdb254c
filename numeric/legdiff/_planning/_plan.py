"""From a noise level and a class to a cross and a guaranteed bound."""

import math
import sys
from dataclasses import dataclass
from fractions import Fraction

from legdiff import _checks
from legdiff._cross import least_n
from legdiff._errors import InputError
from legdiff._planning._digits import plain
from legdiff._planning._problem import RecoveryProblem
from legdiff._planning._search import best_cross
from legdiff._planning._sums import log
from legdiff._types import Order, Real


@dataclass(frozen=True)
class Plan:
    """The cross to give `truncate`, and what it guarantees on [-1, 1]^2."""

    n: int
    gamma: float
    count: int
    """The number of coefficients in the cross."""
    rate: float
    """The exponent in the theorem: as delta falls, the best bound falls as delta^rate.

    For a mixed order whose two axes have the same rate, a power of ln(1/delta) may come with it.
    """
    bound: float
    """No function of the class and no admissible noise gives a larger error."""
    truncation: float
    """The part of the bound that comes from the coefficients left out."""
    noise: float
    """The part of the bound that comes from the noise in those kept."""
    metric: str


def plan(
    *,
    delta: Real,
    order: Order,
    mu: Real | tuple[Real, Real],
    s: Real = 2,
    p: Real = 2,
    metric: str = "C",
    norm: Real = 1,
    gamma: Real | str | None = None,
    n: int | None = None,
) -> Plan:
    """Choose the cross that makes the worst error least, and bound that error.

    The function has `class_norm(coefficients, mu, s) <= norm`, and the errors in its coefficients
    have an l_p norm of at most `delta`; p may be `inf`. `order` is any (a, b) but (0, 0).
    `metric` is "C", the largest error on the square, or "L2". `gamma` and `n` are chosen unless
    given. For a mixed order gamma may be below 1, as `HyperbolicCross` describes.

    The bound is never below the true worst case, and in C it is within 5% of it. Parameters
    outside the theorems raise `InputError`, which names the condition that fails.
    """
    problem = RecoveryProblem.checked(order, mu, s, p, metric)
    radius, level = _radius_and_level(norm, delta)
    best = best_cross(
        problem,
        log(level / radius),
        None if gamma is None else problem.checked_gamma(gamma),
        None if n is None else _checks.integer(n, "n", least=least_n(1, problem.order)),
    )
    return Plan(
        n=best.cross.n,
        gamma=float(best.cross.gamma),
        count=len(best.cross),
        rate=float(problem.rate),
        bound=_exp_upward(log(radius) + best.total),
        truncation=_exp_upward(log(radius) + best.truncation),
        noise=_exp_upward(log(radius) + best.noise),
        metric=problem.metric,
    )


def _radius_and_level(norm: Real, delta: Real) -> tuple[Fraction, Fraction]:
    radius, level = _checks.exact(norm, "norm"), _checks.exact(delta, "delta")
    if radius <= 0:
        raise InputError(f"norm must be positive, and is {plain(radius)}.")
    if not 0 < level < radius:
        advice = (
            "For exact coefficients, give their rounding error."
            if level <= 0
            else "Such noise can erase the function. Give its norm, if that is larger."
        )
        raise InputError(
            f"The theorems need 0 < delta < norm = {plain(radius)}, and delta is {plain(level)}. "
            + advice
        )
    return radius, level


def _exp_upward(logarithm: float) -> float:
    """The exponential, raised to the least normal float, below which rounding is not relative."""
    try:
        return max(math.exp(logarithm), sys.float_info.min)
    except OverflowError:
        raise InputError(
            f"The bound is about 1e{logarithm / math.log(10):.0f}, past the range of floats. "
            "Lower n, the order or the norm."
        ) from None
