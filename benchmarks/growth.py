"""How time and memory grow when each size is ten times as large, and one very large cross."""

import resource
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from measure import best_times, peak_megabytes, print_table

import legdiff


def method(n: int, gamma: int = 1) -> legdiff.Series:
    return legdiff.truncate(lambda k, j: 1 / (k + j), (2, 0), n, gamma)


def on_a_grid(n: int, rows: int) -> object:
    return method(n).grid(np.linspace(-1, 1, rows), np.linspace(-1, 1, 1024))


def at_points(n: int, count: int) -> object:
    return method(n)(np.linspace(-1, 1, count), np.linspace(1, -0.9, count))


def derivative(degree: int) -> object:
    return legdiff.Series(np.ones((degree + 1, 1))).derivative((2, 0))


JOBS: list[tuple[str, Callable[[int], object], int]] = [
    ("n, on a 1024 x 1024 grid", partial(on_a_grid, rows=1024), 1024),
    ("rows of the grid, for n = 1024", partial(on_a_grid, 1024), 1024),
    ("n, at 100,000 points", partial(at_points, count=100_000), 256),
    ("points, for n = 256", partial(at_points, 256), 100_000),
    ("degree of a derivative", derivative, 100_000),
    ("nodes of a Gauss rule", legdiff.gauss, 10_000),
]


def row(name: str, job: Callable[[int], object], size: int) -> list[str]:
    small, large = partial(job, size), partial(job, 10 * size)
    times = best_times(small, large)
    memory = [peak_megabytes(call)[1] for call in (small, large)]
    return [name, f"{size:,}", f"{times[1] / times[0]:.1f}", f"{memory[1] / memory[0]:.1f}"]


def main() -> None:
    # First, so that the process's high-water mark is this job's.
    values = method(1_000_000, 2)([-1, -0.3, 0.2, 0.9, 1], 0.5)
    unit = 1 if sys.platform == "darwin" else 1024
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    if not np.isfinite(values).all():
        sys.exit("The large cross gave values that are not finite.")
    print(f"n = 1,000,000, gamma = 2, at 5 points: the whole process peaks at {megabytes:.0f} MB\n")
    header = ["ten times the", "from", "time grows by", "peak memory grows by"]
    print_table(header, (row(*job) for job in JOBS))


if __name__ == "__main__":
    main()
