"""Whether the noise is correlated, as overlapping windows make it, or the field has rough detail.

Rough detail keeps rising towards long waves, and averaged noise levels off. Only that, and the
even spread of noise over the grid, tells them apart.
"""

from typing import NamedTuple

import numpy as np

from legdiff._fitting import _whittle
from legdiff._fitting._covariance import Covariance
from legdiff._fitting._samples import Flags, Samples
from legdiff._fitting._whittle import (
    ABSENT,
    AVERAGED,
    NO_WINDOW,
    ROUGH,
    SMOOTH,
    WHITE,
    WINDOWS,
    Optimum,
    Whittle,
)
from legdiff._types import Array

_SIDE = 128  # of the part of the grid that is examined
_FEWEST = 100  # samples
_DITHER = 0.1
_QUICK, _CAREFUL = 1000, 6000  # coefficients

# Gains in the log likelihood.
_HINT = 6.0
_PLAIN = 15.0

# Where the search starts: boxes, bells and an exponential.
_STARTS = np.log(
    [(width, 0.4, 0.15) for width in (2, 3, 4, 6, 8, 12, 20)]
    + [(1.3, 1, 0.2), (1.5, 1.7, 0.2), (1.5, 3, 0.2), (1.1, 0.4, 1.5)]
)
_CUTS = np.geomspace(0.15, 1, 12)


class Correlation(NamedTuple):
    """Correlated noise that may explain the samples' fine structure."""

    covariance: Covariance
    variance: float
    likelier: bool
    """Than white noise on rough detail."""
    ambiguous: bool


def find_correlation(
    values: Array, present: Flags, grid: tuple[Array, Array], floor: float
) -> Correlation | None:
    """From a complete grid, with some values filled in. `floor` is a negligible variance."""
    if present.sum() < _FEWEST or max(values.shape) < _whittle.FEWEST_LINES:
        return None
    part = _fullest_part(present)
    bases = [_whittle.waves(nodes[lines]) for nodes, lines in zip(grid, part, strict=True)]
    coefficients = bases[0].T @ values[part] @ bases[1]
    if _is_flat(coefficients**2 + floor):
        return None
    # How deep a window's spectrum dips depends on its exact shape, and must not decide.
    dither = _DITHER * float(np.median(coefficients**2))
    coefficients += np.random.default_rng(0).normal(0, np.sqrt(dither), coefficients.shape)
    quick = Whittle(coefficients, bases, floor, _QUICK)
    start = _smooth_start(quick)
    smooth = quick.maximise(start)
    rough = min(
        (quick.maximise(_with_rough(quick, theta)) for theta in (start, smooth.theta)), key=_cost
    )
    # The smooth part can take up correlated noise too, but then it reaches many short waves.
    parts = quick.derivatives(smooth.theta)[:, np.add(*quick.frequencies) > 0.05]
    if smooth.cost - rough.cost < _HINT and np.mean(parts[SMOOTH.start] > parts[WHITE]) < 0.1:
        return None
    starts = sorted(_window_starts(quick, start), key=lambda theta: quick.score(theta)[0])
    averaged = _rescanned(quick, min(map(quick.maximise, starts[:3]), key=_cost))
    # Detail that ends abruptly, as a simulation's does, is a narrow optimum.
    abrupt = [_with_rough(quick, smooth.theta, cut=cut) for cut in _CUTS]
    rough = min(rough, quick.maximise(min(abrupt, key=lambda t: quick.score(t)[0])), key=_cost)
    mixed = np.append(rough.theta[:AVERAGED], averaged.theta[AVERAGED:])
    mixed[AVERAGED] -= 1
    starts = [mixed, _with_rough(quick, averaged.theta, 2), _narrow_start(quick, rough.theta)]
    both = min(map(quick.maximise, starts), key=_cost)
    if rough.cost - both.cost < _HINT and rough.cost - averaged.cost < -_PLAIN:
        return None

    careful = Whittle(coefficients, bases, floor, _CAREFUL)
    smooth, rough, averaged, both = (
        careful.maximise(found.theta, 12) for found in (smooth, rough, averaged, both)
    )
    # Detail and noise together have more parameters than either, and must earn them.
    best = min(averaged, Optimum(both.cost + 2 * _PLAIN, both.theta), key=_cost)
    if both.cost + _HINT < averaged.cost:
        best = Optimum(best.cost, both.theta)
    whole = Whittle(coefficients, bases, floor, coefficients.size)
    parts = whole.derivatives(best.theta)[[AVERAGED, WHITE, ROUGH.start, SMOOTH.start]]
    patchiness = _patchiness(whole, parts, coefficients, bases, present[part])
    gain = (rough.cost - best.cost) / (patchiness if rough.cost > best.cost else 1)
    if (smooth.cost - best.cost) / patchiness < _PLAIN or gain < -_HINT:
        return None
    white, noise = np.exp(best.theta[[WHITE, AVERAGED]]) / _whittle.STUDENT_BIAS
    # The likelihood ignores spikes in the shortest waves, but whitening would magnify them.
    excess = whole.squares - parts.sum(axis=0) / _whittle.STUDENT_BIAS
    white += max(excess[parts[0] <= np.quantile(parts[0], 0.25)].mean(), 0)
    white = max(white - dither, 0)
    first, second = (_whittle.autocorrelation(best.theta[window]) for window in WINDOWS)
    covariance = Covariance((first, second), white / (white + noise), values.shape)
    # Wide and patchy "windows" on top of rough detail are a front, or the seam of a filled gap.
    seam = best.theta is both.theta and patchiness > 3 and covariance.lengths.max() > 8
    if seam or covariance.density < 1.3:
        return None
    likelier = gain > _HINT * (1 - 1 / patchiness)
    return Correlation(covariance, white + noise, likelier, abs(gain) < _HINT)


