"""The posterior of a model when samples are missing.

Gaps couple the modes, so the weights solve a linear system. Conjugate gradients solve it, with
the strongest modes factorised densely as the preconditioner. What the gaps add to the error is
measured on random draws, which are seeded: the same data gives the same result.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from legdiff._fitting._model import Model
from legdiff._fitting._spectrum import Frame, row_blocks
from legdiff._types import Array, Indices

_DENSE = 1600  # modes in the preconditioner
_NEGLIGIBLE = 1e-6  # a mode's variance over the noise's
_WORST_CONDITION = 1e13
_ITERATIONS = 300


class Evidence(NamedTuple):
    """Minus the log likelihood, and likelier values of a model's variances (MacKay's updates)."""

    surprise: float
    amplitude: float
    variance: float
    freedom: float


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
        rows, columns = missing.any(axis=1), missing.any(axis=0)
        self._gaps = missing[np.ix_(rows, columns)]
        self._gap_tables = self._tables[0][rows], self._tables[1][columns]
        self._variance = model.variance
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
        freedom = min(float(-np.expm1(-volumes).sum()), count - 0.5)
        evidence = Evidence(
            surprise=float(count * np.log(variance) + energy / variance + volumes.sum()) / 2,
            amplitude=float(((unknowns / self._sizes) ** 2).sum()) / max(freedom, 1),
            variance=max(misfit / (count - freedom), floor),
            freedom=freedom,
        )
        return evidence, self._model.to_legendre(unknowns / self._sizes)

    def errors(self, count: int, generator: np.random.Generator) -> tuple[Array, Array, float]:
        """Draws of the error with no sample missing, and of the independent error the gaps add.

        Both are stacks of Legendre coefficients. Third is the loss in the effective number of
        parameters: each counts by the share of its prior variance that the data removes.
        """
        left, right = self._tables
        noise = np.sqrt(self._variance)
        complete, pulls = np.empty((2, count, *self._sizes.shape))
        for error, pull in zip(complete, pulls, strict=True):
            whole, gone = np.zeros((2, len(left), right.shape[1]))
            for rows in row_blocks(self._missing.shape):
                white = generator.standard_normal(self._missing[rows].shape)
                whole[rows], gone[rows] = white @ right, (white * self._missing[rows]) @ right
            prior = np.sqrt(self._penalty) * generator.standard_normal(pull.shape)
            error[:] = noise * (left.T @ whole + prior) / (1 + self._penalty)
            pull[:] = self._in_gaps(error) - noise * left.T @ gone
        added = self._solve(pulls)
        lost = float((self._penalty * added**2).sum()) / self._variance / max(count, 1)
        first, second = (self._model.to_legendre(e / self._sizes) for e in (complete, added))
        return first, second, lost

    def _unknowns(self, values: Array) -> Array:
        left, right = self._tables
        unknowns = np.zeros(self._sizes.shape)
        for _ in range(2):  # The second pass wins back what the normal equations round away.
            pull = -self._penalty * unknowns
            for rows, part in self._residual(values, unknowns):
                pull += left[rows].T @ (part @ right)
            unknowns += self._solve(pull[None])[0]
        return unknowns

    def _residual(self, values: Array, unknowns: Array) -> Iterator[tuple[slice, Array]]:
        """Block by block, and 0 in the gaps."""
        half = unknowns @ self._tables[1].T
        for rows in row_blocks(values.shape):
            fitted = self._tables[0][rows] @ half
            yield rows, np.where(self._missing[rows], 0, values[rows] - fitted)

    def _in_gaps(self, unknowns: Array) -> Array:
        """Evaluate in the gaps only, and project back."""
        left, right = self._gap_tables
        half, image = unknowns @ right.T, np.zeros_like(unknowns)
        for rows in row_blocks(self._gaps.shape):
            image += left[rows].T @ ((self._gaps[rows] * (left[rows] @ half)) @ right)
        return image

    def _factorise(self) -> None:
        from scipy.linalg import lapack

        ranked = np.sort(self._penalty, axis=None)
        limit = min(ranked[_DENSE] if len(ranked) > _DENSE else np.inf, max(10, 2 * ranked[0]))
        j, k = np.nonzero(limit > self._penalty.T)
        self._head = k, j
        gram = self._gram(k, j)
        diagonal = gram.diagonal().copy()
        while True:
            np.fill_diagonal(gram, diagonal + self._penalty[k, j])
            self._factor, failed = lapack.dpotrf(gram, lower=True)
            if not failed and lapack.dpocon(self._factor, 1.0, uplo="L")[0] > 1 / _WORST_CONDITION:
                return
            # Very clean data with a large hole: only as much noise makes the answer computable.
            self._penalty = 100 * self._penalty
            self._variance *= 100

    def _gram(self, k: Indices, j: Indices) -> Array:
        """The lower triangle of the Gram matrix of the modes (k, j) on the samples present."""
        left, right = self._gap_tables
        gram, gaps = np.eye(len(k)), self._gaps.astype(np.float64)
        right = right[:, : j.max(initial=0) + 1]
        for column in np.unique(j):
            start, stop = np.searchsorted(j, (column, column + 1))
            across = gaps @ (right * right[:, column, None])
            later = left[:, k[start:]] * across[:, j[start:]]
            gram[start:, start:stop] -= later.T @ left[:, k[start:stop]]
        return gram

    def _precondition(self, pulls: Array) -> Array:
        from scipy.linalg import cho_solve

        k, j = self._head
        guess = pulls / (1 + self._penalty)
        guess[:, k, j] = cho_solve((self._factor, True), pulls[:, k, j].T, check_finite=False).T
        return guess

    def _solve(self, pulls: Array) -> Array:
        """Conjugate gradients on a stack of right sides, until what is left is far below noise."""

        def dot(a: Array, b: Array) -> Array:
            return np.asarray(np.einsum("sij,sij->s", a, b)[:, None, None])

        if not len(pulls):
            return pulls
        solution, residual = np.zeros_like(pulls), pulls.copy()
        direction = self._precondition(residual)
        energy = dot(residual, direction)
        for _ in range(_ITERATIONS):
            image = np.array([(1 + self._penalty) * d - self._in_gaps(d) for d in direction])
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
