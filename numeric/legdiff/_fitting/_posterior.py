"""A weighted mixture of fitted models: its mean, and the variance of any derivative."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from legdiff._basis import basis
from legdiff._fitting._result import Estimate
from legdiff._fitting._spectrum import row_blocks
from legdiff._types import Array, Order

# The priors are fitted to the data that they then judge, which makes the posterior too sure.
# This factor brought the coverage of the benchmark's development fields to the nominal 95%.
_WIDENING = 1.2


@dataclass(frozen=True)
class Member:
    """One model's posterior, in Legendre coefficients."""

    weight: float
    mean: Array
    modes: tuple[Array, Array]
    uncertainty: Array
    """The variance of the weight of each product of modes, were no sample missing."""
    gap_errors: Array
    """Draws of what the gaps add to the errors of the leading weights. It may be empty."""


@dataclass(frozen=True)
class Posterior:
    """All that is kept of a fit. It is in the scaled units of `Samples`, on [-1, 1]^2."""

    members: tuple[Member, ...]
    variance: float
    """The noise's."""
    freedom: float
    """The effective number of fitted parameters."""
    count: int

    @cached_property
    def mean(self) -> Array:
        return np.asarray(sum(member.weight * member.mean for member in self.members))

    def estimate(self, nodes: tuple[Array, Array], order: Order) -> Estimate:
        """The mean, and the variance of the derivative at each point of the grid."""
        tables = self._tables(nodes, order)
        total = self.gap_variance(nodes, order)
        for member in self.members:
            left, right = ((t @ m) ** 2 for t, m in zip(tables, member.modes, strict=True))
            within = member.weight * member.uncertainty @ right.T
            between = np.sqrt(member.weight) * (member.mean - self.mean) @ tables[1].T
            for rows in row_blocks(total.shape):
                total[rows] += left[rows] @ within + (tables[0][rows] @ between) ** 2
        # Whatever a prior says, a derivative is no surer than if its own leading coefficient
        # were the only unknown.
        leading = np.prod([2 * basis(r, 0.0, r)[r] ** 2 for r in order])
        np.maximum(total, leading * self.variance / self.count, out=total)
        total *= _WIDENING**2
        return Estimate(self.mean, total)

    def gap_variance(self, nodes: tuple[Array, Array], order: Order) -> Array:
        """The part of the variance that is due to missing samples."""
        tables = self._tables(nodes, order)
        total = np.zeros((len(nodes[0]), len(nodes[1])))
        for member in self.members:
            count, *shape = member.gap_errors.shape
            left, right = (
                t @ m[:, :n] for t, m, n in zip(tables, member.modes, shape, strict=True)
            )
            for error in member.gap_errors:
                half = np.sqrt(member.weight / count) * error @ right.T
                for rows in row_blocks(total.shape):
                    total[rows] += (left[rows] @ half) ** 2
        return total

    def _tables(self, nodes: tuple[Array, Array], order: Order) -> list[Array]:
        return [basis(n - 1, t, r) for n, t, r in zip(self.mean.shape, nodes, order, strict=True)]
