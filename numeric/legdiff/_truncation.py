"""The paper's method (3.1): cut the series to a hyperbolic cross, then differentiate it."""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from legdiff import _checks
from legdiff._cross import HyperbolicCross
from legdiff._errors import InputError
from legdiff._series import Series
from legdiff._staircase import Staircase
from legdiff._types import SQUARE, Array, Domain, Indices, Order, Real

Lookup: TypeAlias = Callable[[Indices, Indices], ArrayLike]

_SMALL_BOX = 2048


def truncate(
    coefficients: ArrayLike | Lookup,
    order: Order,
    n: int,
    gamma: Real | str = 1,
    *,
    domain: Domain = SQUARE,
) -> Series:
    """The derivative of the series cut to `HyperbolicCross(n, gamma, order)`.

    `coefficients` is a matrix, dense or sparse, that covers the cross; or, where that would be too
    large, a function from two arrays of indices k and j to the coefficients there. Only entries
    inside the cross are read, and they must be finite. Time and memory follow the cross's size.
    """
    cross = HyperbolicCross(n, gamma, order)
    rectangle = _checks.domain(domain)
    lookup = _as_lookup(coefficients, cross)
    if 2 * math.prod(cross.shape) > _checks.MAX_ENTRIES:
        _checks.fits(2 * len(cross), "The series", "Lower n, or raise gamma.")
    terms = Staircase(tuple(_blocks(cross, lookup)))
    return Series._of(terms.transposed() if cross._mirrored else terms, rectangle).derivative(order)


def _as_lookup(coefficients: Any, cross: HyperbolicCross) -> Lookup:
    if isinstance(coefficients, Series):
        raise InputError("truncate takes coefficients: pass series.coefficients and its domain=.")
    if callable(coefficients):
        function: Lookup = coefficients
        return function
    if hasattr(coefficients, "tocsr"):
        table = coefficients.tocsr()
    elif isinstance(coefficients, np.ndarray):
        table = coefficients
    else:
        table = _checks.real_array(coefficients, "coefficients")
    if table.ndim != 2 or table.shape[0] < cross.shape[0] or table.shape[1] < cross.shape[1]:
        raise InputError(
            f"The cross with n = {cross.n} and gamma = {cross.gamma} needs coefficients of shape "
            f"{cross.shape} at least, and these have shape {table.shape}. Lower n, or pad them "
            "with zeros if the missing ones are zero."
        )
    return lambda k, j: table[k, j].reshape(-1)


def _blocks(cross: HyperbolicCross, lookup: Lookup) -> Iterator[Array]:
    """Cover the cross, long arm down, with blocks in which every column is over half full.

    A small cross is one block, since a block costs as much time as a few thousand zeros.
    """
    least_k, least_j = cross._corner
    heights = cross._last_k(np.maximum(np.arange(cross._last_j + 1), least_j)) + 1
    start, small = 0, math.prod(cross.shape) <= _SMALL_BOX
    while start < len(heights):
        stop = len(heights) if small else int(np.count_nonzero(2 * heights > heights[start]))
        inside = np.arange(heights[start])[:, None] < heights[start:stop]
        inside[:least_k] = False
        inside[:, : max(least_j - start, 0)] = False
        k, j = np.nonzero(inside)
        j += start
        block = np.zeros(inside.shape)
        block[inside] = _read(lookup, *((j, k) if cross._mirrored else (k, j)))
        yield block
        start = stop


def _read(lookup: Lookup, k: Indices, j: Indices) -> Array:
    values = _checks.real_array(lookup(k, j), "coefficients")
    if values.size not in (1, len(k)):
        raise InputError(f"Asked for {len(k)} coefficients, the function gave {values.size}.")
    values = values.ravel()
    if not np.isfinite(values).all():
        bad = np.flatnonzero(~np.isfinite(values))
        raise InputError(
            f"Coefficients inside the cross must be finite, and the entry "
            f"[{k[bad[0]]}, {j[bad[0]]}] is {values[bad[0]]}."
        )
    return values
