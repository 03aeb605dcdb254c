"""Gauss-Legendre rules in O(n) time, accurate in every weight.

Stieltjes' expansion writes P_n(cos t) as an amplitude times the cosine of a phase. A node is where
the phase is an odd multiple of pi/2, and the Wronskian of P_n and Q_n makes its weight
pi sin(t) / phase'(t). Neither step subtracts nearly equal numbers. The expansion fails for the
few nodes next to an end, where the power series about x = 1 is short instead.
"""

import decimal
import math
from decimal import Decimal

import numpy as np

from legdiff import _checks
from legdiff._types import Array

MAX_NODES = 10_000_000

_END_NODES = 10
_TERMS = 18  # from the 11th node on, the next term of the expansion is below 1e-18
_NEWTON_STEPS = 3  # the first guess of the phase is within 4e-3
_DIGITS = 45  # the power series cancels up to 14 digits at the 10th node


def gauss(n: int) -> tuple[Array, Array]:
    """The nodes, ascending, and the weights of the n-point Gauss-Legendre rule on [-1, 1].

    Nodes are within 4e-16 and weights within 2e-14 relative. The rule is exactly symmetric.
    """
    n = _checks.integer(n, "The number of nodes", least=1, most=MAX_NODES)
    half = (n + 1) // 2
    ends = np.array([_near_end(n, k) for k in range(1, min(half, _END_NODES) + 1)]).T
    nodes, weights = np.hstack([ends, _inside(n, np.arange(_END_NODES + 1.0, half + 1))])
    if n % 2:
        nodes[-1] = 0.0
    return (
        np.concatenate([-nodes[: n // 2], nodes[::-1]]),
        np.concatenate([weights[: n // 2], weights[::-1]]),
    )


def _inside(n: int, k: Array) -> tuple[Array, Array]:
    """The k-th nodes from x = 1, and their weights.

    The phase is (n + 1/2) t - pi/4 + arg S, where S is a series in z = (1 - i cot t) / 2.
    """
    m = np.arange(1, _TERMS)
    series = np.concatenate([[1.0], np.cumprod((m - 0.5) ** 2 / (m * (n + m + 0.5)))])[::-1]
    slope_series = np.polyder(series)
    shift = np.zeros_like(k)
    for _ in range(_NEWTON_STEPS):
        angle = (np.pi * (k - 0.25) - shift) / (n + 0.5)
        sine = np.sin(angle)
        z = 0.5 - 0.5j * (np.cos(angle) / sine)
        total = np.polyval(series, z)
        speed = n + 0.5 + (np.polyval(slope_series, z) / total).real / (2 * sine**2)
        shift += (np.angle(total) - shift) * ((n + 0.5) / speed)
    # The complementary angle keeps the nodes near 0 relatively accurate.
    return np.sin((np.pi * ((n + 1) / 2 - k) + shift) / (n + 0.5)), np.pi * sine / speed


def _near_end(n: int, k: int) -> tuple[float, float]:
    """The k-th node from x = 1, and its weight, by Newton's method in s = (1 - x) / 2."""
    angle = math.pi * (k - 0.25) / (n + 0.5)
    angle += 1 / (8 * (n + 0.5) ** 2 * math.tan(angle))
    with decimal.localcontext(decimal.Context(prec=_DIGITS)):
        s = Decimal(math.sin(angle / 2) ** 2)
        step = Decimal(1)
        while abs(step) > 1e-20:
            value, slope = _power_series(n, s)
            step = value / slope
            s -= s * step
        return float(1 - 2 * s), float(2 * s / ((1 - s) * slope**2))


def _power_series(n: int, s: Decimal) -> tuple[Decimal, Decimal]:
    """P_n(1 - 2s), and s times its derivative in s."""
    value = term = Decimal(1)
    slope = Decimal(0)
    for j in range(1, n + 1):
        term *= s * ((j - 1 - n) * (n + j)) / (j * j)
        value += term
        slope += j * term
        if term.adjusted() < -30:
            break
    return value, slope
