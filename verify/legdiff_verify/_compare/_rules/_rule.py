"""A rule by name: its nodes as floats, to recognise it by, and its reference values."""

import contextlib
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from legdiff_verify import reference
from legdiff_verify._compare._request import STANDARD, Interval
from legdiff_verify._errors import RefusalError

Floats: TypeAlias = NDArray[np.float64]
Pair: TypeAlias = tuple[reference.Value, reference.Value]

FAMILIES = {"gauss": "Gauss", "lobatto": "Lobatto", "radau": "Radau", "radau-right": "right Radau"}
UNIT: Interval = ("0", "1")
MAX_NODES = 1_000_000
ACCURATE_UP_TO = 128
"""The floats of a larger rule are asymptotic: good to a fiftieth of the distance between nodes."""

_ENDS = {"gauss": (0, 0), "lobatto": (1, 1), "radau": (1, 0), "radau-right": (0, 1)}
_WHOLE: dict[str, Callable[..., reference.Rule]] = {
    "gauss": reference.gauss,
    "lobatto": reference.lobatto,
    "radau": reference.radau,
    "radau-right": partial(reference.radau, end="right"),
}
_SINGLE: dict[str, Callable[..., Pair]] = {
    "gauss": reference.gauss_node,
    "lobatto": reference.lobatto_node,
    "radau": reference.radau_node,
    "radau-right": partial(reference.radau_node, end="right"),
}


def families(name: str | None) -> list[str]:
    """Those that a name such as Gauss-Lobatto, GLL or radau may mean; all for None."""
    if name is None:
        return list(FAMILIES)
    words = set(re.findall(r"[a-z]+", name.lower()))
    if words & {"lobatto", "gll", "lgl"}:
        return ["lobatto"]
    if words & {"radau", "lgr"}:
        return [
            each for each, end in (("radau", "right"), ("radau-right", "left")) if end not in words
        ]
    return ["gauss"] if words and words <= {"gauss", "legendre", "gl", "lg"} else []


@dataclass(frozen=True)
class Rule:
    family: str
    n: int
    interval: Interval = STANDARD
    weight_sum: str | None = None
    """What the weights add up to, if not the interval's length."""

    @property
    def exists(self) -> bool:
        return max(1, sum(_ENDS[self.family])) <= self.n <= MAX_NODES

    @property
    def symmetric(self) -> bool:
        return not self.family.startswith("radau")

    @property
    def name(self) -> str:
        return f"the {self.n}-point {FAMILIES[self.family]} rule"

    @property
    def length(self) -> float:
        a, b = float_ends(self.interval)
        return b - a

    def floats(self) -> tuple[Floats, Floats]:
        """The nodes, ascending, and the weights."""
        nodes, weights = (_by_eigenvalues if self.n <= ACCURATE_UP_TO else _asymptotic)(
            self.family, self.n
        )
        a, b = float_ends(self.interval)
        total = b - a if self.weight_sum is None else float_ends(("0", self.weight_sum))[1]
        return (a + b) / 2 + (b - a) / 2 * nodes, total / 2 * weights

    def references(self, places: Collection[int], digits: int) -> dict[int, Pair]:
        found = self._look_up(places, digits, self.interval)
        if self.weight_sum is None:
            return found
        scaled = self._look_up(places, digits, ("0", self.weight_sum))
        return {place: (found[place][0], scaled[place][1]) for place in places}

    def _look_up(self, places: Collection[int], digits: int, interval: Interval) -> dict[int, Pair]:
        if len(places) == self.n:
            with contextlib.suppress(RefusalError):  # It is too large to be had at once.
                rule = _WHOLE[self.family](self.n, digits=digits, interval=interval)
                return dict(enumerate(zip(*rule, strict=True)))
        single = _SINGLE[self.family]
        return {place: single(self.n, place, digits=digits, interval=interval) for place in places}


@lru_cache(maxsize=256)
def float_ends(interval: Interval) -> tuple[float, float]:
    """The reference checks the interval, and works out ends such as 2*pi."""
    a, b = map(float, reference.lobatto(2, digits=20, interval=interval).nodes)
    if not 1e-100 < b - a < 1e100:
        raise RefusalError(
            f"The interval from {interval[0]} to {interval[1]} is too short or long."
        )
    return a, b


@cache
def _by_eigenvalues(family: str, n: int) -> tuple[Floats, Floats]:
    """Golub and Welsch's method, with the last row changed to put a node at each fixed end."""
    left, right = _ENDS[family]
    k = np.arange(1, n)
    jacobi = np.diag(k / np.sqrt(4.0 * k * k - 1), -1)
    if left and right:
        jacobi[-1, -2] = np.sqrt((n - 1) / (2 * n - 3))
    else:
        jacobi[-1, -1] = (right - left) * n / (2 * n - 1)
    nodes, vectors = np.linalg.eigh(jacobi)
    return nodes, 2 * vectors[0] ** 2


@lru_cache(maxsize=8)
def _asymptotic(family: str, n: int) -> tuple[Floats, Floats]:
    """The inner nodes are the zeros of a Jacobi polynomial, here by Gatteschi and Pittaluga."""
    left, right = _ENDS[family]
    rho = n + (1 - left - right) / 2
    phi = (np.arange(n - left - right, 0, -1) + right / 2 - 0.25) * np.pi / rho
    tangent = np.tan(phi / 2)
    theta = phi + ((0.25 - right) / tangent - (0.25 - left) * tangent) / (4 * rho**2)
    end = 2 / (n * (n - left * right))
    return (
        np.concatenate([[-1.0] * left, np.cos(theta), [1.0] * right]),
        np.concatenate([[end] * left, np.pi / rho * np.sin(theta), [end] * right]),
    )
