"""The posterior of a model when samples are missing, scattered or of unequal weight.

That couples the modes, so their sizes solve a linear system. Conjugate gradients solve it, with
the strongest modes factorised densely as the preconditioner, unless the gaps are slight. The error
is measured on random draws, which are seeded: the same data gives the same result.
"""

from typing import NamedTuple

import numpy as np

from legdiff._fitting._covariance import Covariance
from legdiff._fitting._gram import Gram
from legdiff._fitting._model import Model
from legdiff._fitting._samples import Samples
from legdiff._fitting._spectrum import Frame
from legdiff._types import Array

WORK = 4e9
"""The operations that one solution may take on a grid of up to 200 x 200. Larger ones get more."""
DRAWING = 3 * WORK
"""Those for all the draws of one model."""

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


class Errors(NamedTuple):
    """Stacks of Legendre coefficients, whose sums are draws of the mean's error."""

    complete: Array
    """The error on a complete grid. It is 0 where the weights differ: no such grid compares."""
    added: Array
    effective_dof: float


class Solver:
    """Unknowns are the sizes, on the whole grid, of the products of modes that matter."""

    def __init__(self, model: Model, frames: tuple[Frame, Frame], samples: Samples):
        self._model, self._samples = model, samples
        strength = model.signal / model.variance
        self.shape = [
            max(int((edge > _NEGLIGIBLE).sum()), 1) for edge in (strength[:, 0], strength[0])
        ]
        block = np.s_[: self.shape[0], : self.shape[1]]
        self._sizes = model.sizes[block]
        self._colour = np.broadcast_to(model.colour, strength.shape)[block]
        self._penalty = self._colour / strength[block]
        pairs = list(zip(frames, model.modes, self.shape, strict=True))
        series = [modes.series[:, :n] / modes.sizes[:n] for _, modes, n in pairs]
        on_grid = [frame.orthonormal @ modes.directions[:, :n] for frame, modes, n in pairs]
        self._left, self._right = tables = samples.tables(on_grid, series)
        self._precisions = samples.precisions()
        self._gram = Gram.of(samples, tables, series)
        self._variance = model.variance
        self.slight = samples.weights is None and self._gram.is_slight(self._penalty)
        """Whether the gaps at most double the variance of anything."""
        self._factorise()
        self._step_work = (self._gram.cost + 4 * self._factor.size) / max(samples.count / 4e4, 1)
        self.work = 0.0
        """Spent on conjugate gradients, to be compared with `WORK`."""

    @property
    def slow(self) -> bool:
        """Whether the factor and the solutions so far took a good part of a second."""
        dense = len(self._factor) ** 3 / max(self._samples.count / 4e4, 1)
        return self.work + dense > WORK / 2

    def mean(self) -> Array:
        """The Legendre coefficients of the posterior mean."""
        return self._model.to_legendre(self._unknowns() / self._sizes)

    def evidence(self, floor: float) -> tuple[Evidence, Array]:
        """How likely the samples are, with the two variances scaled alike to suit; and `mean`.

        It is exact as long as the preconditioner holds every mode that is not far below the noise.
        """
        unknowns, count = self._unknowns(), self._samples.count
        misfit = float((self._precisions * self._residual(unknowns) ** 2).sum())
        energy = misfit + float((self._penalty * unknowns**2).sum())
        variance = max(energy / count, floor)
        share = self._precisions.sum() / len(self._samples.grid[0]) / len(self._samples.grid[1])
        volumes = np.log1p(share / self._penalty)
        volumes[self._head] = np.log(self._factor.diagonal() ** 2 / self._penalty[self._head])
        dof = min(float(-np.expm1(-volumes).sum()), count - 0.5)
        evidence = Evidence(
            float(count * np.log(variance) + energy / variance + volumes.sum()) / 2,
            amplitude=float(((unknowns / self._sizes) ** 2).sum()) / max(dof, 1),
            variance=max(misfit / (count - dof), floor),
            effective_dof=dof,
        )
        return evidence, self._model.to_legendre(unknowns / self._sizes)

    def errors(
        self, count: int, generator: np.random.Generator, covariance: Covariance | None = None
    ) -> Errors:
        """Draw fields from the prior and noise with this covariance, and fit them."""
        samples, deviation = self._samples, np.sqrt(self._variance)
        complete, starts, noises, right_sides = np.zeros((4, count, *self._sizes.shape))
        # Iterating may leave part of a strong mode unfound in a gap, with no sign of it on the
        # samples. A draw starts as far off in those modes as the mean does, and so shows it.
        reach = np.where(self._penalty < _TAME, np.sqrt(self._colour / self._penalty), 0)
        reach[self._head] = 0
        roots = self._precisions if samples.weights is None else np.sqrt(self._precisions)
        for draw in range(count):
            noise = covariance.draw(generator) if covariance else None
            noise = generator.standard_normal(samples.values.shape) if noise is None else noise
            field = np.sqrt(self._penalty * self._colour) * generator.standard_normal(reach.shape)
            if samples.weights is None:
                complete[draw] = (self._project(noise) + field) / (1 + self._penalty)
            noise *= roots
            noises[draw] = self._project(noise)
            starts[draw] = 0 if self.slight else reach * generator.standard_normal(reach.shape)
            right_sides[draw] = noises[draw] + field - self._times(complete[draw] + starts[draw])
        added = (
            starts + self._solve(deviation * right_sides, min(DRAWING / count, WORK)) / deviation
        )
        # The share of the noise that a fit takes up is its effective number of parameters.
        dof = float(np.clip(np.vdot(noises, complete + added) / count, 0, samples.count))
        first, second = (
            self._model.to_legendre(deviation * e / self._sizes) for e in (complete, added)
        )
        return Errors(first, second, dof)

    def _unknowns(self) -> Array:
        """From the solution on the completed grid, if the model has one."""
        unknowns, gain, model = np.zeros(self._sizes.shape), np.inf, self._model
        if model.data.size:
            unknowns += (model.gains * model.data)[: self.shape[0], : self.shape[1]]
        for _ in range(_PASSES):  # Later ones win back what the normal equations round away.
            residual = self._residual(unknowns)
            residual *= self._precisions
            right_side = self._project(residual) - self._penalty * unknowns
            step = self._solve(right_side[None], WORK)[0]
            unknowns += step
            before, gain = gain, float(np.vdot(step, right_side))
            if not 100 * self._variance < gain < before / 1e4 or self.work >= WORK:
                break
        return unknowns

    def _residual(self, unknowns: Array) -> Array:
        """0 in the gaps."""
        fitted = self._samples.expand(self._left, unknowns, self._right)
        residual = np.subtract(self._samples.values, fitted, out=fitted)
        residual[np.isnan(residual)] = 0
        return np.asarray(residual)

    def _project(self, values: Array) -> Array:
        return self._samples.contract(self._left, values, self._right)

    def _times(self, unknowns: Array) -> Array:
        return np.asarray(self._gram.times(unknowns) + self._penalty * unknowns)

    def _factorise(self) -> None:
        ranked = np.sort(self._penalty, axis=None)
        limit = min(ranked[_DENSE] if len(ranked) > _DENSE else np.inf, max(10, 2 * ranked[0]))
        j, k = np.nonzero((0 if self.slight else limit) > self._penalty.T)
        self._head, self._factor = (k, j), np.empty((0, 0))
        if len(k):
            # The finer factor is of use only once the modes that it has no room for are tame.
            left_out = ranked[len(k)] if len(k) < len(ranked) else np.inf
            self._factor, excess = self._gram.factor(k, j, self._penalty[k, j], _TAME / left_out)
            # Very clean data with a large gap: only as much noise makes the answer computable.
            self._penalty = excess * self._penalty
            self._variance *= excess

    def _precondition(self, right_sides: Array) -> Array:
        from scipy.linalg import blas, lapack

        k, j = self._head
        guess = right_sides / (1 + self._penalty)
        if len(k) and len(guess) == 1:  # Several times faster than the routine for matrices.
            half = blas.dtrsv(self._factor, right_sides[0, k, j], trans=1)
            guess[0, k, j] = blas.dtrsv(self._factor, half)
        elif len(k):
            guess[:, k, j] = lapack.dpotrs(self._factor, right_sides[:, k, j].T)[0].T
        return np.asarray(guess)

    def _solve(self, right_sides: Array, work: float) -> Array:
        """Conjugate gradients on a stack, until what is left is far below noise or work is out."""

        def dot(a: Array, b: Array) -> Array:
            return np.asarray(np.einsum("sij,sij->s", a, b)[:, None, None])

        solution, residual = np.zeros_like(right_sides), right_sides.copy()
        direction = self._precondition(residual)
        energy = dot(residual, direction)
        for _ in range(int(np.clip(np.ceil(work / self._step_work), 20, _ITERATIONS))):
            self.work += len(direction) * self._step_work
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
