"""Fourier-Legendre coefficients by quadrature: of a function, or of samples on a grid."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from legdiff import _checks
from legdiff._errors import InputError
from legdiff._gauss import gauss
from legdiff._interval import half_width, to_unit
from legdiff._recurrence import batches, normalisers, slabs
from legdiff._types import SQUARE, Array, Domain, Interval


def project(
    function: Callable[[Array, Array], ArrayLike],
    degree: int | tuple[int, int],
    *,
    domain: Domain = SQUARE,
    breaks: tuple[Sequence[float], Sequence[float]] = ((), ()),
    nodes: int | tuple[int, int] | None = None,
) -> Array:
    """The coefficients of `function(x, y)` up to `degree`, by Gauss quadrature.

    The function is called once, with two arrays of one shape. `breaks` lists, for x and for y,
    where it or a derivative jumps. Each piece gets `nodes` nodes, by default `degree` + 64, which
    is exact to rounding for pieces of degree up to `degree` + 127. The rule is not adaptive: to see
    whether another function is resolved, raise `nodes`.
    """
    degrees = [_checks.integer(d, "degree") for d in _checks.one_or_pair(degree, "degree")]
    counts = [d + 64 for d in degrees] if nodes is None else _checks.one_or_pair(nodes, "nodes")
    rectangle = _checks.domain(domain)
    rules = list(map(_composite_rule, counts, _checks.pair(breaks, "breaks"), rectangle))
    shape = (len(rules[0][0]), len(rules[1][0]))
    _checks.fits(3 * shape[0] * shape[1], "The samples", "Lower the degree or the nodes.")
    _checks.fits((max(degrees) + 1) * max(shape), "The coefficients", "Lower the degree.")
    axes = [
        interval[0] + (t + 1) * half_width(interval) if sum(interval) else t * interval[1]
        for (t, _), interval in zip(rules, rectangle, strict=True)
    ]
    x, y = np.meshgrid(*axes, indexing="ij")
    values = _checks.real_array(function(x, y), "The function's values")
    if values.shape not in (shape, ()):
        raise InputError(f"Given points of shape {shape}, the function gave shape {values.shape}.")
    values = np.broadcast_to(values, shape)
    bad = ~np.isfinite(values)
    if bad.any():
        raise InputError(f"The function is {values[bad][0]} at ({x[bad][0]}, {y[bad][0]}).")
    return _integrate(values, rules, degrees)


def project_samples(values: ArrayLike, *axes: ArrayLike, degree: int | tuple[int, int]) -> Array:
    """The coefficients of samples `values[i, m]` = f(x[i], y[m]), by the paper's trapezoid rule.

    The domain is the rectangle that the axes span. They may be uneven and in any order. With one
    axis and a vector of samples the result is a vector. The error grows as the square of the step
    and the 5/2 power of the degree, so on coarse or noisy data use `differentiate`.
    """
    samples = _checks.finite_array(values, "values")
    points = [_checks.finite_array(axis, "Each axis") for axis in axes]
    if len(axes) not in (1, 2) or [p.shape for p in points] != [(n,) for n in samples.shape]:
        raise InputError(
            f"values has shape {samples.shape}, and the axes have shapes "
            f"{[p.shape for p in points]}. Give one or two axes, with values[i, m] at (x[i], y[m])."
        )
    degrees = [_checks.integer(d, "degree") for d in _checks.one_or_pair(degree, "degree")]
    _checks.fits((max(degrees) + 1) ** len(axes), "The coefficients", "Lower the degree.")
    return _integrate(samples, [_trapezoid_rule(p) for p in points], degrees[: len(axes)])


def _composite_rule(count: int, breaks: ArrayLike, interval: Interval) -> tuple[Array, Array]:
    cuts = to_unit(_checks.finite_array(breaks, "breaks").ravel(), interval)
    if (np.abs(cuts) > 1).any():
        raise InputError(f"The breaks must lie in the domain's interval {interval}.")
    edges = np.unique(np.concatenate([[-1.0, 1.0], cuts]))[:, None]
    middles, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges, axis=0) / 2
    nodes, weights = gauss(count)
    return (middles + halves * nodes).ravel(), (halves * weights).ravel()


def _trapezoid_rule(axis: Array) -> tuple[Array, Array]:
    ascending = np.argsort(axis)
    if len(axis) < 2 or not np.diff(axis[ascending]).all():
        raise InputError("Each axis needs at least two points, and no point twice.")
    nodes = to_unit(axis, (axis.min(), axis.max()))
    steps = np.diff(nodes[ascending], prepend=-1.0, append=1.0)
    weights = np.empty_like(nodes)
    weights[ascending] = (steps[:-1] + steps[1:]) / 2
    return nodes, weights


def _integrate(samples: Array, rules: list[tuple[Array, Array]], degrees: list[int]) -> Array:
    """Apply each axis's rule to phi_k times the values, never holding a whole table of phi_k."""
    values = samples
    for (nodes, weights), degree in zip(rules, degrees, strict=True):
        sums = np.zeros((degree + 1, *values.shape[1:]))
        for batch in batches(nodes):
            weighted = (values[batch].T * weights[batch]).T
            for start, slab in slabs(nodes[batch], degree):
                sums[start : start + len(slab)] += slab @ weighted
        values = sums.T * normalisers(degree + 1)
    # Where the samples are even or odd, half of the sums are zero but for their rounding.
    for axis, (nodes, _) in enumerate(rules):
        if np.array_equal(nodes, -nodes[::-1]):
            for first, sign in ((1, 1), (0, -1)):
                if np.array_equal(samples, sign * np.flip(samples, axis)):
                    np.moveaxis(values, axis, 0)[first::2] = 0
    return values
