"""The numeric code beside its peers: ratios of time, and peak memory, in one process.

The method goes from coefficients to values, for order (2, 0) and gamma = 1. The peers get their
input already cut to the cross and in NumPy's basis, and are not charged for that.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from itertools import chain
from typing import Any
from unittest import mock

import ducc0
import fastgl
import numpy as np
from measure import best_times, peak_megabytes, print_table
from numpy.polynomial import legendre
from scipy import special

import legdiff
from legdiff import _fast
from legdiff_verify import reference

RNG = np.random.default_rng(0)


Job = Callable[[], Any]


@dataclass(frozen=True)
class Race:
    """Ways to one result, and how many times faster than the fastest peer ours is meant to be."""

    job: str
    ours: Job
    peers: dict[str, Job]
    target: float | None = None
    comparable: Callable[[Any], Any] = lambda result: result
    """Our result in the peers' normalisation."""


def with_and_without_fast(race: Race) -> Iterator[Race]:
    def in_numpy() -> Any:
        with mock.patch.object(_fast, "kernels", return_value=None):
            return race.ours()

    if find_spec("numba"):
        yield replace(race, job=f"{race.job}, with `fast`")
    yield replace(race, job=f"{race.job}, without `fast`", ours=in_numpy, target=None)


def cut(n: int) -> tuple[np.ndarray, np.ndarray]:
    """Random coefficients on the cross's box: ours, and the peers' masked classical ones."""
    cross = legdiff.HyperbolicCross(n)
    coefficients, masked = RNG.standard_normal(cross.shape), np.zeros(cross.shape)
    masked[cross.indices()] = coefficients[cross.indices()]
    return coefficients, legdiff.Series(masked).to_numpy()


def on_a_grid(n: int, side: int, target: float) -> Iterator[Race]:
    coefficients, classical = cut(n)
    x = np.linspace(-1, 1, side)

    def dense() -> np.ndarray:
        d = legendre.legder(classical, 2)
        return legendre.legvander(x, len(d) - 1) @ d @ legendre.legvander(x, d.shape[1] - 1).T

    yield Race(
        f"the method, n = {n} on a {side} x {side} grid",
        lambda: legdiff.truncate(coefficients, (2, 0), n).grid(x, x),
        {"dense products in BLAS": dense},
        target,
    )


def at_points(n: int = 256, count: int = 100_000) -> Iterator[Race]:
    coefficients, classical = cut(n)
    x, y = RNG.uniform(-1, 1, (2, count))

    def dense() -> np.ndarray:
        d = legendre.legder(classical, 2)
        in_x, in_y = legendre.legvander(x, len(d) - 1), legendre.legvander(y, d.shape[1] - 1)
        return np.einsum("ji,ji->i", d.T @ in_x.T, in_y.T)

    race = Race(
        f"the method, n = {n} at {count:,} points",
        lambda: legdiff.truncate(coefficients, (2, 0), n)(x, y),
        {"dense products in BLAS": dense},
        5,
    )
    return with_and_without_fast(race)


def derivative(degree: int = 100_000) -> Iterator[Race]:
    series = legdiff.Series(RNG.standard_normal((degree + 1, 1)))
    coefficients, classical = series.coefficients, series.to_numpy()[:, 0]
    yield Race(
        f"derivative of degree {degree:,}",
        lambda: legdiff.Series(coefficients).derivative((2, 0)),
        {"NumPy legder": lambda: legendre.legder(classical, 2)},
        50,
        lambda found: found.to_numpy()[:, 0],
    )


def basis(degree: int = 1000, count: int = 10_000) -> Iterator[Race]:
    x = RNG.uniform(-1, 1, count)
    race = Race(
        f"`basis`, degree {degree:,} at {count:,} points",
        lambda: legdiff.basis(degree, x),
        {"NumPy legvander": lambda: legendre.legvander(x, degree)},
        1,
        lambda table: table / np.sqrt(np.arange(degree + 1) + 0.5),
    )
    return with_and_without_fast(race)


def gauss_rules() -> Iterator[Race]:
    def in_ducc0(n: int) -> tuple[np.ndarray, np.ndarray]:
        return np.cos(ducc0.misc.GL_thetas(n))[::-1], ducc0.misc.GL_weights(n, 1) / (2 * np.pi)

    compiled = {"ducc0": in_ducc0, "fastgl": fastgl.roots_legendre}
    for n, rules, target in [
        (1_000_000, compiled, 1),
        (10_000, compiled, 0.7),
        (1000, compiled, None),
        (20, compiled, None),
        (20, {"NumPy leggauss": legendre.leggauss}, 2),
    ]:
        peers = {name: partial(rule, n) for name, rule in rules.items()}
        yield Race(f"Gauss rule, n = {n:,}", partial(legdiff.gauss, n), peers, target)


def difference(ours: Any, theirs: Any) -> float:
    """The largest, relative to the largest value."""
    if isinstance(ours, tuple):
        return max(map(difference, ours, theirs))
    return float(np.abs(ours - theirs).max() / np.abs(theirs).max())


def row(race: Race) -> list[str]:
    """Run a race against its fastest peer, and stop everything if the two results differ."""
    race.ours()  # which may load Numba
    our_time, *times = best_times(race.ours, *race.peers.values())
    their_time, name = min(zip(times, race.peers, strict=True))
    (ours, our_memory), (theirs, their_memory) = map(peak_megabytes, (race.ours, race.peers[name]))
    gap = difference(race.comparable(ours), theirs)
    if not gap < 1e-10:
        sys.exit(f"{race.job}: legdiff and {name} differ by {gap:.1e}.")
    ratio = their_time / our_time
    target = f"{race.target:g}" + " (missed)" * (ratio < race.target) if race.target else ""
    memory = f"{our_memory:.1f} / {their_memory:.1f}"
    return [race.job, name, f"{float(f'{ratio:.2g}'):g}", target, memory, f"{gap:.0e}"]


def main() -> None:
    header = ["job", "peer", "times faster", "target", "peak MB, ours / peer's", "difference"]
    grids = on_a_grid(28, 101, 1), on_a_grid(1024, 1024, 3)
    print_table(header, map(row, chain(*grids, at_points(), derivative(), basis(), gauss_rules())))
    right = float(reference.gauss_node(10_000, 0)[1])
    for name, rule in (("legdiff", legdiff.gauss), ("SciPy", special.roots_legendre)):
        error = abs(rule(10_000)[1][0] - right) / right
        print(f"Relative error of the end weight at n = 10,000, {name}: {error:.1e}")


if __name__ == "__main__":
    main()
