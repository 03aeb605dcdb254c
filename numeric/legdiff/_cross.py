"""The hyperbolic cross, exact on its boundary."""

import decimal
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from legdiff import _checks
from legdiff._errors import InputError
from legdiff._types import Array, Indices, Order, Real

MAX_N = 10**12

_ERROR_BOUND = 1e-13  # relative: far more than `pow` and the rounding of gamma can be off by


@dataclass(frozen=True, init=False)
class HyperbolicCross:
    """The indices (k, j) that the method keeps for a derivative of the given order.

    For order (a, b) with a >= 1 they are a <= k <= n, j >= b, k j^gamma <= n. For (0, b) they are
    the mirror image of those for (b, 0). For (0, 0), k = 0 is kept wherever k = 1 is. A mixed
    order, with a and b both positive, also takes gamma < 1, which exchanges the axes:
    k^(1/gamma) j <= n.

    Membership is decided exactly. A float gamma stands for the fraction that was meant: 1.1 is
    11/10. An empty cross raises `InputError`.
    """

    n: int
    gamma: Fraction
    order: Order

    def __init__(self, n: int, gamma: Real | str = 1, order: Order = (2, 0)) -> None:
        object.__setattr__(self, "n", _checks.integer(n, "n", least=1, most=MAX_N))
        object.__setattr__(self, "gamma", _checks.exact(gamma, "gamma"))
        object.__setattr__(self, "order", _checks.order(order))
        if not (self.gamma > 0 if min(self.order) else self.gamma >= 1):
            condition = "> 0" if min(self.order) else ">= 1"
            raise InputError(f"The cross needs gamma {condition}, and gamma is {gamma}.")
        if self.order not in self:
            raise InputError(
                f"The cross with n = {n} and gamma = {gamma} has no index for order {self.order}, "
                "so every term would be dropped. Raise n, or lower the order."
            )

    def __contains__(self, index: object) -> bool:
        try:
            k, j = _checks.order(index)
        except InputError:
            return False
        if k < self.order[0] or j < self.order[1]:
            return False
        return self._under_hyperbola(*((j, k) if self._mirrored else (k, j)))

    def __len__(self) -> int:
        # Dirichlet's hyperbola method: count by columns up to the diagonal, then by rows.
        least_k, least_j = self._corner
        turn = min(max(int(self.n ** (1 / (1 + self._gamma))), least_j), self._last_j)
        columns = self._last_k(np.arange(least_j, turn + 1)) - least_k + 1
        rows = np.arange(least_k, self._last_k(np.array([turn + 1]))[0] + 1)
        return int(columns.sum() + (self._last_js(rows) - turn).sum())

    def __iter__(self) -> Iterator[tuple[int, int]]:
        """The indices, in the order of `indices`."""
        least_k, least_j = self._corner
        for j in range(least_j, self._last_j + 1):
            for k in range(least_k, self._last_k(np.array([j]))[0] + 1):
                yield (j, k) if self._mirrored else (k, j)

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The shape of the least coefficient array that covers the cross."""
        k, j = int(self._last_k(np.array([self._corner[1]]))[0]) + 1, self._last_j + 1
        return (j, k) if self._mirrored else (k, j)

    def indices(self) -> tuple[Indices, Indices]:
        """All k and all j, as two arrays: `coefficients[cross.indices()]` are those in use."""
        _checks.fits(2 * len(self), "The cross's indices", "Lower n, or raise gamma.")
        least_k, least_j = self._corner
        columns = np.arange(least_j, self._last_j + 1)
        counts = self._last_k(columns) - least_k + 1
        j = np.repeat(columns, counts)
        k = np.arange(len(j)) - np.repeat(np.cumsum(counts) - counts - least_k, counts)
        return (j, k) if self._mirrored else (k, j)

    # From here on k is the index along the long arm, whichever axis that is.

    @cached_property
    def _mirrored(self) -> bool:
        return self.order[0] == 0 < self.order[1] or self.gamma < 1

    @property
    def _corner(self) -> Order:
        return (self.order[1], self.order[0]) if self._mirrored else self.order

    @cached_property
    def _gamma(self) -> float:
        return _power_of_j(self.gamma)

    @cached_property
    def _last_j(self) -> int:
        return int(self._last_js(np.array([self._corner[0]]))[0])

    def _last_k(self, j: Indices) -> Indices:
        """The greatest k inside, for each j."""
        if self.gamma == 1:
            return self.n // np.maximum(j, 1)
        last, borderline = _floor(self.n * np.maximum(j, 1.0) ** -self._gamma)
        for i in borderline:
            last[i] -= not self._under_hyperbola(int(last[i]), int(j[i]))
        return last

    def _last_js(self, k: Indices) -> Indices:
        """The greatest j inside, for each k."""
        if self.gamma == 1:
            return self.n // np.maximum(k, 1)
        last, borderline = _floor((self.n / np.maximum(k, 1.0)) ** (1 / self._gamma))
        for i in borderline:
            last[i] -= not self._under_hyperbola(int(k[i]), int(last[i]))
        return last

    def _under_hyperbola(self, k: int, j: int) -> bool:
        """Whether max(1, k) max(1, j)^gamma <= n, exactly."""
        k, j = max(k, 1), max(j, 1)
        if j == 1 or k > self.n:
            return k <= self.n
        margin = math.log(self.n / k) - self._gamma * math.log(j)
        if abs(margin) > _ERROR_BOUND:
            return margin > 0
        q, p = sorted(self.gamma.as_integer_ratio())
        if q <= j.bit_length():
            return bool(k**q * j**p <= self.n**q)
        # j is no q-th power, so the sides differ, and enough digits will tell them apart.
        digits = 40
        while True:
            with decimal.localcontext(decimal.Context(prec=digits)):
                gap = (decimal.Decimal(self.n) / k).ln() - decimal.Decimal(j).ln() * p / q
            if gap and gap.adjusted() > 10 - digits:
                return gap > 0
            digits *= 2


def least_n(gamma: Real | str, order: Order) -> int:
    """The least n whose cross is not empty. If it is past the limit, some number that is too."""
    exponent = _checks.exact(gamma, "gamma")
    k, j = (max(r, 1) for r in order)
    if order[0] == 0 or exponent < 1:
        k, j = j, k
    n = math.ceil(k * math.exp(min(_power_of_j(exponent) * math.log(j), 64)) * (1 - _ERROR_BOUND))
    try:
        return HyperbolicCross(n, exponent, order).n
    except InputError:
        return n + 1


def _power_of_j(gamma: Fraction) -> float:
    """The greater of gamma and 1/gamma, up to 64: from there on no j >= 2 is inside for any n."""
    q, p = sorted(gamma.as_integer_ratio())
    return min(p, 64 * q) / q


def _floor(estimate: Array) -> tuple[Indices, Indices]:
    """The floor of a rounded number, and the places where the true floor may be one less."""
    high = np.floor(estimate * (1 + _ERROR_BOUND))
    return high.astype(np.int64), np.flatnonzero(high > estimate * (1 - _ERROR_BOUND))
