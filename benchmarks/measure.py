"""Timing, memory and tables, for all the benchmarks."""

import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")


def best_times(*jobs: Callable[[], object], seconds: float = 2.0) -> list[float]:
    """Each job's least wall-clock time, over at least two runs and about this many seconds."""
    best = []
    for job in jobs:
        times: list[float] = []
        while len(times) < 2 or sum(times) < seconds:
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
        best.append(min(times))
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
