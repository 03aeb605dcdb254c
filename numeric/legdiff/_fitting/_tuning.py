"""The parameters of two families of priors, by Fisher scoring of the marginal likelihood."""

import math
from dataclasses import dataclass, replace

import numpy as np

from legdiff._fitting._model import Model, Modes, scaled_model
from legdiff._fitting._priors import Family
from legdiff._fitting._spectrum import Spectrum
from legdiff._types import Array

_NUDGE = 1e-4
_STEPS = 30
_RETREATS = 5


@dataclass(frozen=True)
class Tuned:
    """A model, with the parameters of each axis that made it."""

    model: Model
    thetas: tuple[Array, Array]
    roots: tuple[Array, Array]
    cost: float


def tune(
    families: tuple[Family, Family],
    spectrum: Spectrum,
    noise_variance: float | None,
    start: Tuned | None = None,
    work: float = math.inf,
) -> Tuned:
    """The likeliest model of the families. `start` supplies the leading parameters, if given.

    The steps are cut short, down to one, so that they cost about `work` operations.
    """
    parameters = np.reshape([p for family in families for p in family.parameters], (-1, 5))
    mean, spread, low, high, unit = parameters.T
    split = len(families[0].parameters)

    def evaluate(theta: Array, near: Model | None) -> Tuned:
        thetas = theta[:split], theta[split:]
        roots = families[0].root(thetas[0], thetas[0]), families[1].root(thetas[1], thetas[1])
        first, second = (
            Modes.of(roots[axis], spectrum.frames[axis])
            if near is None or families[axis].parameters
            else near.modes[axis]
            for axis in (0, 1)
        )
        model = scaled_model((first, second), spectrum, noise_variance, near)
        penalty = float((((theta - mean) / spread) ** 2).sum()) / 2
        return Tuned(model, thetas, roots, model.negative_log_evidence(spectrum) + penalty)

    theta = mean.copy()
    for offset, given in zip((0, split), start.thetas if start else (), strict=False):
        theta[offset : offset + len(given)] = given
    best = evaluate(theta, None)
    # The last unknown is the log of the amplitude, which moves together with the length scales.
    metric, damping = np.append(unit, 7.0) ** -2, 1.0
    for _ in range(int(np.clip(work / step_cost(spectrum), 1, _STEPS))):
        theta = np.concatenate(best.thetas)
        gradient, information = _score(best, families, spectrum)
        gradient[:-1] += (theta - mean) / spread**2
        information += np.diag(np.append(spread**-2, 0.01))
        free = np.append(np.where(gradient[:-1] > 0, theta > low, theta < high), True)
        for _ in range(_RETREATS):
            curvature = (information + damping * np.diag(metric))[np.ix_(free, free)]
            step = np.zeros(len(free))
            step[free] = -np.linalg.lstsq(curvature, gradient[free])[0]
            step /= max(1, np.sqrt(step**2 @ metric) / 1.5)
            near = replace(best.model, amplitude=best.model.amplitude * np.exp(step[-1]))
            trial = evaluate(np.clip(theta + step[:-1], low, high), near)
            if trial.cost < best.cost:
                break
            damping = 8 * damping + 2
        else:
            break
        gain, best, damping = best.cost - trial.cost, trial, damping / 4
        if gain < 0.1 + best.model.effective_dof / 200:
            break
    return best


def step_cost(spectrum: Spectrum) -> float:
    """About as many operations as a step takes, with its decompositions counted as slow."""
    return sum(150.0 * len(frame.triangle) ** 2 * frame.terms for frame in spectrum.frames)


def _score(at: Tuned, families: tuple[Family, Family], spectrum: Spectrum) -> tuple[Array, Array]:
    """The cost's gradient, and Fisher's information, in the parameters and the amplitude.

    For a covariance C these are tr(C^-1 dC) / 2 - z^T C^-1 dC C^-1 z / 2 and
    tr(C^-1 dC C^-1 dC') / 2. C is diagonal, and dC is dense along its own axis only.
    """
    model = at.model
    gradients, blocks, diagonals = [], [], []
    for axis in (0, 1):
        changes = _changes(at, families[axis], spectrum, axis)
        other = model.amplitude * model.modes[1 - axis].sizes ** 2
        total, data = (np.moveaxis(array, axis, 0) for array in (model.total, model.data))
        weights, solved = other / total, data / total
        slope = np.diag(weights.sum(axis=1)) - (solved * other) @ solved.T
        flat = changes.reshape(len(changes), slope.size)
        gradients.append(flat @ slope.ravel() / 2)
        blocks.append((flat * (weights @ weights.T).ravel()) @ flat.T / 2)
        diagonal = np.einsum("aii,ij->aij", changes, weights)
        diagonals.append(np.moveaxis(diagonal, 1, 1 + axis).reshape(len(changes), total.size))
    jacobian = np.vstack([*diagonals, model.gains.ravel()])
    information = jacobian @ jacobian.T / 2
    split = len(blocks[0])
    information[:split, :split], information[split:-1, split:-1] = blocks
    in_amplitude = np.vdot(model.gains, 1 - model.data**2 / model.total) / 2
    return np.concatenate([*gradients, [in_amplitude]]), information


def _changes(at: Tuned, family: Family, spectrum: Spectrum, axis: int) -> Array:
    """The derivative of one axis's covariance in each parameter, along its modes' directions."""
    theta, modes = at.thetas[axis], at.model.modes[axis]
    rank = min(len(modes.sizes), len(modes.rotation))
    left = modes.directions.T @ spectrum.frames[axis].triangle
    right = modes.rotation[:, :rank] * modes.sizes[:rank]
    halves = np.zeros((len(theta), len(left), len(left)))
    for half, nudge in zip(halves, _NUDGE * np.eye(len(theta)), strict=True):
        half[:, :rank] = left @ (family.root(theta + nudge, theta) - at.roots[axis]) @ right
    return np.asarray((halves + halves.transpose(0, 2, 1)) / _NUDGE)
