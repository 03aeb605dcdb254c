"""The parameters at which a theorem is held against the computed worst case."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import product

import numpy as np
import sympy as sp

from legdiff import HyperbolicCross
from legdiff.internal import Array, Metric, RecoveryProblem
from legdiff_verify.claims._rates._quantities import size
from legdiff_verify.claims.paper.notation import (
    N,
    a,
    delta,
    gamma,
    mu_1,
    mu_2,
    n,
    norm,
    p,
    r,
    r_1,
    r_2,
    s,
    w,
)

ORDERS = {
    (r, 0): [(1, 0), (2, 0), (4, 0)],
    (0, r): [(0, 1), (0, 2), (0, 4)],
    (r_1, r_2): [(1, 1), (2, 1), (1, 3)],
}
SIZES = (4, 32, 256, 2**36)
_HALF = Fraction(1, 2)
_EXCESS = ((Fraction(1), _HALF), (Fraction(2), _HALF), (Fraction(2), Fraction(3)))
"""The smoothness along, less 2r; and what the smoothness across has beyond that."""
_INVERSE_S = (Fraction(1), Fraction(2, 3), _HALF, Fraction(1, 4))
_INVERSE_P = (Fraction(1), _HALF, Fraction(0))
_GAMMAS = (Fraction(1), Fraction(5, 4), Fraction(2))

DESCRIPTION = (
    "three orders, up to 4; three smoothnesses; s = 1, 3/2, 2, 4; p = 1, 2, ∞; γ = 1, 5/4, 2; "
    "n = 4, 32, 256, 2³⁶"
)


@dataclass(frozen=True)
class Point:
    """A problem whose errors are finite, and a cross. Noise is n^-b, and N the cross's size."""

    problem: RecoveryProblem
    cross: HyperbolicCross

    @property
    def b(self) -> Fraction:
        return self.problem.mu_along + self.problem.inverse_s - self.problem.inverse_p

    @cached_property
    def exact(self) -> dict[sp.Symbol, int | Fraction | str]:
        problem = self.problem
        return {
            **dict(zip((r_1, r_2), problem.order, strict=True)),
            r: problem.r,
            **dict(zip((mu_1, mu_2), problem.mu, strict=True)),
            s: 1 / problem.inverse_s,
            p: 1 / problem.inverse_p if problem.inverse_p else "inf",
            gamma: Fraction(self.cross.gamma),
            n: self.cross.n,
            N: size(self.cross),
        }

    @property
    def values(self) -> dict[sp.Symbol, float]:
        """A statement's own definitions of a and w take the place of these."""
        problem, shape = self.problem, float(self.cross.gamma)
        (a1, a2), (w1, w2) = problem.decays, problem.growths
        return {
            **{symbol: float(value) for symbol, value in self.exact.items()},
            delta: self.cross.n ** -float(self.b),
            norm: 1.0,
            a: min(float(a1), 0.875 * a2 / shape),
            w: max(float(w1), 1.125 * w2 / shape),
        }


@cache
def grid(order: tuple[sp.Basic, ...], metric: Metric) -> tuple[list[Point], dict[sp.Symbol, Array]]:
    """The points, and each symbol's values at them."""
    points = list(_points(order, metric))
    rows = [point.values for point in points]
    return points, {symbol: np.array([row[symbol] for row in rows]) for symbol in rows[0]}


def _points(symbolic: tuple[sp.Basic, ...], metric: Metric) -> Iterator[Point]:
    axes = ORDERS[symbolic], _EXCESS, _INVERSE_S, _INVERSE_P
    for order, (excess, spare), inverse_s, inverse_p in product(*axes):
        along, across = (1, 0) if order[0] == 0 else (0, 1)
        mu = {along: 2 * order[along] + excess, across: 2 * order[across] + excess + spare}
        problem = RecoveryProblem(order, (mu[0], mu[1]), inverse_s, inverse_p, metric)
        if problem.decays[along] > 0:
            for shape, count in product(_GAMMAS, SIZES):
                if count >= max(order) ** (shape if problem.mixed else 1):
                    yield Point(problem, _cross(count, shape, order))


_cross = cache(HyperbolicCross)
