"""The three-term recurrence for P_k^(r), in the form that is stable at each point.

Near x = 1 the plain recurrence has a double characteristic root, and rounding errors grow as k^2.
Reinsch's remedy is to recur on the difference of neighbours, driven by x - 1, which is exact for
1/2 <= x <= 2. Nearer 0 the plain form is the better one, and it keeps the zeros at 0 exact.
"""

import math
from collections.abc import Iterator
from itertools import count, islice
from typing import Any

import numpy as np

from legdiff._types import Array, Indices

OUTER = 0.5
"""From this |x| on, the difference form is used."""

_BATCH = 4096  # points: a few rows of this length stay in the fastest caches
_FEW = 12  # below this many points, Python's floats are faster than NumPy's calls
_SLAB = 1 << 17  # numbers handed over at a time


def normalisers(length: int, start: int = 0) -> Array:
    """sqrt(k + 1/2), which turns P_k into phi_k, for `length` degrees from `start`."""
    halves: Array = np.arange(start + 0.5, start + length, dtype=np.float64)
    return np.sqrt(halves, out=halves)


def batches(*axes: Array) -> Iterator[Indices]:
    """Split the points into batches that need one form of the recurrence on each axis."""
    form = sum((np.abs(x) >= OUTER) << i for i, x in enumerate(axes))
    for code in range(1 << len(axes)):
        members = np.flatnonzero(form == code)
        if len(members):
            pieces = len(members) if len(members) < _FEW else math.ceil(len(members) / _BATCH)
            yield from np.array_split(members, pieces)


def slabs(x: Array, degree: int, order: int = 0) -> Iterator[tuple[int, Array]]:
    """Yield (first k, P_k^(order)(x) by rows) for k = order..degree, on one batch of points.

    Each slab overwrites the one before it: fresh memory would cost more than the arithmetic.
    """
    outer = abs(x[0]) >= OUTER
    point = float(x[0]) if len(x) == 1 else x
    first = point * 0.0 + math.prod(2.0 * i + 1 for i in range(order))
    rows = _by_differences(abs(point), first, order) if outer else _plainly(point, first, order)
    height = max(2, _SLAB // len(x) // 2 * 2)
    buffer, signs = np.empty((min(height, degree + 1), len(x))), np.sign(x)
    for start in range(order, degree + 1, height):
        slab = buffer[: degree + 1 - start]
        if len(x) == 1:
            slab[:, 0] = list(islice(rows, len(slab)))
        else:
            for target, row in zip(slab, rows, strict=False):
                target[:] = row
        if outer:
            slab[1::2] *= signs
        yield start, slab


def _plainly(x: Any, value: Any, r: int) -> Iterator[Any]:
    """(k + 1 - r) y[k+1] = (2k + 1) x y[k] - (k + r) y[k-1], on floats or, in place, on arrays."""
    previous = value * 0.0
    for k in count(r):
        yield value
        step = x * value
        step *= (2 * k + 1) / (k + 1 - r)
        previous *= -(k + r) / (k + 1 - r)
        previous += step
        previous, value = value, previous


def _by_differences(x: Any, value: Any, r: int) -> Iterator[Any]:
    """The same recurrence on (k + 1 - r) y[k+1] - (k + 1 + r) y[k], which vanishes at x = 1."""
    gap = x - 1.0
    difference = value * 0.0
    for k in count(r):
        yield value
        step = gap * value
        step *= 2.0 * k + 1
        difference += step
        if r:
            value *= (k + 1 + r) / (k + 1 - r)
        value += difference * (1 / (k + 1 - r))
