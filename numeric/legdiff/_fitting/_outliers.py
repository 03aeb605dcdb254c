"""Samples that stand alone, far from the field. A true peak or front moves its neighbours too."""

from typing import NamedTuple

import numpy as np

from legdiff._fitting._samples import Flags, Samples, Scattered, row_blocks
from legdiff._types import Array, Indices

FEWEST = 50
"""Among fewer samples, none is called an outlier."""

_NEIGHBOURS = 24
_GROSS = 6.0  # times the neighbours' scatter
_SUPPORT = 0.15  # of a sample's excess: if two of its nearest have as much, it is a feature
_FALSE_DISCOVERIES = 0.002
_MOST_TESTED = 30_000
_MAD = 1.4826  # a Gaussian's standard deviation over its median absolute value


class _Comparison(NamedTuple):
    """Samples beside a robust quadratic through their neighbours."""

    excess: Array
    scatter: Array
    """The standard deviation that the excess should have; NaN with too few neighbours."""
    support: Array


def gross_outliers(samples: Samples, step: float) -> Flags:
    """Those that show without a fit. `step` is that of the values' rounding, or 0."""
    found = np.zeros(samples.values.shape, dtype=bool)
    suspects = _suspects(samples) if samples.count >= FEWEST else np.empty(0, dtype=np.intp)
    least = None
    for _ in range(4):  # Outliers that are neighbours hide one another.
        if not len(suspects):
            break
        excess, scatter, support = _compare(samples.without(found), suspects)
        if least is None:
            least = max(float(np.median(np.nan_to_num(scatter))), step / 3)
        noise = np.maximum(scatter, least) + samples.rounding * abs(samples.values.flat[suspects])
        gross = (np.abs(excess) > _GROSS * noise) & (support <= 2 * least)
        found.flat[suspects[gross]] = True
        if not gross.any():
            break
        suspects = suspects[(np.abs(excess) > 2 * noise) & ~found.flat[suspects]]
    return found


def revised_outliers(samples: Samples, outliers: Flags, scores: Array, mean: Array) -> Flags:
    """After a fit `mean` without the outliers, whose residuals over their std are `scores`.

    Benjamini and Hochberg's rule sets the threshold: the more outliers, the lower.
    """
    found = np.zeros_like(outliers)
    large = np.flatnonzero((scores > 3) | (scores < -3))
    if samples.count < FEWEST or not len(large):
        return found
    sizes = np.abs(scores.flat[large])
    ranked = np.sort(sizes)[::-1]
    chances = np.exp(-(np.minimum(ranked, 30) ** 2) / 2) / ranked * np.sqrt(2 / np.pi)
    rare = chances * samples.count < _FALSE_DISCOVERIES * np.arange(1, len(ranked) + 1)
    large = large[sizes >= ranked[rare].min(initial=np.inf)]
    found.flat[large] = outliers.flat[large]
    for _ in range(2):  # Outliers that are neighbours hide one another.
        new = large[~found.flat[large]][:_MOST_TESTED]
        if not len(new):
            break
        kept = samples.without(found)
        around = _MAD * _median(np.abs(_gather(scores, _neighbours(kept, new)[:, :12])))
        contrast = np.abs(scores.flat[new]) / (around + 1e-300)
        # What a fit misses at a peak or a front shows in the neighbours too.
        excess, scatter, support = _compare(kept, new)
        alone = (contrast > 8) | ((contrast > 2) & (np.abs(excess) > 3 * scatter))
        residual = kept.residual(mean).flat[new]
        alone &= support <= 2 * residual / scores.flat[new]
        found.flat[new] = alone & (excess / residual > 0.5)
    return found


