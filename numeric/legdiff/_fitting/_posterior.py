"""A weighted mixture of fitted models: its mean, and the variance of any derivative."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from legdiff._basis import basis
from legdiff._fitting._model import least_amplification
from legdiff._fitting._result import Estimate
from legdiff._fitting._samples import row_blocks
from legdiff._series import Series
from legdiff._types import Array, Order

# The priors are fitted to the data that they then judge, which makes the posterior too sure.
# This factor makes up for it, and was chosen on the benchmark's development fields.
_WIDENING = 1.1


class Spread(NamedTuple):
    """Independent errors, of these variances, in the products of two sets of series (columns)."""

    left: Array
    right: Array
    variances: Array


@dataclass(frozen=True)
class Member:
    """One model's posterior, in Legendre coefficients."""

    share: float
    """Its weight in the estimate."""
    probability: float
    """Its weight in the error bars."""
    mean: Array
    spreads: tuple[Spread, ...]
    """Its error, were no sample missing."""
    gap_errors: Array
    """A stack, maybe empty, of draws of the rest of the error, scaled so that squares add."""


@dataclass(frozen=True)
class Posterior:
    """All that is kept of a fit. It is in the scaled units of `Samples`, on [-1, 1]^2."""

    members: tuple[Member, ...]
    variance: float
    """The noise's."""
    effective_dof: float
    """The effective number of fitted parameters."""
    count: int
    profiles: tuple["Posterior", ...] = ()
    """Functions of one variable that were fitted apart, and add to the members."""
    rival: Array | None = None
    """The mean under the other reading of the data, if noise and detail cannot be told apart."""

    @cached_property
    def mean(self) -> Array:
        return _sum([self._mixed, *(profile.mean for profile in self.profiles)])

    def estimate(self, nodes: tuple[Array, Array], order: Order) -> Estimate:
        """The mean, and the variance of the derivative at each point of the grid."""
        total = self.gap_variance(nodes, order)
        for part in (self, *self.profiles):
            part._add_variance(total, nodes, order)
        if self.rival is not None:
            doubt = Series(_sum([self.mean, -self.rival])).derivative(order).grid(*nodes)
            total += np.maximum(doubt**2 / 2, np.median(doubt**2))  # It has zeros by chance.
        np.maximum(total, least_amplification(order) * self.variance / self.count, out=total)
        total *= _WIDENING**2
        return Estimate(self.mean, total)

    def gap_variance(self, nodes: tuple[Array, Array], order: Order) -> Array:
        """The part of the variance that is due to missing samples."""
        left, right = self._tables(nodes, order)
        total = np.zeros((len(left), len(right)))
        for member in self.members:
            for error in member.gap_errors:
                _add_squares(total, left, [error @ right.T])
        return total

    @cached_property
    def _mixed(self) -> Array:
        return np.asarray(sum(member.share * member.mean for member in self.members))

    def _add_variance(self, total: Array, nodes: tuple[Array, Array], order: Order) -> None:
        """Each member's own variance, and its distance from the estimate."""
        left, right = self._tables(nodes, order)
        members = [member for member in self.members if member.probability]
        distances = [np.sqrt(m.probability) * (m.mean - self._mixed) @ right.T for m in members]
        _add_squares(total, left, distances)
        spreads = [(m.probability, spread) for m in members for spread in m.spreads]
        for some in (spreads[start : start + 3] for start in range(0, len(spreads), 3)):
            first = np.hstack([(left @ s.left) ** 2 for _, s in some])
            second = np.vstack([p * s.variances @ (right @ s.right).T ** 2 for p, s in some])
            for rows in row_blocks(total.shape):
                total[rows] += first[rows] @ second

    def _tables(self, nodes: tuple[Array, Array], order: Order) -> list[Array]:
        return [basis(n - 1, t, r) for n, t, r in zip(self._mixed.shape, nodes, order, strict=True)]


def _sum(series: list[Array]) -> Array:
    total = np.zeros(np.max([part.shape for part in series], axis=0))
    for part in series:
        total[: len(part), : part.shape[1]] += part
    return total


def _add_squares(total: Array, first: Array, seconds: list[Array]) -> None:
    for rows in row_blocks(total.shape):
        for second in seconds:
            product = first[rows] @ second
            total[rows] += np.square(product, out=product)
