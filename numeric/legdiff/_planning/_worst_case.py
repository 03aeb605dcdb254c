"""The worst error of the method over the unit ball of the class, and over unit noise.

In C every term phi_k^(r)(x) phi_j(y) peaks at (1, 1), so by Hölder's inequality the worst error
of truncation is the dual norm of the peaks outside the cross, each over its weight in the class,
and the worst noise is the dual norm of the peaks inside it. Both are attained at once.

In L2 the terms fall into orthogonal strands, one for each j and each parity of k. Within a
strand the same inequality is applied to the terms' L2 norms. That is exact for an l_1 ball, and
otherwise an upper bound of the right order in n.
"""

import math
from fractions import Fraction

import numpy as np

from legdiff._cross import HyperbolicCross
from legdiff._planning._problem import RecoveryProblem
from legdiff._planning._sums import BasisNorms, PartialSums, Remainders, log_norm
from legdiff._types import Indices

# Logarithms that matter are below 1e4, and a sum of 3e4 terms rounds each by 1e-16 of that.
_ROUNDING = 1e-7


class WorstCase:
    """Upper bounds on the two parts of the error, as logarithms, for any cross.

    Time and memory grow as log n, since far rows j are taken in blocks.
    """

    def __init__(self, problem: RecoveryProblem) -> None:
        self.problem = problem
        along, self._across = BasisNorms(problem.r, problem.metric), BasisNorms(0, problem.metric)
        self._over_class = self._between_strands(problem.inverse_s)
        self._over_noise = self._between_strands(problem.inverse_p)
        self._remainders = Remainders(along, problem.mu_along, 1 - problem.inverse_s)
        self._partial_sums = PartialSums(along, 1 - problem.inverse_p)
        self._far_rows = Remainders(self._across, problem.mu_across, self._over_class)

    def truncation(self, cross: HyperbolicCross) -> float:
        """The error on exact coefficients, for a function of norm 1."""
        first, last = self._blocks(cross)
        weights = self._across(last) - float(self.problem.mu_across) * np.log(np.maximum(first, 1))
        near = weights + self._remainders(cross._last_k(last) + 1)
        far = self._far_rows(last[-1:] + 1) + self._remainders(np.array([self.problem.r]))
        counts = np.append(last - first + 1, 1)
        return _ROUNDING + log_norm(np.hstack([near, far]), self._over_class, counts)

    def noise(self, cross: HyperbolicCross) -> float:
        """The error that noise of norm 1 causes."""
        first, last = self._blocks(cross)
        strands = self._across(last) + self._partial_sums(cross._last_k(first))
        return _ROUNDING + log_norm(strands, self._over_noise, last - first + 1)

    def _between_strands(self, inverse: Fraction) -> Fraction:
        """1/q for the norm that joins the strands of an l_p ball: they add in C, squared in L2."""
        return 1 - inverse if self.problem.metric == "C" else max(1 - 2 * inverse, Fraction(0)) / 2

    def _blocks(self, cross: HyperbolicCross) -> tuple[Indices, Indices]:
        """The first and last j of blocks so narrow that their rows differ by under 1%."""
        rows = cross._last_j + 1
        # A cross with more rows than the cap has a negligible tail if mu is larger still.
        single = min(math.ceil(256 * (self.problem.mu_across + 1)), 2**14)
        edges = np.arange(min(rows, single) + 1)
        if rows > single:
            far = np.geomspace(single, rows, 2 + int(single * math.log(rows / single)))
            edges = np.concatenate([edges[:-1], np.unique(far.round().astype(np.int64))])
        return edges[:-1], edges[1:] - 1
