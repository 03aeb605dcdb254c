"""The posterior of a model when samples are missing.

Gaps couple the modes, so the weights solve a linear system. Conjugate gradients solve it, with
the strongest modes factorised densely as the preconditioner, unless the gaps are slight. What they
add to the error is measured on random draws, which are seeded: the same data gives the same result.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from legdiff._fitting._mask import Mask
from legdiff._fitting._model import Model
from legdiff._fitting._spectrum import Frame, row_blocks
from legdiff._types import Array

_DENSE = 1600  # modes in the preconditioner
_NEGLIGIBLE = 1e-6  # a mode's variance over the noise's
_TAME = 1e-3  # A mode's penalty from which conjugate gradients cope with it in any gap.
_PASSES = 6
_ITERATIONS = 300


class Evidence(NamedTuple):
    """Minus the log likelihood, and likelier values of a model's variances (MacKay's updates)."""

    negative_log_evidence: float
    amplitude: float
    variance: float
    effective_dof: float


class GapSolver:
    """Unknowns are the sizes, on the whole grid, of the products of modes that matter."""

    def __init__(self, model: Model, frames: tuple[Frame, Frame], missing: NDArray[np.bool_]):
        self._model = model
        strength = model.signal / model.variance
        shape = [max(int((edge > _NEGLIGIBLE).sum()), 1) for edge in (strength[:, 0], strength[0])]
        self._sizes = model.sizes[: shape[0], : shape[1]]
        self._penalty = 1 / strength[: shape[0], : shape[1]]
        self._tables = [
            frame.orthonormal @ modes.directions[:, :count]
            for frame, modes, count in zip(frames, model.modes, shape, strict=True)
        ]
        self._missing = missing
        self._mask = Mask(missing, *self._tables)
        self._variance = model.variance
        self.slight = self._mask.is_slight(self._penalty)
        """Whether the gaps at most double the variance of anything."""
        self._factorise()

    def mean(self, values: Array) -> Array:
        """The Legendre coefficients of the posterior mean. Values in the gaps are ignored."""
        return self._model.to_legendre(self._unknowns(values) / self._sizes)

    def evidence(self, values: Array, floor: float) -> tuple[Evidence, Array]:
        """How likely the samples are, with the two variances scaled alike to suit; and `mean`.

        It is exact as long as the preconditioner holds every mode that is not far below the noise.
        """
        unknowns = self._unknowns(values)
        count = self._missing.size - int(self._missing.sum())
        misfit = sum(float(np.vdot(part, part)) for _, part in self._residual(values, unknowns))
        energy = misfit + float((self._penalty * unknowns**2).sum())
        variance = max(energy / count, floor)
        share = count / self._missing.size
        volumes = np.log1p(share / self._penalty)
        volumes[self._head] = np.log(self._factor.diagonal() ** 2 / self._penalty[self._head])
        effective_dof = min(float(-np.expm1(-volumes).sum()), count - 0.5)
        evidence = Evidence(
            negative_log_evidence=float(
                count * np.log(variance) + energy / variance + volumes.sum()
            )
            / 2,
            amplitude=float(((unknowns / self._sizes) ** 2).sum()) / max(effective_dof, 1),
            variance=max(misfit / (count - effective_dof), floor),
            effective_dof=effective_dof,
        )
        return evidence, self._model.to_legendre(unknowns / self._sizes)

    def errors(self, count: int, generator: np.random.Generator) -> tuple[Array, Array, float]:
        """Draws of the error with no sample missing, and of the independent error the gaps add.

        Both are stacks of Legendre coefficients. Third is the loss in the effective number of
        parameters: each counts by the share of its prior variance that the data removes.
        """
        complete, starts, right_sides = np.empty((3, count, *self._sizes.shape))
        # Iterating may leave part of a strong mode unfound in a gap, with no sign of it on the
        # samples. A draw starts as far off in those modes as the mean does, and so shows it.
        reach = np.where(self._penalty < _TAME, np.sqrt(self._variance / self._penalty), 0)
        reach[self._head] = 0
        for error, start, right_side in zip(complete, starts, right_sides, strict=True):
            kept, gone = self._mask.noise(generator)
            kept += np.sqrt(self._penalty) * generator.standard_normal(kept.shape)
            error[:] = np.sqrt(self._variance) * (kept + gone) / (1 + self._penalty)
            start[:] = 0 if self.slight else reach * generator.standard_normal(reach.shape)
            right_side[:] = np.sqrt(self._variance) * kept - self._times(error + start)
        added = starts + self._solve(right_sides)
        lost = float((self._penalty * added**2).sum()) / self._variance / count
        first, second = (self._model.to_legendre(e / self._sizes) for e in (complete, added))
        return first, second, lost

    def _unknowns(self, values: Array) -> Array:
        left, right = self._tables
        unknowns, gain = np.zeros(self._sizes.shape), np.inf
        for _ in range(_PASSES):  # Later ones win back what the normal equations round away.
            right_side = -self._penalty * unknowns
            for rows, part in self._residual(values, unknowns):
                right_side += left[rows].T @ (part @ right)
            step = self._solve(right_side[None])[0]
            unknowns += step
            before, gain = gain, float(np.vdot(step, right_side))
            if not 100 * self._variance < gain < before / 1e4:
                break
        return unknowns

    def _residual(self, values: Array, unknowns: Array) -> Iterator[tuple[slice, Array]]:
        """Block by block, and 0 in the gaps."""
        half = unknowns @ self._tables[1].T
        for rows in row_blocks(values.shape):
            fitted = self._tables[0][rows] @ half
            yield rows, np.where(self._missing[rows], 0, values[rows] - fitted)

    def _times(self, unknowns: Array) -> Array:
        return self._mask.gram_times(unknowns) + self._penalty * unknowns

    def _factorise(self) -> None:
        ranked = np.sort(self._penalty, axis=None)
        limit = min(ranked[_DENSE] if len(ranked) > _DENSE else np.inf, max(10, 2 * ranked[0]))
        j, k = np.nonzero((0 if self.slight else limit) > self._penalty.T)
        self._head, self._factor = (k, j), np.empty((0, 0))
        if len(k):
            # The finer factor is of use only once the modes that it has no room for are tame.
            left_out = ranked[len(k)] if len(k) < len(ranked) else np.inf
            self._factor, excess = self._mask.factor(k, j, self._penalty[k, j], _TAME / left_out)
            # Very clean data with a large gap: only as much noise makes the answer computable.
            self._penalty = excess * self._penalty
            self._variance *= excess

    def _precondition(self, right_sides: Array) -> Array:
        from scipy.linalg import cho_solve

        k, j = self._head
        guess = right_sides / (1 + self._penalty)
        if len(k):
            head = right_sides[:, k, j].T
            guess[:, k, j] = cho_solve((self._factor, False), head, check_finite=False).T
        return guess

    def _solve(self, right_sides: Array) -> Array:
        """Conjugate gradients on a stack of right sides, until what is left is far below noise."""

        def dot(a: Array, b: Array) -> Array:
            return np.asarray(np.einsum("sij,sij->s", a, b)[:, None, None])

        solution, residual = np.zeros_like(right_sides), right_sides.copy()
        direction = self._precondition(residual)
        energy = dot(residual, direction)
        for _ in range(_ITERATIONS):
            image = np.array([self._times(d) for d in direction])
            curvature = dot(direction, image)
            step = np.divide(energy, curvature, out=np.zeros_like(energy), where=curvature > 0)
            solution += step * direction
            residual -= step * image
            guess = self._precondition(residual)
            before, energy = energy, dot(residual, guess)
            if energy.mean() < 0.01 * self._variance:
                break
            direction = guess + energy / np.where(before > 0, before, np.inf) * direction
        return solution
