"""Timing, memory and tables, for all the benchmarks."""

import math
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")

_TURNS = 10


def best_times(*jobs: Callable[[], object], seconds: float = 1.5) -> list[float]:
    """Each job's least wall-clock time, over at least two runs and about this many seconds each.

    The jobs take turns, so that a busy spell of the machine slows them alike.
    """
    best, spent = [math.inf] * len(jobs), [0.0] * len(jobs)
    for turn in range(1, _TURNS + 1):
        for i, job in enumerate(jobs):
            runs = 0
            while spent[i] < seconds * turn / _TURNS or (turn <= 2 and not runs):
                start = time.perf_counter()
                job()
                elapsed = time.perf_counter() - start
                best[i], spent[i], runs = min(best[i], elapsed), spent[i] + elapsed, runs + 1
    return best


def peak_megabytes(job: Callable[[], T]) -> tuple[T, float]:
    """A job's result, and the most that Python and NumPy held for it at once, after a warm-up."""
    job()
    tracemalloc.start()
    try:
        return job(), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print Markdown, each row as soon as it is measured."""
    print("|", " | ".join(header), "|")
    print("| --- " * len(header) + "|")
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)
    print()