def _suspects(samples: Samples) -> Indices:
    """On a grid, only samples with a large fourth difference, or with none, need a closer look."""
    values = samples.values
    if values.ndim == 1:
        return np.flatnonzero(~np.isnan(values))
    lines = values if values.shape[1] >= len(values) else values.T
    sizes = np.full(lines.shape, np.nan)
    for rows in row_blocks(lines.shape) if lines.shape[1] > 4 else ():
        sizes[rows, 2:-2] = np.abs(np.diff(lines[rows], 4))
    some = sizes.ravel()[:: sizes.size // 10_000 | 1]
    limit = 5.5 * np.median(some[~np.isnan(some)]) if (~np.isnan(some)).any() else 0
    i, m = np.nonzero(~(sizes <= limit) & ~np.isnan(lines))
    stencils = lines[np.clip(i[:, None] + np.arange(-2, 3), 0, len(lines) - 1), m[:, None]]
    across = np.where((i >= 2) & (i < len(lines) - 2), np.abs(np.diff(stencils, 4)[:, 0]), np.nan)
    least = np.fmin(sizes[i, m], across)
    worst = np.argsort(-least)
    worst = worst[~(least[worst] <= limit)][:_MOST_TESTED]
    i, m = (i, m) if lines is values else (m, i)
    return np.asarray(i[worst] * values.shape[1] + m[worst])


def _neighbours(samples: Samples, chosen: Indices) -> Indices:
    """A row of flat indices for each, nearest first, and then -1 for those that are lacking."""
    if isinstance(samples, Scattered):
        from scipy.spatial import KDTree

        points, present = np.column_stack(samples.points), np.flatnonzero(~np.isnan(samples.values))
        near = KDTree(points[present]).query(points[chosen], _NEIGHBOURS + 1)[1]
        near = np.append(present, -1)[near]
        distances = np.broadcast_to(np.arange(near.shape[1]), near.shape)
    else:
        shape = samples.values.shape
        sides = np.minimum(shape, 5 if min(shape) > 2 else 13)
        steps = [
            np.clip(at - side // 2, 0, n - side)[:, None] + offsets - at[:, None]
            for at, side, n, offsets in zip(
                np.unravel_index(chosen, shape),
                sides,
                shape,
                np.indices(tuple(sides)).reshape(2, -1),
                strict=True,
            )
        ]
        near, distances = chosen[:, None] + steps[0] * shape[1] + steps[1], np.hypot(*steps)
    lacking = (near == chosen[:, None]) | np.isnan(_gather(samples.values, near))
    order = np.argsort(np.where(lacking, np.inf, distances), axis=1, kind="stable")
    return np.take_along_axis(np.where(lacking, -1, near), order, axis=1)[:, :-1]


def _gather(values: Array, indices: Indices) -> Array:
    return np.where(indices < 0, np.nan, values.take(indices))


def _median(rows: Array) -> Array:
    """The lower median of each row's numbers, or NaN."""
    middle = np.maximum(np.count_nonzero(~np.isnan(rows), axis=1) - 1, 0) // 2
    return np.asarray(np.sort(rows, axis=1)[np.arange(len(rows)), middle])


def _compare(samples: Samples, chosen: Indices) -> _Comparison:
    near = _neighbours(samples, chosen)
    parts = [_compare_some(samples, chosen[rows], near[rows]) for rows in row_blocks(near.shape)]
    return _Comparison(*map(np.concatenate, zip(*parts, strict=True)))


def _compare_some(samples: Samples, chosen: Indices, near: Indices) -> _Comparison:
    both = np.column_stack([chosen, near])
    if isinstance(samples, Scattered):
        places = [t[both] for t in samples.points]
    else:
        rows, columns = np.divmod(both, samples.values.shape[1])
        places = [samples.grid[0][rows], samples.grid[1][columns]]
    u, v = (np.where(near < 0, 0, t[:, 1:] - t[:, :1]) for t in places)
    u, v = (t / (np.abs(t).max(axis=1, keepdims=True) + 1e-300) for t in (u, v))
    design = np.stack([u**0, u, v, u * u, u * v, v * v], axis=2)
    values = _gather(samples.values, both)
    values -= _median(values[:, 1:])[:, None]
    residual, known = values[:, 1:], np.nan_to_num(values[:, 1:])[..., None]
    for _ in range(4):  # Reweighted least squares, from the median.
        scatter = _MAD * _median(np.abs(residual))
        sizes = np.minimum(np.abs(residual) / (4 * scatter[:, None] + 1e-300), 1e9)
        weighted = (design * np.nan_to_num((1 + sizes**2) ** -2)[..., None]).transpose(0, 2, 1)
        sides = np.concatenate([weighted @ known, np.eye(6, 1) * u[:, :1, None] ** 0], axis=2)
        solved = np.linalg.solve(weighted @ design + 1e-6 * np.eye(6), sides)
        residual = values[:, 1:] - (design @ solved[..., :1])[..., 0]
    count = np.count_nonzero(near >= 0, axis=1)
    spare = np.where(count >= 10, count - (6 if near.shape[1] > 12 else 3), np.nan)
    scatter = _MAD * _median(np.abs(residual)) * count / spare
    excess = values[:, 0] - solved[:, 0, 0]
    support = _support(np.nan_to_num(np.sign(excess)[:, None] * residual), abs(excess), scatter)
    # In a corner the quadratic extrapolates, and falls short of a field that steepens there.
    rise, leverage = solved[:, 0].T
    support[(leverage > 0.6) & (excess * rise > 0) & (np.abs(excess) < np.abs(rise))] = np.inf
    return _Comparison(excess, scatter * np.sqrt(1 + np.abs(solved[:, 0, 1])), support)


def _support(heights: Array, height: Array, scatter: Array) -> Array:
    """How far two of the nearest neighbours rise too; 0 if that is little, or a sheer patch."""
    second = np.sort(heights[:, :4], axis=1)[:, -2]
    high = heights > 4 * scatter[:, None]
    level = np.abs(heights - height[:, None]) < height[:, None] / 2
    sheer = (height > 20 * scatter) & ((high & ~level).sum(axis=1) < 2) & (level.sum(axis=1) <= 8)
    return np.where((second > _SUPPORT * height) & ~sheer, second, 0)
