"""Loops compiled by Numba, the `fast` extra. Only large calls import this module.

The recurrences are those of `_recurrence`. Here they run over a few points at a time, so that the
tables of P_k never leave the cache.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba
import numpy as np

from legdiff._recurrence import OUTER
from legdiff._staircase import Staircase
from legdiff._types import Array, Indices

_LANES = 256
_STRIP = 16384  # points of a table: wide, so that fresh pages are filled while still in the cache
# Fused multiply-adds only: the compiler may not reorder sums or assume that there is no NaN.
_OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy"}


def at_points(series: Staircase, x: Array, y: Array) -> Array:
    """The vector of f(x[i], y[i]), for a classical series."""
    terms = np.concatenate([block.ravel(order="F") for block in series.blocks])
    heights = np.concatenate([np.full(block.shape[1], len(block)) for block in series.blocks])
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parts = [np.array_split(np.ascontiguousarray(axis), cores or 1) for axis in (x, y)]
    # Plain threads, since Numba's own pool is not safe under forks or callers' threads.
    with ThreadPoolExecutor(cores) as pool:
        return np.concatenate(list(pool.map(lambda *xy: _sum(terms, heights, *xy), *parts)))


def basis(degree: int, x: Array) -> Array:
    """The matrix of phi_k(x[i]), with a row for each degree."""
    table = np.empty((degree + 1, len(x)))
    _tabulate(table, x.copy())
    return table


def _compile(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile at the first call. Numba's cache on disk saves time, and may fail in any way."""
    uncached = numba.njit(**_OPTIONS)(function)
    try:
        kernel = numba.njit(cache=True, **_OPTIONS)(function)
    except (RuntimeError, OSError):  # no folder for the cache can be written to
        kernel = uncached

    def run(*arguments: Any) -> Any:
        nonlocal kernel
        try:
            return kernel(*arguments)
        except Exception:  # a full disk or a damaged file; any other error will come again
            if not kernel.signatures:
                kernel = uncached
            return kernel(*arguments)

    return run


@numba.njit(**_OPTIONS)  # type: ignore[untyped-decorator]
def _fill(table: Array, x: Array, first: int, orthonormal: bool) -> None:
    """table[k, first + i] = P_k(x[i]) or phi_k(x[i]). Each lane takes its own form, unbranched."""
    side = np.where(np.abs(x) >= OUTER, np.sign(x), 0.0)
    gap, carried, current = x - side, np.zeros(len(x)), np.ones(len(x))
    for k in range(len(table)):
        a, b = (2 * k + 1) / (k + 1), k / (k + 1)
        row, scale = table[k, first : first + len(x)], np.sqrt(k + 0.5) if orthonormal else 1.0
        for i in range(len(x)):
            value = current[i]
            row[i] = scale * value
            step = a * gap[i] * value + b * carried[i]
            current[i] = side[i] * value + step
            carried[i] = side[i] * step if side[i] != 0.0 else -value


@_compile
def _tabulate(table: Array, x: Array) -> None:
    for start in range(0, len(x), _STRIP):
        _fill(table, x[start : start + _STRIP], start, True)


@_compile
def _sum(terms: Array, heights: Indices, x: Array, y: Array) -> Array:
    """Sum a series given column by column."""
    values = np.zeros(len(x))
    in_x, in_y = np.empty((heights[0], _LANES)), np.empty((len(heights), _LANES))
    for start in range(0, len(x), _LANES):
        total = values[start : start + _LANES]
        _fill(in_x, x[start : start + _LANES], 0, False)
        _fill(in_y, y[start : start + _LANES], 0, False)
        at = 0
        for j, height in enumerate(heights):
            whole = height - height % 4
            # Four terms a pass: the loop is bound by its loads and stores.
            for k in range(0, whole, 4):
                c0, c1 = terms[at + k], terms[at + k + 1]
                c2, c3 = terms[at + k + 2], terms[at + k + 3]
                for i in range(len(total)):
                    part = c0 * in_x[k, i] + c1 * in_x[k + 1, i]
                    part = part + c2 * in_x[k + 2, i] + c3 * in_x[k + 3, i]
                    total[i] += part * in_y[j, i]
            for k in range(whole, height):
                c0 = terms[at + k]
                for i in range(len(total)):
                    total[i] += c0 * in_x[k, i] * in_y[j, i]
            at += height
    return values
