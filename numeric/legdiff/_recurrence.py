"""The three-term recurrence for P_k^(r), in the form that is stable at each point.

Near x = 1 the plain recurrence has a double characteristic root, and rounding errors grow as k^2.
Reinsch's remedy is to recur on the difference of neighbours, driven by x - 1, which is exact for
1/2 <= x <= 2. Nearer 0 the plain form is the better one, and it keeps the zeros at 0 exact.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from legdiff._types import Array, Indices

OUTER = 0.5
"""From this |x| on, the difference form is used."""

_BATCH = 8192  # points: a few rows of this length stay in the fastest caches
_FEW = 12  # below this many points, Python's floats are faster than NumPy's calls
_SLAB = 1 << 17  # numbers handed over at a time


def normalisers(length: int, start: int = 0) -> Array:
    """sqrt(k + 1/2), which turns P_k into phi_k, for `length` degrees from `start`."""
    halves: Array = np.arange(start + 0.5, start + length, dtype=np.float64)
    return np.sqrt(halves, out=halves)


def batches(*axes: Array) -> Iterator[Indices]:
    """Split the points into batches that need one form of the recurrence on each axis."""
    form = np.abs(axes[0]) >= OUTER
    for x in axes[1:]:
        form = 2 * form + (np.abs(x) >= OUTER)
    for code in range(1 << len(axes)):
        (members,) = (form == code).nonzero()
        count = len(members)
        size = 1 if count < _FEW else math.ceil(count / math.ceil(count / _BATCH))
        for start in range(0, count, size):
            yield members[start : start + size]


def slabs(x: Array, degree: int, order: int = 0) -> Iterator[tuple[int, Array]]:
    """Yield (first k, P_k^(order)(x) by rows) for k = order..degree, on one batch of points.

    Each slab overwrites the one before it: fresh memory would cost more than the arithmetic.
    """
    outer = abs(x[0]) >= OUTER
    height = max(2, _SLAB // len(x) // 2 * 2)
    # A row past the slab is the next slab's first.
    buffer = np.empty((min(height, degree - order) + 1, len(x)))
    buffer[0] = x * 0.0 + math.prod(range(1, 2 * order, 2), start=1.0)
    advance, driver = (_by_differences, np.abs(x) - 1.0) if outer else (_plainly, x)
    carried = np.zeros(len(x))
    for start in range(order, degree + 1, height):
        if start > order:
            buffer[0] = buffer[-1]
        rows = buffer[: degree + 1 - start]
        if len(rows) > 1:
            advance(rows, driver, carried, np.arange(start, start + len(rows) - 1.0), order)
        slab = rows[:height]
        if outer:
            slab[1::2] *= np.sign(x)
        yield start, slab


# On short rows the time goes in calls of NumPy. So each factor of x is spread over the slab in one
# call, and each scalar comes from `nditer` as an array, which a ufunc takes faster than a float.


def _plainly(rows: Array, x: Array, previous: Array, k: Array, r: int) -> None:
    """Fill rows[1:] by (k + 1 - r) y[k+1] = (2k + 1) x y[k] - (k + r) y[k-1]."""
    divisors = k + (1 - r)
    backs = (k + r) / divisors
    np.multiply(((2 * k + 1) / divisors)[:, None], x, out=rows[1:])
    if len(x) == 1:
        before, now, column = previous.item(), rows.item(0), []
        for factor, back in zip(rows[1:, 0].tolist(), backs.tolist(), strict=True):
            before, now = now, factor * now - back * before
            column.append(now)
        rows[1:, 0] = column
    else:
        multiply, subtract = np.multiply, np.subtract
        last, value = previous, rows[0]
        for row, back in zip(rows[1:], _scalars(backs), strict=True):
            subtract(multiply(row, value, row), multiply(last, back, previous), row)
            last, value = value, row
    previous[:] = rows[-2]


def _by_differences(rows: Array, gap: Array, difference: Array, k: Array, r: int) -> None:
    """The same on (k + 1 - r) y[k+1] - (k + 1 + r) y[k], which vanishes at gap = x - 1 = 0."""
    divisors = k + (1 - r)
    inverses, gains = 1 / divisors, (k + (1 + r)) / divisors
    np.multiply((2 * k + 1)[:, None], gap, out=rows[1:])
    if len(gap) == 1:
        total, now, column = difference.item(), rows.item(0), []
        factors = rows[1:, 0].tolist()
        for factor, inverse, gain in zip(factors, inverses.tolist(), gains.tolist(), strict=True):
            total += factor * now
            now = total * inverse + now * gain
            column.append(now)
        rows[1:, 0], difference[0] = column, total
    else:
        multiply, add = np.multiply, np.add
        value, gained = rows[0], _scalars(gains)
        for row, inverse in zip(rows[1:], _scalars(inverses), strict=True):
            add(difference, multiply(row, value, row), difference)
            multiply(difference, inverse, row)
            value = add(row, value * next(gained) if r else value, row)


def _scalars(values: Array) -> Iterator[Any]:
    return np.nditer(values)
