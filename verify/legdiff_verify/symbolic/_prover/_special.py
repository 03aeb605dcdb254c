"""Binomials, B and the norms of phi_k^(r), as products of linear factors or of factorials.

The arguments are linear forms with integer coefficients, inside each function's domain.
"""

import math
from collections.abc import Callable, Mapping

from flint import fmpq

from legdiff_verify.symbolic._prover._algebra import MAX_FACTORS, Algebra, NormRatio
from legdiff_verify.symbolic._prover._ring import ZERO, Poly, Ratio, rising
from legdiff_verify.symbolic._prover._scope import floor

_HALF = fmpq(1, 2)


def alternating(form: Poly) -> int:
    """(-1)^form."""
    return 1 if 2 * floor(form / 2) == form else -1


def short_binomial(n: Poly, k: Poly) -> Ratio | None:
    """The binomial as a polynomial in n, if k is a small constant."""
    count = _small(k)
    return None if count is None else Ratio(rising(n - count + 1, count)) / math.factorial(count)


def _binomial(algebra: Algebra, n: Poly, k: Poly) -> Ratio:
    if not algebra.scope.is_nonnegative(k):
        return Ratio(0)
    if (value := short_binomial(n, k)) is not None:
        return value
    if not algebra.scope.is_nonnegative(n):
        return _binomial(algebra, k - n - 1, k) * alternating(k)
    if not algebra.scope.is_nonnegative(n - k):
        return Ratio(0)
    return algebra.factorial(n) / algebra.factorial(k) / algebra.factorial(n - k)


def _nested_sum(algebra: Algebra, k: Poly, l: Poly, r: Poly) -> Ratio:
    if not algebra.scope.is_nonnegative(k - l - r) or alternating(k - l - r) < 0:
        return Ratio(0)
    m = (k - l - r) / 2
    if (count := _small(r - 1)) is not None:
        return Ratio(rising(m + 1, count) * rising(l + m + 1 + _HALF, count)) / math.factorial(
            count
        )

    def odd_product(n: Poly) -> Ratio:
        return algebra.factorial(2 * n) / algebra.factorial(n)

    halves = odd_product(l + m + r) / odd_product(l + m + 1) / algebra.power(Ratio(4), r - 1)
    return _binomial(algebra, m + r - 1, m) * halves


def _end_value(algebra: Algebra, k: Poly, r: Poly) -> Ratio:
    """The r-th derivative of P_k at 1."""
    if (count := _small(r)) is not None:
        above = Ratio(rising(k - r + 1, 2 * count))
    elif algebra.scope.is_nonnegative(k - r):
        above = algebra.factorial(k + r) / algebra.factorial(k - r)
    else:
        return Ratio(0)
    return above / algebra.factorial(r) / algebra.power(Ratio(2), r)


def supnorm(algebra: Algebra, k: Poly, r: Poly) -> Ratio:
    return _end_value(algebra, k, r) * algebra.sqrt(Ratio(k + _HALF))


def _l2norm(algebra: Algebra, k: Poly, r: Poly) -> Ratio:
    if not algebra.scope.is_nonnegative(k - r):
        return Ratio(0)
    count = _small(2 * r)
    if count is None:
        return supnorm(algebra, k, r) * algebra.atom(NormRatio(k, r))
    ends = [_end_value(algebra, k, ZERO + j) for j in range(count)]
    order = count // 2
    terms = (ends[order - 1 - i] * ends[order + i] * (-1) ** i for i in range(order))
    return algebra.sqrt(sum(terms, Ratio(0)) * (2 * k + 1)) if order else Ratio(1)


def _small(form: Poly) -> int | None:
    value = form.leading_coefficient()
    return int(value) if form.is_constant() and 0 <= value <= MAX_FACTORS else None


FUNCTIONS: Mapping[str, Callable[..., Ratio]] = {
    "factorial": Algebra.factorial,
    "binomial": _binomial,
    "B": _nested_sum,
    "supnorm": supnorm,
    "l2norm": _l2norm,
}
