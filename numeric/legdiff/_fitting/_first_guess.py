"""A first filling of the gaps, chosen on the samples that are present alone."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from legdiff._fitting._model import Model, Modes
from legdiff._fitting._priors import gaussian_root
from legdiff._fitting._samples import EPS, Samples, Scattered
from legdiff._fitting._solver import Evidence, Solver
from legdiff._fitting._spectrum import Frame
from legdiff._types import Array

_POLYNOMIAL_DEGREES = (0, 1, 2, 3, 4, 6, 8, 12, 16)
_LENGTHS = 3 / 1.5 ** np.arange(11)
_MOST_GROWTH = 1e4  # Past this, a wild polynomial could pass for an exact one.
_ENOUGH = 50_000  # samples for a first guess
_ENOUGH_POINTS = 5000
_FEWEST_LINES = 200
_GOLDEN = (5**0.5 - 1) / 2
_MOST_DOF = 700  # Past this a trial is slow, and the field rough enough for any start.


class _Trial(NamedTuple):
    evidence: Evidence
    rungs: tuple[int, int]
    mean: Array


def polynomial_through(samples: Samples, part: Samples) -> Array | None:
    """A Legendre series of low degree that meets every sample to rounding, if any does.

    `part`, some of the samples, rules most degrees out cheaply.
    """
    for degree in _POLYNOMIAL_DEGREES:
        terms = [min(degree + 1, len(nodes)) for nodes in samples.grid]
        if degree and terms[0] * terms[1] >= samples.count:
            break
        found = _exact_polynomial(part, terms)
        if found is not None and part is not samples:
            found = _exact_polynomial(samples, terms)
        if found is not None:
            return found
    return None


def _exact_polynomial(samples: Samples, terms: list[int]) -> Array | None:
    first, second = map(Frame.at, samples.grid, terms)
    flat = Modes.of(np.eye(first.terms), first), Modes.of(np.eye(second.terms), second)
    model = Model(flat, 1.0, EPS**2, np.empty(0))
    mean = Solver(model, (first, second), samples).mean()
    misfit = samples.residual(mean)
    # A series is rounded in proportion to its terms, which are large if it grows in a gap.
    size = np.clip(np.abs(mean).sum(), 1, _MOST_GROWTH)
    tolerance = 2 * samples.rounding + 20 * EPS * size
    return mean if np.nanmax(np.abs(misfit, out=misfit)) <= tolerance else None


def thinned(samples: Samples) -> Samples:
    """Some of the rows and columns of a large grid, at uneven steps that no pattern of gaps has."""
    if isinstance(samples, Scattered):
        some = np.arange(len(samples.values)) * _GOLDEN % 1 < _ENOUGH_POINTS / samples.count
        points = samples.points[0][some], samples.points[1][some]
        return (
            samples if some.all() else Scattered.of(samples.values[some], points, samples.rounding)
        )
    present = ~np.isnan(samples.values)
    share = np.sqrt(_ENOUGH / samples.count)
    kept = []
    for along in (0, 1):
        lines = np.flatnonzero(present.any(axis=1 - along))
        chosen = np.arange(len(lines)) * _GOLDEN % 1 < max(share, _FEWEST_LINES / len(lines))
        chosen[-1] = True
        kept.append(lines[chosen])
    count = int(present[np.ix_(*kept)].sum())
    if not _ENOUGH / 2 < count < samples.count / 2:
        return samples
    grid = samples.grid[0][kept[0]], samples.grid[1][kept[1]]
    weights = None if samples.weights is None else samples.weights[np.ix_(*kept)]
    return replace(samples, values=samples.values[np.ix_(*kept)], grid=grid, weights=weights)


def smooth_guess(samples: Samples) -> Array:
    """The coefficients of the posterior mean under the likeliest prior with a Gaussian covariance.

    Its length is taken from a ladder: first alike for both axes, then for each alone. A filling
    with a seam would be fitted by a rough prior, whose own filling has a seam again.
    """
    floor = samples.rounding**2 + EPS**2 * samples.count

    @cache
    def along(axis: int, rung: int) -> tuple[Frame, Modes]:
        nodes = samples.grid[axis]
        frame = Frame.at(nodes, 1 if len(nodes) == 1 else min(int(8 / _LENGTHS[rung]) + 24, 128))
        return frame, Modes.of(gaussian_root(frame.terms, _LENGTHS[rung]), frame)

    def attempt(rungs: tuple[int, int], evidence: Evidence) -> _Trial:
        first, second = along(0, rungs[0]), along(1, rungs[1])
        frames, modes = (first[0], second[0]), (first[1], second[1])
        for _ in range(4):
            amplitude = np.clip(evidence.amplitude, evidence.variance / samples.count, 1e6)
            solver = Solver(
                Model(modes, amplitude, evidence.variance, np.empty(0)), frames, samples
            )
            assumed = amplitude / evidence.variance
            evidence, mean = solver.evidence(floor)
            if 1 / 3 < evidence.amplitude / evidence.variance / assumed < 3:
                break
        return _Trial(evidence, rungs, mean)

    best = last = attempt((0, 0), Evidence(np.inf, 1.0, 1e-4, 0.0))
    for rung in range(1, len(_LENGTHS)):
        fitted = best.evidence.variance < 0.5 * np.nanvar(samples.values)
        if last.evidence.effective_dof > _MOST_DOF or (fitted and rung > best.rungs[0] + 2):
            break
        last = attempt((rung, rung), last.evidence)
        best = min(best, last, key=lambda trial: trial.evidence.negative_log_evidence)
    for move in ((-1, 0), (0, -1), (1, 0), (0, 1)):
        while best.evidence.effective_dof <= _MOST_DOF:
            rungs = best.rungs[0] + move[0], best.rungs[1] + move[1]
            if not 0 <= min(rungs) <= max(rungs) < len(_LENGTHS):
                break
            trial = attempt(rungs, best.evidence)
            if trial.evidence.negative_log_evidence >= best.evidence.negative_log_evidence:
                break
            best = trial
    return best.mean
