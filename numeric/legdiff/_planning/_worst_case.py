"""The worst error of the method over the unit ball of the class, and over unit noise.

In C every term phi_k^(a)(x) phi_j^(b)(y) peaks at (1, 1), so by Hölder's inequality the worst error
of truncation is the dual norm of the peaks outside the cross, each over its weight in the class,
and the worst noise is the dual norm of the peaks inside it. Both are attained at once.

In L2 the terms fall into orthogonal groups: one for each j and each parity of k if b = 0, and one
for each of the four pairs of parities if the order is mixed. Within a group the same inequality is
applied to the terms' L2 norms. That is exact for an l_1 ball, and otherwise an upper bound with the
right power of n.
"""

import math
from fractions import Fraction
from functools import cache, partial

import numpy as np

from legdiff._cross import HyperbolicCross
from legdiff._planning._problem import RecoveryProblem
from legdiff._planning._sums import BasisNorms, PartialSums, Remainders, log_norm
from legdiff._types import Array, Indices

# Logarithms that matter are below 1e4, and a sum of 3e4 terms rounds each by 1e-16 of that.
_ROUNDING = 1e-7


class WorstCase:
    """Upper bounds on the two parts of the error, as logarithms, for any cross of the order.

    Time and memory grow as log n, since far rows j are taken in blocks.
    """

    def __init__(self, problem: RecoveryProblem) -> None:
        self.problem = problem
        self._rows_along = cache(partial(_Rows, problem))

    def truncation(self, cross: HyperbolicCross) -> float:
        """The error on exact coefficients, for a function of norm 1."""
        return _ROUNDING + self._rows(cross).truncation(cross)

    def noise(self, cross: HyperbolicCross) -> float:
        """The error that noise of norm 1 causes."""
        return _ROUNDING + self._rows(cross).noise(cross)

    def _rows(self, cross: HyperbolicCross) -> "_Rows":
        return self._rows_along(int(cross._mirrored) if self.problem.mixed else self.problem.axis)


class _Rows:
    """The sums for crosses whose long arm lies on one axis. k runs along it, and j across."""

    def __init__(self, problem: RecoveryProblem, axis: int) -> None:
        self._problem, self._mu_across = problem, problem.mu[1 - axis]
        self._along = BasisNorms(problem.order[axis], problem.metric)
        self._across = BasisNorms(problem.order[1 - axis], problem.metric)
        self._remainders = Remainders(self._along, problem.mu[axis], 1 - problem.inverse_s)
        self._partial_sums = PartialSums(self._along, 1 - problem.inverse_p)
        over_class = self._between_rows(problem.inverse_s)
        self._far_rows = Remainders(self._across, self._mu_across, over_class)

    def truncation(self, cross: HyperbolicCross) -> float:
        first, last, counts = self._blocks(cross)
        weights = self._across(last) - float(self._mu_across) * np.log(np.maximum(first, 1))
        near = weights + self._remainders(cross._last_k(last) + 1)
        # The rows past the cross are missed whole. Each parity of j makes one more block.
        far = self._far_rows(last[-1:] + 1).T + self._remainders(np.array([self._along.order]))
        counts = np.hstack([counts, np.eye(self._across.stride, dtype=np.int64)])
        return self._join(np.hstack([near, far]), counts, self._problem.inverse_s)

    def noise(self, cross: HyperbolicCross) -> float:
        first, last, counts = self._blocks(cross)
        rows = self._across(last) + self._partial_sums(cross._last_k(first))
        return self._join(rows, counts, self._problem.inverse_p)

    def _join(self, rows: Array, counts: Indices, inverse: Fraction) -> float:
        """The bound for an l_p ball, from its rows by parity of k, counted by parity of j."""
        between = self._between_rows(inverse)
        groups = [log_norm(row, between, count) for row in rows for count in counts]
        return log_norm(np.array(groups), self._between_groups(inverse))

    def _between_groups(self, inverse: Fraction) -> Fraction:
        """1/q for the norm that joins the groups of an l_p ball: they add in C, squared in L2."""
        return 1 - inverse if self._problem.metric == "C" else max(1 - 2 * inverse, Fraction(0)) / 2

    def _between_rows(self, inverse: Fraction) -> Fraction:
        """The same for rows, which are orthogonal only if they are not differentiated across."""
        return 1 - inverse if self._problem.mixed else self._between_groups(inverse)

    def _blocks(self, cross: HyperbolicCross) -> tuple[Indices, Indices, Indices]:
        """Blocks whose rows differ by under 1%: the first and last j, and the counts by parity."""
        rows, stride = cross._last_j + 1, self._across.stride
        # A cross with more rows than the cap has a negligible tail if mu is larger still.
        single = min(math.ceil(256 * (self._mu_across + 1)), 2**14)
        edges = np.arange(self._across.order, min(rows, single) + 1)
        if rows > single:
            far = np.geomspace(single, rows, 2 + int(single * math.log(rows / single)))
            edges = np.concatenate([edges[:-1], np.unique(far.round().astype(np.int64))])
        counts = np.diff((edges - 1 - self._across.parities) // stride)
        return edges[:-1], edges[1:] - 1, counts
