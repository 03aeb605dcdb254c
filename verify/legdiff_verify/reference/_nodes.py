"""The Gauss, Lobatto and Radau rules on [-1, 1]: each node and weight, by two routes.

Arb encloses the roots of P_n. The inner nodes of the other two rules interlace with those, one
in each gap, so a change of sign inside a gap encloses the node that belongs there. The second
route takes a Newton step with `estimate_legendre`, and has another formula for the weight.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import flint

from legdiff_verify.reference._legendre import estimate_legendre, exact_legendre
from legdiff_verify.reference._numbers import Ball, Float, from_fmpq, to_ball, to_float
from legdiff_verify.reference._settling import working_precision

_EXACT_NODES = 400  # in a larger rule the middle weight is a fraction too long to be of use
_legendre = flint.fmpq_poly.legendre_p


class Node(NamedTuple):
    """A node and its weight, enclosed and estimated."""

    x: Ball
    weight: Ball
    estimated_x: Float
    estimated_weight: Float


class Family(ABC):
    """Rules of any number n of nodes. An index counts the nodes in ascending order, from 0."""

    name: str
    fewest = 1
    symmetric = True

    @abstractmethod
    def polynomial(self, n: int) -> flint.fmpq_poly:
        """A polynomial whose roots are the nodes."""

    @abstractmethod
    def rational_nodes(self, n: int) -> dict[int, Fraction]:
        """The nodes that are known to be rational, by index."""

    @abstractmethod
    def _weight_at(self, n: int, x: Fraction) -> Fraction:
        """The weight of a rational node."""

    @abstractmethod
    def enclose(self, n: int, index: int) -> tuple[Ball, Ball]:
        """A node that is not rational, and its weight."""

    @abstractmethod
    def estimate(self, n: int, x: Fraction) -> tuple[Float, Float]:
        """The node after a Newton step from x, and the weight there."""

    def rational_weight(self, n: int, index: int) -> Fraction | None:
        nodes = self.rational_nodes(n)
        if index in nodes and (nodes[index] or n <= _EXACT_NODES):
            return self._weight_at(n, nodes[index])
        if self.symmetric and n - len(nodes) == 2:  # the weights add up to 2
            return 1 - sum((self._weight_at(n, x) for x in nodes.values()), Fraction(0)) / 2
        return None


class _Gauss(Family):
    name = "Gauss"

    def polynomial(self, n: int) -> flint.fmpq_poly:
        return _legendre(n)

    def rational_nodes(self, n: int) -> dict[int, Fraction]:
        return {n // 2: Fraction(0)} if n % 2 else {}

    def _weight_at(self, n: int, x: Fraction) -> Fraction:
        return 2 / exact_legendre(n, x, 1) ** 2

    def enclose(self, n: int, index: int) -> tuple[Ball, Ball]:
        return flint.arb.legendre_p_root(n, n - 1 - index, weight=True)

    def estimate(self, n: int, x: Fraction) -> tuple[Float, Float]:
        slope = estimate_legendre(n, x, 1)
        return to_float(x) - estimate_legendre(n, x) / slope, 2 / (to_float(1 - x * x) * slope**2)


class _Lobatto(Family):
    """Both ends, and the roots of the derivative of P_(n-1)."""

    name = "Gauss-Lobatto"
    fewest = 2

    def polynomial(self, n: int) -> flint.fmpq_poly:
        return _legendre(n) - _legendre(n - 2)

    def rational_nodes(self, n: int) -> dict[int, Fraction]:
        return {0: Fraction(-1), **GAUSS.rational_nodes(n), n - 1: Fraction(1)}

    def _weight_at(self, n: int, x: Fraction) -> Fraction:
        return 2 / (n * (n - 1) * exact_legendre(n - 1, x) ** 2)

    def enclose(self, n: int, index: int) -> tuple[Ball, Ball]:
        def value_and_slope(x: Ball) -> tuple[Ball, Ball]:
            p = x.legendre_p(n - 1)
            return x * p - x.legendre_p(n - 2), n * p

        x = flint.arb(0) if 2 * index == n - 1 else _root(value_and_slope, n - 1, index, 0.5)
        p = x.legendre_p(n - 1)
        return x, 2 / (n * (n - 1) * p * p)

    def estimate(self, n: int, x: Fraction) -> tuple[Float, Float]:
        curvature = estimate_legendre(n - 1, x, 2)
        step = estimate_legendre(n - 1, x, 1) / curvature
        return to_float(x) - step, 2 * n * (n - 1) / (to_float(1 - x * x) * curvature) ** 2


class _Radau(Family):
    """The roots of P_(n-1) + P_n, of which -1 is one."""

    name = "Gauss-Radau"
    symmetric = False

    def polynomial(self, n: int) -> flint.fmpq_poly:
        return _legendre(n) + _legendre(n - 1)

    def rational_nodes(self, n: int) -> dict[int, Fraction]:
        return {0: Fraction(-1)} | ({1: Fraction(1, 3)} if n == 2 else {})

    def _weight_at(self, n: int, x: Fraction) -> Fraction:
        return (1 - x) / (n * exact_legendre(n - 1, x)) ** 2

    def enclose(self, n: int, index: int) -> tuple[Ball, Ball]:
        def value_and_slope(x: Ball) -> tuple[Ball, Ball]:
            before, p = x.legendre_p(n - 1), x.legendre_p(n)
            return before + p, n * (before - p) / (1 - x)

        x = _root(value_and_slope, n, index, (index - 0.25) / (2 * n) + 0.5)
        p = n * x.legendre_p(n - 1)
        return x, (1 - x) / (p * p)

    def estimate(self, n: int, x: Fraction) -> tuple[Float, Float]:
        before, p = estimate_legendre(n - 1, x), estimate_legendre(n, x)
        slope = n * (before - p) / to_float(1 - x)
        return to_float(x) - (before + p) / slope, 4 / (to_float(1 - x) * slope**2)


GAUSS, LOBATTO, RADAU = _Gauss(), _Lobatto(), _Radau()
FAMILIES: dict[str, Family] = {"gauss": GAUSS, "lobatto": LOBATTO, "radau": RADAU}


@lru_cache(maxsize=8)
def node(family: Family, n: int, index: int, bits: int) -> Node:
    """A node and its weight, good to about `bits`."""
    # Near the ends, the nodes are 1 / n^2 apart and P_n has the slope n^2.
    with working_precision(bits + 4 * n.bit_length()):
        if family.symmetric and 2 * index < n - 1:
            mirror = node(family, n, n - 1 - index, bits)
            return mirror._replace(x=-mirror.x, estimated_x=-mirror.estimated_x)
        exact, weight = family.rational_nodes(n).get(index), family.rational_weight(n, index)
        if exact is not None and weight is not None:
            return Node(to_ball(exact), to_ball(weight), to_float(exact), to_float(weight))
        x, ball = family.enclose(n, index)
        return Node(x, ball, *family.estimate(n, from_fmpq(x.mid().fmpq())))


def _root(
    value_and_slope: Callable[[Ball], tuple[Ball, Ball]], degree: int, gap: int, guess: float
) -> Ball:
    """Enclose the one root between the roots number gap - 1 and gap of P_degree.

    Newton's method starts `guess` of the way across. The ball is infinite if the proof fails.
    """
    with flint.ctx.workprec(64 + 3 * degree.bit_length()):
        low, high = (flint.arb.legendre_p_root(degree, degree - i) for i in (gap, gap + 1))
    x, radius = (low + guess * (high - low)).mid(), flint.arb(2) ** (16 - flint.ctx.prec)
    for _ in range(40):
        value, slope = value_and_slope(x)
        step = (value / slope).mid()
        x = (x - step).mid()
        if not 256 * (degree * step) ** 2 > radius:  # the next step would be far below the radius
            break
    left, right = (x - radius).mid(), (x + radius).mid()
    if low < left and right < high and value_and_slope(left)[0] * value_and_slope(right)[0] < 0:
        return left.union(right)
    return flint.arb(x, math.inf)
