"""The numeric code beside its peers: ratios of time, and peak memory, in one process.

Each job goes from coefficients to values, for order (2, 0) and gamma = 1. The peers get their
input already cut to the cross and in NumPy's basis, and are not charged for that.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any
from unittest import mock

import numpy as np
from measure import best_times, peak_megabytes, print_table
from numpy.polynomial import legendre
from scipy import special

import legdiff
from legdiff import _evaluation
from legdiff_verify import reference

RNG = np.random.default_rng(0)


@dataclass(frozen=True)
class Race:
    """Two ways to one result, and how many times faster ours is meant to be."""

    job: str
    ours: Callable[[], Any]
    peer_name: str
    peer: Callable[[], Any]
    target: float


def cut(n: int) -> tuple[np.ndarray, np.ndarray]:
    """Random coefficients on the cross's box: ours, and the peers' masked classical ones."""
    cross = legdiff.HyperbolicCross(n)
    coefficients, masked = RNG.standard_normal(cross.shape), np.zeros(cross.shape)
    masked[cross.indices()] = coefficients[cross.indices()]
    return coefficients, legdiff.Series(masked).to_numpy()


def on_a_grid(n: int = 1024) -> Iterator[Race]:
    coefficients, classical = cut(n)
    x = np.linspace(-1, 1, n)

    def ours() -> np.ndarray:
        return legdiff.truncate(coefficients, (2, 0), n).grid(x, x)

    def clenshaw() -> np.ndarray:
        return legendre.leggrid2d(x, x, legendre.legder(classical, 2))

    def dense() -> np.ndarray:
        d = legendre.legder(classical, 2)
        return legendre.legvander(x, len(d) - 1) @ d @ legendre.legvander(x, d.shape[1] - 1).T

    job = f"n = {n} on a {n} x {n} grid"
    yield Race(job, ours, "NumPy legder + leggrid2d", clenshaw, 50)
    yield Race(job, ours, "dense Vandermonde products", dense, 1.5)


def at_points(n: int = 256, count: int = 100_000) -> Iterator[Race]:
    coefficients, classical = cut(n)
    x, y = RNG.uniform(-1, 1, (2, count))

    def ours() -> np.ndarray:
        return legdiff.truncate(coefficients, (2, 0), n)(x, y)

    def ours_in_numpy() -> np.ndarray:
        with mock.patch.object(_evaluation, "_load_compiled", return_value=None):
            return ours()

    def clenshaw() -> np.ndarray:
        return legendre.legval2d(x, y, legendre.legder(classical, 2))

    def dense() -> np.ndarray:
        d = legendre.legder(classical, 2)
        in_x, in_y = legendre.legvander(x, len(d) - 1), legendre.legvander(y, d.shape[1] - 1)
        return np.einsum("ji,ji->i", d.T @ in_x.T, in_y.T)

    job = f"n = {n} at {count:,} points"
    if find_spec("numba"):
        yield Race(f"{job}, with `fast`", ours, "dense Vandermonde products", dense, 5)
    yield Race(f"{job}, without `fast`", ours_in_numpy, "NumPy legval2d", clenshaw, 50)


def in_one_variable(degree: int = 100_000, nodes: int = 10_000) -> Iterator[Race]:
    series = legdiff.Series(RNG.standard_normal((degree + 1, 1)))
    coefficients, classical = series.coefficients, series.to_numpy()[:, 0]
    yield Race(
        f"derivative of degree {degree:,}",
        lambda: legdiff.Series(coefficients).derivative((2, 0)),
        "NumPy legder",
        lambda: legendre.legder(classical, 2),
        50,
    )
    yield Race(
        f"Gauss rule, n = {nodes:,}",
        lambda: legdiff.gauss(nodes),
        "SciPy roots_legendre",
        lambda: special.roots_legendre(nodes),
        20,
    )


def row(race: Race) -> list[str]:
    """Run a race, and stop everything if the two results differ."""
    (ours, our_memory), (theirs, their_memory) = map(peak_megabytes, (race.ours, race.peer))
    if isinstance(ours, legdiff.Series):
        ours = ours.to_numpy()[:, 0]
    gap = np.abs(np.subtract(ours, theirs)).max() / np.abs(theirs).max()
    if not gap < 1e-10:
        sys.exit(f"{race.job}: legdiff and {race.peer_name} differ by {gap:.1e}.")
    our_time, their_time = best_times(race.ours, race.peer)
    ratio = their_time / our_time
    target = f"{race.target:g}" + ("" if ratio >= race.target else " (missed)")
    memory = f"{our_memory:.1f} / {their_memory:.1f}"
    return [race.job, race.peer_name, f"{ratio:.1f}", target, memory, f"{gap:.0e}"]


def main() -> None:
    header = ["job", "peer", "times faster", "target", "peak MB, ours / peer's", "difference"]
    races = (race for group in (on_a_grid, at_points, in_one_variable) for race in group())
    print_table(header, map(row, races))
    right = float(reference.gauss_node(10_000, 0)[1])
    for name, rule in (("legdiff", legdiff.gauss), ("SciPy", special.roots_legendre)):
        error = abs(rule(10_000)[1][0] - right) / right
        print(f"Relative error of the end weight at n = 10,000, {name}: {error:.1e}")


if __name__ == "__main__":
    main()