def examined_share(samples: Samples) -> float:
    """The share of the samples that is present, in the part that would be examined."""
    present = ~np.isnan(samples.values)
    return 1.0 if present.ndim == 1 else float(present[_fullest_part(present)].mean())


def _cost(optimum: Optimum) -> float:
    return optimum.cost


def _is_flat(squares: Array) -> bool:
    """Whether all but the longest waves are white already, octave by octave."""
    octaves = np.log2(np.maximum(*np.indices(squares.shape)) // 6 + 0.5).astype(int)
    outer = np.maximum(*np.indices(squares.shape)) >= 6
    sums, counts = (np.bincount(octaves[outer], terms) for terms in (squares[outer], None))
    expected = counts * sums.sum() / counts.sum()
    return bool(np.all(sums <= expected * (1 + 3 * np.sqrt(2 / np.maximum(counts, 1)))))


def _rescanned(whittle: Whittle, found: Optimum) -> Optimum:
    """With each box at its likeliest whole width. A wide one's zeros make many local optima."""
    theta = found.theta
    for window in (*WINDOWS, WINDOWS[0]) if theta[[w.start for w in WINDOWS]].max() > 1.5 else ():
        logs = np.log(np.arange(1, np.exp(whittle.high[window.start]) + 0.01))
        trials = np.tile(theta, (len(logs), 1))
        trials[:, AVERAGED] += logs - theta[window.start]  # That keeps the short waves' level.
        trials[:, window] = np.add.outer(logs, (0, 0, 0)) * (1, 0, 0) + NO_WINDOW
        theta = min(theta, *trials, key=lambda t: whittle.score(t)[0])
    return found if theta is found.theta else whittle.maximise(theta)


def _fullest_part(present: Flags) -> tuple[slice, slice]:
    """Of about `_SIDE` lines each way, or longer if it is narrow, and as central as may be."""
    side = int(np.clip(_SIDE**2 // min(present.shape) // 4, _SIDE, 3 * _SIDE))
    rows, columns = (
        [slice(int(a), int(a) + side) for a in np.array([2, 1, 3, 0, 4]) * max(n - side, 0) / 4]
        for n in present.shape
    )
    return max(((r, c) for r in rows for c in columns), key=lambda part: present[part].sum())


def _smooth_start(whittle: Whittle) -> Array:
    """White noise as in the shortest waves, and a smooth field that reaches the strong ones."""
    squares, radii = whittle.squares, np.add(*whittle.frequencies)
    white = np.median(squares[radii >= np.quantile(radii, 0.8)]) / 0.455
    strong = squares >= min(max(30 * white, 1e-4 * np.sort(squares)[-2]), squares.max())
    bands = [np.log(np.quantile(f[strong], 0.9)) / 2 - 0.9 for f in whittle.frequencies]
    smooth = np.log(np.quantile(squares[strong], 0.9)), *bands, 0.7, 0.5
    return np.array([np.log(white), *smooth, ABSENT, 0, 1.5, -3, 1, ABSENT, *NO_WINDOW, *NO_WINDOW])


def _with_rough(whittle: Whittle, theta: Array, weaker: float = 0, cut: float = 0) -> Array:
    """With detail at the level of the middle waves, which ends sharply if there is a `cut`."""
    radii, theta = 16 * np.add(*whittle.frequencies), theta.copy()
    if cut:
        band = radii <= max(16 * cut**2, radii.min())
        level = np.median(whittle.squares[band] * radii[band] ** 1.4) / 0.455
        theta[ROUGH] = np.log(level), 0, 1.4, -np.log(16 * cut**2), 8
        return theta
    middle = np.median(whittle.squares[radii <= max(5.6, radii.min())])
    theta[ROUGH.start] = np.log(middle) - weaker
    return theta


def _narrow_start(whittle: Whittle, rough: Array) -> Array:
    """Detail that fades, over a narrow window that shows only in the short waves."""
    starts, radii = [], np.add(*whittle.frequencies)
    for window in _STARTS[:3]:
        theta = np.clip([*rough[:AVERAGED], 0, *window, *window], whittle.low, whittle.high)
        ratios = whittle.squares / whittle.derivatives(theta)[AVERAGED]
        theta[AVERAGED] += np.log(np.median(ratios[radii >= np.quantile(radii, 0.7)]) / 0.5)
        theta[WHITE] = theta[AVERAGED] - 4
        for cut in _CUTS[:9:2]:
            starts.append(_with_rough(whittle, theta, cut=cut))
            starts[-1][ROUGH][[0, -1]] = starts[-1][ROUGH.start] + 0.5, 1
    return min(starts, key=lambda theta: whittle.score(theta)[0])


def _window_starts(whittle: Whittle, start: Array) -> list[Array]:
    """Each window along both axes, and along each alone, at the level that the spectrum has."""
    starts = []
    for window in _STARTS:
        for pair in ((window, window), (window, NO_WINDOW), (NO_WINDOW, window)):
            theta = np.clip([*start[:AVERAGED], 0, *pair[0], *pair[1]], whittle.low, whittle.high)
            shape = whittle.derivatives(theta)[AVERAGED]
            ratios = (whittle.squares / shape)[shape > 0.1 * shape.max()]
            theta[AVERAGED] += np.log(np.quantile(ratios, 0.35) / 0.2)  # That of a chi-square.
            theta[WHITE] -= 0.5
            starts.append(theta)
    return starts


def _patchiness(
    whole: Whittle, parts: Array, coefficients: Array, bases: list[Array], present: Flags
) -> float:
    """By how much the evidence for averaged noise is overstated, if it gathers in a few places.

    It is the square of that part's kurtosis over a Gaussian's. Peaks and fronts have a large one.
    """
    total = parts.sum(axis=0)
    averaged = np.zeros_like(coefficients)
    averaged[whole.indices] = coefficients[whole.indices] * (parts[0] / total) ** 2 / np.sqrt(total)
    squares = (bases[0] @ averaged @ bases[1].T)[present] ** 2
    squares /= squares.mean() or 1
    return max(float(np.mean(squares**2)) / 3, 1) ** 2
