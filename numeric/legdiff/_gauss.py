"""Gauss-Legendre rules in O(n) time, accurate in every weight.

Let rho = n + 1/2 and phi = pi (k - 1/4) / rho. The k-th node from x = 1 has an explicit asymptotic
expansion x(k) = cos(phi) (1 + ...), in powers of 1/rho^2 and cot^2(phi), and its weight is -dx/dk.
That needs no iteration and subtracts no nearly equal numbers. It fails for the few nodes next to an
end, and `_gauss_ends` finds those.
"""

import math

import numpy as np

from legdiff import _checks
from legdiff._gauss_ends import end_nodes
from legdiff._types import Array

MAX_NODES = 10_000_000

_END_NODES = 10  # from the 11th node on, the expansion's next term is below 1e-17
_SMALL = 36  # up to this n it is as fast to find every node as an end node
_CHUNK = 8192  # nodes at a time, to stay in the cache

# Row j, from 1, is the coefficient of rho^(-2j) in x / cos(phi), as a polynomial in cot^2(phi).
# They solve Kummer's equation for the phase of Legendre's equation; a test derives them again.
# fmt: off
_EXPANSION = (
    (-0.125,),
    (0.0859375, 0.07291666666666667),
    (-0.1689453125, -0.40234375, -0.2359375),
    (0.699798583984375, 3.115966796875, 4.208040364583334, 1.7904265873015872),
    (-5.032283782958984, -35.44853719075521, -80.82464192708333, -75.49503270709326,
     -25.088498263888887),
    (55.67704749107361, 565.9471273422241, 1908.6363487243652, 2906.350556340293,
     2072.2881600085598, 564.2998098169192),
    (-876.5588018000126, -12114.339199185371, -56056.490267833076, -122787.22589119805,
     -140096.5731701671, -80745.07055011259, -18617.026724862957),
    (18607.634981335606, 335188.3002407278, 2026027.0307658007, 5949613.011509188,
     9612094.355103787, 8762125.189683113, 4237161.088840739, 846963.5475005346),
    (-512059.56208141305, -11647037.992629305, -88795963.18596548, -333956387.0747137,
     -713496340.5624995, -911571421.7810061, -691612050.239452, -288056248.6293623,
     -50814682.294567145),
)
# fmt: on


def gauss(n: int) -> tuple[Array, Array]:
    """The nodes, ascending, and the weights of the n-point Gauss-Legendre rule on [-1, 1].

    Nodes are within 4e-16 and weights within 2e-14 relative. The rule is exactly symmetric.
    """
    n = _checks.integer(n, "The number of nodes", least=1, most=MAX_NODES)
    half = (n + 1) // 2
    ends = half if n <= _SMALL else _END_NODES
    nodes, weights = np.empty(n), np.empty(n)
    upper_nodes, upper_weights = nodes[::-1][:half], weights[::-1][:half]
    upper_nodes[:ends], upper_weights[:ends] = end_nodes(n, ends)
    for start in range(ends, half, _CHUNK):
        part = slice(start, min(start + _CHUNK, half))
        upper_nodes[part], upper_weights[part] = _inside(n, np.arange(start + 1.0, part.stop + 1))
    np.negative(upper_nodes[: n // 2], out=nodes[: n // 2])
    weights[: n // 2] = upper_weights[: n // 2]
    return nodes, weights


def _inside(n: int, k: Array) -> tuple[Array, Array]:
    """The k-th nodes from x = 1, and their weights."""
    step = math.pi / (n + 0.5)
    # The complementary angle keeps the nodes near 0 relatively accurate.
    sine, cosine = np.sin((k - 0.25) * step), np.sin(((n + 1) / 2 - k) * step)
    square = (cosine / sine) ** 2
    polynomials = _POLYNOMIALS @ (n + 0.5) ** _POWERS
    total = np.zeros((2, len(k)))
    for coefficients in polynomials[::-1, :, None]:
        total *= square
        total += coefficients
    return cosine + cosine * total[0], step * (sine + sine * total[1])


def _with_weights() -> Array:
    """Entry [i, 0, j] is the expansion's term in cot^(2i), and [i, 1, j] is that of the weight.

    If x = cos(phi) X(c) with c = cot(phi), then -dx/dphi = sin(phi) (X + c (1 + c^2) X').
    """
    table = np.zeros((len(_EXPANSION) + 1, 2, len(_EXPANSION)))
    for j, row in enumerate(_EXPANSION):
        for i, term in enumerate(row):
            table[i, :, j] += term, (2 * i + 1) * term
            table[i + 1, 1, j] += 2 * i * term
    return table


_POLYNOMIALS = _with_weights()
_POWERS = -2.0 * np.arange(1, len(_EXPANSION) + 1)
