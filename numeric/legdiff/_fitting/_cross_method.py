"""The paper's method on samples: least-squares coefficients, cut to a hyperbolic cross."""

import bisect
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from legdiff._basis import basis
from legdiff._cross import HyperbolicCross
from legdiff._fitting._posterior import Posterior
from legdiff._fitting._result import Estimate
from legdiff._fitting._spectrum import Frame, Spectrum
from legdiff._series import Series
from legdiff._types import Array, Order

_STABLE = 10.0  # how much least squares may amplify noise, unless the data is clean


@dataclass(frozen=True)
class CrossMethod:
    """The spectrum of a grid whose gaps, if any, `posterior` has filled."""

    spectrum: Spectrum
    posterior: Posterior
    n: int | None
    gamma: Fraction
    density: float
    """The noise's variance in long waves, over that of one sample."""

    def estimate(self, nodes: tuple[Array, Array], order: Order) -> Estimate:
        n = self.n or self._discrepancy(order)
        cross = HyperbolicCross(n, self.gamma, order)
        rows, columns = shape = self._shape
        kept = _kept(cross, shape)
        inverses = [
            np.linalg.inv(frame.triangle[:terms, :terms]).astype(np.float64)
            for frame, terms in zip(self.spectrum.frames, shape, strict=True)
        ]
        coefficients = inverses[0] @ self.spectrum.coefficients[:rows, :columns] @ inverses[1].T
        tables = [basis(terms - 1, t, r) for terms, t, r in zip(shape, nodes, order, strict=True)]
        variance = self.posterior.gap_variance(nodes, order)
        variance += self.posterior.variance * self.density * _amplification(kept, tables, inverses)
        # What the cut drops is judged on the automatic fit, in which it is free of noise.
        dropped = self.posterior.mean * ~_kept(cross, self.posterior.mean.shape)
        variance += Series(dropped).derivative(order).grid(*nodes) ** 2
        return Estimate(coefficients * kept, variance, n, self._warnings(cross))

    @cached_property
    def _shape(self) -> tuple[int, int]:
        """The numbers of coefficients that the grid gives. Clean data bears more amplification."""
        bearable = min(1e-4 / np.sqrt(self.posterior.variance), 1e8)
        rows, columns = (
            max(_terms(frame, _STABLE), min(degree + 1, _terms(frame, bearable)))
            for frame, degree in zip(self.spectrum.frames, self.spectrum.degrees, strict=True)
        )
        return rows, columns

    def _discrepancy(self, order: Order) -> int:
        """The least n that leaves no more than noise, to two standard deviations of its sum."""
        shape = self._shape
        squares = self.spectrum.coefficients[: shape[0], : shape[1]] ** 2
        squares /= self.posterior.variance * self.density

        def enough(n: int) -> bool:
            dropped = squares[~_kept(HyperbolicCross(n, self.gamma, order), shape)]
            return bool(dropped.sum() <= dropped.size + 2 * np.sqrt(2 * dropped.size))

        power = float(min(self.gamma, Fraction(4)))
        least = int(np.ceil(order[0] * max(order[1], 1) ** float(self.gamma))) or max(order[1], 1)
        sizes = range(least, least + int(min(max(shape) ** (1 + power), 1e9)))
        return sizes[min(bisect.bisect_left(sizes, True, key=enough), len(sizes) - 1)]

    def _warnings(self, cross: HyperbolicCross) -> tuple[str, ...]:
        shape, points = self._shape, [len(frame.nodes) for frame in self.spectrum.frames]
        cut = any(a > b and n > 1 for a, b, n in zip(cross.shape, shape, points, strict=True))
        if not (cut and self.n):
            return ()
        return (
            f"The cross with n = {cross.n} reaches degrees {tuple(a - 1 for a in cross.shape)}, "
            f"but this grid gives coefficients up to {tuple(b - 1 for b in shape)} only. "
            "The others are taken as 0.",
        )


def _terms(frame: Frame, amplification: float) -> int:
    """How many coefficients least squares gives before it amplifies noise that much."""

    def too_many(terms: int) -> bool:
        return bool(np.linalg.cond(frame.triangle[:terms, :terms]) > amplification)

    return bisect.bisect_left(range(1, len(frame.triangle) + 1), True, key=too_many)


def _kept(cross: HyperbolicCross, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """The cross inside the shape, and the terms that its derivative removes anyway."""
    kept = np.ones(shape, dtype=bool)
    first_k, first_j = cross.order
    for k in range(first_k, shape[0]):
        inside = bisect.bisect_left(
            range(first_j, shape[1]), True, key=lambda j: (k, j) not in cross
        )
        kept[k, first_j + inside :] = False
    return kept


def _amplification(kept: NDArray[np.bool_], tables: list[Array], inverses: list[Array]) -> Array:
    """The variance of the derivative under unit noise. `kept` is a staircase of a few blocks."""
    steps = np.unique(kept, axis=0)
    left = np.array([(tables[0] * (kept == step).all(axis=1)) @ inverses[0] for step in steps])
    right = np.array([(tables[1] * step) @ inverses[1] for step in steps])
    first, second = (np.einsum("sia,tia->ist", f, f).reshape(f.shape[1], -1) for f in (left, right))
    return np.asarray(np.maximum(first @ second.T, 0))
