"""The worst cases that the statements speak of, each between a lower and an upper end.

The upper end is the bound of `legdiff.plan`. In C that is the worst case's exact formula, so it
serves as both ends. In L2 the lower end is an error that some function or noise attains.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from legdiff import HyperbolicCross
from legdiff.internal import RecoveryProblem, WorstCase
from legdiff_verify.claims._rates._attained import block, join, l2_from_peak, peak, power_iteration
from legdiff_verify.claims.paper import notation

LAST_ITERATED = 1024
"""Up to this n the lower ends in L2 are nearly the worst cases. Beyond, they have their order."""

_ONE = Fraction(1)
_WINDOW = 12  # a function's coefficients reach this many times as far as the cross

_worst_case = lru_cache(maxsize=8)(WorstCase)


class Ends(NamedTuple):
    low: float
    high: float


@cache
def size(cross: HyperbolicCross) -> int:
    return len(cross)


def truncation(problem: RecoveryProblem, cross: HyperbolicCross, delta: float) -> Ends:
    """The worst error on exact coefficients, over the unit ball. It does not depend on p."""
    mu = (problem.mu_along, problem.mu_across)
    alike = RecoveryProblem((problem.r, 0), mu, problem.inverse_s, _ONE, problem.metric)
    return _truncation(alike, _along_x(cross))


@cache
def _truncation(problem: RecoveryProblem, cross: HyperbolicCross) -> Ends:
    high = math.exp(_worst_case(problem).truncation(cross))
    if problem.metric == "C":
        return Ends(high, high)
    r, n, inverse = problem.r, cross.n, float(problem.inverse_s)
    mu, across = float(problem.mu_along), float(problem.mu_across)
    rows = cross._last_j + 1
    if n <= LAST_ITERATED:
        j = np.arange(_WINDOW * rows)
        heights, which = np.unique(np.maximum(cross._last_k(j), r - 1), return_inverse=True)
        errors = np.array([_row_error(r, mu, inverse, height) for height in heights.tolist()])
        return Ends(join(errors[which] * np.maximum(j, 1.0) ** -across, inverse), high)
    if cross.gamma <= problem.gamma_limit:
        return Ends(l2_from_peak(block(r, mu, inverse, n + 1, 2 * n, n), 2 * n), high)
    # The next `rows` rows are missed whole, and the ball is shared among their terms phi_r.
    each = l2_from_peak(peak(r, r), 0) * r**-mu * (2 * rows) ** -across
    return Ends(each * rows ** max(0.5 - inverse, 0), high)


def _row_error(r: int, mu: float, inverse: float, height: int) -> float:
    """An error attained past k = height. Tall rows share the function of the next power of 2."""
    start = height if height <= 8 else 1 << (height - 1).bit_length()
    return power_iteration(r, mu, inverse, start + 1, _WINDOW * (start + 8))


def noise(problem: RecoveryProblem, cross: HyperbolicCross, delta: float) -> Ends:
    """The worst error that noise causes. It does not depend on the class."""
    mu = Fraction(2 * problem.r + 2)
    alike = RecoveryProblem((problem.r, 0), (mu, mu), _ONE, problem.inverse_p, problem.metric)
    low, high = _noise(alike, _along_x(cross))
    return Ends(delta * low, delta * high)


@cache
def _noise(problem: RecoveryProblem, cross: HyperbolicCross) -> Ends:
    high = math.exp(_worst_case(problem).noise(cross))
    if problem.metric == "C":
        return Ends(high, high)
    r, n, inverse = problem.r, cross.n, float(problem.inverse_p)
    if n <= LAST_ITERATED:
        return Ends(join(np.full(2, power_iteration(r, 0, inverse, r, n)), inverse), high)
    return Ends(l2_from_peak(block(r, 0, inverse, n // 2, n, n // 2), n), high)


def method(problem: RecoveryProblem, cross: HyperbolicCross, delta: float) -> Ends:
    """The worst error. In L2, one sign of the noise makes the two parts add at least in square."""
    if problem.mixed:
        return _mixed(problem, cross, delta)
    first, second = truncation(problem, cross, delta), noise(problem, cross, delta)
    low = first.low + second.low if problem.metric == "C" else math.hypot(first.low, second.low)
    return Ends(low, first.high + second.high)


def _mixed(problem: RecoveryProblem, cross: HyperbolicCross, delta: float) -> Ends:
    """The lower end in L2 is that of a function and noise in the first row, near its end."""
    high = _mixed_truncation(replace(problem, inverse_p=_ONE), cross)
    smooth = (Fraction(2 * problem.r + 2),) * 2
    high += delta * _mixed_noise(replace(problem, mu=smooth, inverse_s=_ONE), cross)
    if problem.metric == "C":
        return Ends(high, high)
    (r, row), (mu, across) = problem.order, map(float, problem.mu)
    end = int(cross._last_k(np.array([row]))[0])
    start, inverse_s, inverse_p = (
        max(r, end // 2),
        float(problem.inverse_s),
        float(problem.inverse_p),
    )
    missed = l2_from_peak(block(r, mu, inverse_s, end + 1, 2 * end, end), 2 * end) * row**-across
    noisy = delta * l2_from_peak(block(r, 0, inverse_p, start, end, end - start + 1), end)
    return Ends(math.hypot(missed, noisy) * l2_from_peak(peak(row, row), 0), high)


@cache
def _mixed_truncation(problem: RecoveryProblem, cross: HyperbolicCross) -> float:
    return math.exp(_worst_case(problem).truncation(cross))


@cache
def _mixed_noise(problem: RecoveryProblem, cross: HyperbolicCross) -> float:
    return math.exp(_worst_case(problem).noise(cross))


def radius(problem: RecoveryProblem, cross: HyperbolicCross, delta: float) -> Ends:
    """The minimal radius for N = len(cross), which is at most the method's error.

    Any N indices leave N of the row j = 1 unread between N + r and 3N + r, and no algorithm can
    tell a function that lives on those from its negative.
    """
    r, count = problem.r, size(cross)
    mu, inverse = float(problem.mu_along), float(problem.inverse_s)
    value = block(r, mu, inverse, count + r, 3 * count + r, count)
    low = value * peak(1, 0) if problem.metric == "C" else l2_from_peak(value, 3 * count)
    return Ends(low, method(problem, cross, delta).high)


def _card(problem: RecoveryProblem, cross: HyperbolicCross, delta: float) -> Ends:
    return Ends(size(cross), size(cross))


@cache
def _along_x(cross: HyperbolicCross) -> HyperbolicCross:
    """Exchanging x and y changes no worst case, so the two orders share their values."""
    return HyperbolicCross(cross.n, cross.gamma, (max(cross.order), 0))


QUANTITIES: dict[sp.FunctionClass, Callable[[RecoveryProblem, HyperbolicCross, float], Ends]] = {
    notation.truncation_error: truncation,
    notation.noise_error: noise,
    notation.method_error: method,
    notation.radius: radius,
    notation.card: _card,
}
