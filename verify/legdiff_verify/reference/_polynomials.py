"""P_k, phi_k and the associated functions, with any derivative, at a rational point.

P_k^m = (-1)^m (1 - x^2)^(m/2) P_k^(m). By Leibniz' rule, each of its derivatives is a power of
sqrt(1 - x^2) times a rational combination of derivatives of P_k.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS
from legdiff_verify.reference._arguments import MAX_DEGREE, MAX_ORDER, Real, rational, whole
from legdiff_verify.reference._clock import tick
from legdiff_verify.reference._legendre import enclose_legendre, estimate_legendre, exact_legendre
from legdiff_verify.reference._numbers import to_ball, to_float
from legdiff_verify.reference._rounding import Rounding, checked_rounding
from legdiff_verify.reference._settling import settle
from legdiff_verify.reference._value import Value

MAX_ASSOCIATED_ORDER = 20
_EXACT_BITS = 30_000  # up to this size the exact value costs about a millisecond


def P(
    k: int, x: Real, *, order: int = 0, m: int = 0, digits: int = DIGITS, round: str | None = None
) -> Value:
    """The classical polynomial P_k, with P_k(1) = 1, or its derivative, at x.

    x may lie outside [-1, 1]. Text is exact, so "0.3" is 3/10; the float 0.3 stands for the
    binary number that it holds. With `m`, it is the associated function P_k^m on [-1, 1], with
    the Condon-Shortley sign.
    """
    return _look_up(k, x, order, m, checked_rounding(digits, round), orthonormal=False)


def phi(
    k: int, x: Real, *, order: int = 0, m: int = 0, digits: int = DIGITS, round: str | None = None
) -> Value:
    """`P` divided by its norm on [-1, 1]. Without `m`, that is sqrt(k + 1/2) P_k."""
    return _look_up(k, x, order, m, checked_rounding(digits, round), orthonormal=True)


def _look_up(k: int, x: Real, r: int, m: int, rounding: Rounding, *, orthonormal: bool) -> Value:
    k, r = whole("degree", k, 0, MAX_DEGREE), whole("order", r, 0, MAX_DEGREE)
    signed, point = whole("value of m", m, -MAX_DEGREE, MAX_DEGREE), rational("x", x)
    m = abs(signed)
    if m and abs(point) > 1:
        raise RefusalError(f"An associated function needs x in [-1, 1], and x is {x}.")
    if m > k or (r > k and m % 2 == 0) or (point == 0 and (k - m - r) % 2):
        return rounding.exact(0)
    _check_orders(r, m)
    sign, gap = (-1) ** max(signed, 0), 1 - point * point
    radicand = _norm(k, signed, orthonormal)
    if m and not gap:
        return rounding.exact(sign * _at_an_end(k, int(point), r, m), radicand)
    size = point.numerator.bit_length() + point.denominator.bit_length() + k.bit_length()
    steps = k + r if m else k - r
    if not gap or steps < 4 or steps * size <= _EXACT_BITS:
        factor = sign * gap ** (m // 2) * _leibniz(k, point, r, m, exact_legendre, Fraction)
        return rounding.exact(factor, radicand * gap ** (m % 2))
    return settle(
        lambda: (
            (sign * (to_ball(radicand) * to_ball(gap) ** m).sqrt())
            * _leibniz(k, point, r, m, enclose_legendre, to_ball)
        ),
        lambda: (
            (sign * mpmath.sqrt(to_float(radicand) * to_float(gap) ** m))
            * _leibniz(k, point, r, m, estimate_legendre, to_float)
        ),
        rounding,
        f"the Legendre function of degree {k}",
    )


def _check_orders(r: int, m: int) -> None:
    if m > MAX_ORDER:
        raise RefusalError(f"|m| is {m:,}, and the limit is {MAX_ORDER:,}.")
    if r > (limit := MAX_ASSOCIATED_ORDER if m else MAX_ORDER):
        raise RefusalError(f"The order is {r:,}, and the limit is {limit:,}{' with m' * (m > 0)}.")


def _norm(k: int, m: int, orthonormal: bool) -> Fraction:
    """The square of the function's ratio to P_k^|m|."""
    ratio = math.perm(k + abs(m), 2 * abs(m))
    return Fraction(2 * k + 1, 2 * ratio) if orthonormal else Fraction(1, ratio**2 if m < 0 else 1)


def _leibniz(
    k: int,
    x: Fraction,
    r: int,
    m: int,
    legendre: Callable[[int, Fraction, int], Any],
    number: Callable[[Fraction], Any],
) -> Any:
    """The r-th derivative of g P_k^(m), over g = (1 - x^2)^(m/2), in any kind of number."""
    if not m:
        return legendre(k, x, r)
    total, before, ratio = 0, 0, 1  # ratio is g^(j) / g, and (1 - x^2) g' = -m x g gives the next
    for j in range(r + 1):
        tick()
        if m + r - j <= k:
            total += math.comb(r, j) * ratio * legendre(k, x, m + r - j)
        following = (2 * j - m) * number(x) * ratio + j * (j - 1 - m) * before
        before, ratio = ratio, following / number(1 - x * x)
    return total


def _at_an_end(k: int, x: int, r: int, m: int) -> Fraction:
    """The r-th derivative of (1 - x^2)^(m/2) P_k^(m), at x = ±1."""
    half, odd = divmod(m, 2)
    if odd and r > half:
        raise RefusalError(f"For m = ±{m}, the derivative of order {r} is infinite at x = {x}.")
    total = Fraction(0)
    for j in range(half + odd, min(r, m) + 1):
        # The j-th derivative of (1 - x)^half (1 + x)^half at 1.
        slope = (-1) ** half * math.factorial(j) * math.comb(half, j - half) * 2 ** (m - j)
        total += math.comb(r, j) * x**j * slope * exact_legendre(k, Fraction(x), m + r - j)
    return total
