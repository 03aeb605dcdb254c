"""What a property is: inputs, and comparisons of computed numbers with the right ones."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from hypothesis.strategies import SearchStrategy
from numpy.typing import ArrayLike

EPS = float(np.finfo(float).eps)

Case: TypeAlias = Mapping[str, Any]
"""Arguments by name. The `repr` of each is Python that makes it again."""


SWEPT = 128
"""Formulas and tables typed by hand fail at single degrees, so every one up to this is tried."""


class TargetError(Exception):
    """The user's function gave nothing to compare. The message is a sentence about it."""


class CrashError(TargetError):
    """It ended its process."""


class HangError(TargetError):
    """It ran out of time."""


@dataclass(frozen=True)
class Closeness:
    """The assertion that |got - expected| <= rtol * scale in every entry."""

    what: str
    got: ArrayLike
    expected: ArrayLike
    scale: ArrayLike
    rtol: ArrayLike
    hint: str = ""
    """A sentence on the likely cause, if it fails."""


@dataclass(frozen=True)
class Sweep:
    """The `cases` of each degree or size in a range."""

    variable: str
    sizes: range
    cases: Callable[[int], Iterable[Case]]

    def size_of(self, case: Case) -> int:
        """The argument that is swept, or the degree of the coefficients c."""
        if self.variable in case:
            return int(case[self.variable])
        return len(case["c"]) - 1


Compare: TypeAlias = Callable[..., Iterable[Closeness]]


@dataclass(frozen=True)
class Property:
    """`compare(**case)` must hold in the sweep, in every case drawn, and at every landmark.

    Landmarks are the cases known to break code, smallest first. They are always tried, so that
    finding a classic fault does not depend on the seed.
    """

    name: str
    says: str
    compare: Compare
    cases: SearchStrategy[Case]
    landmarks: Sequence[Case] = ()
    sweep: Sweep | None = None
    own: bool = False
    """Whether it tests legdiff, whose exceptions are then failures of the property."""


def holds_for(
    cases: SearchStrategy[Case], *landmarks: Case, sweep: Sweep | None = None
) -> Callable[[Compare], Property]:
    """Make a property of a function, which gives it its name and, in its docstring, its words."""

    def make(compare: Compare) -> Property:
        says = (inspect.getdoc(compare) or "").partition("\n")[0]
        name = compare.__name__.replace("_", "-")
        return Property(name, says, compare, cases, landmarks, sweep, own=True)

    return make


def padded(
    what: str, got: ArrayLike, expected: ArrayLike, scale: ArrayLike, rtol: float
) -> Closeness:
    """A comparison of coefficient arrays, which may differ by trailing zeros."""
    shape = np.max([np.shape(array) for array in (got, expected, scale)], axis=0)

    def filled(array: ArrayLike) -> ArrayLike:
        gaps: list[int] = (shape - np.shape(array)).tolist()
        return np.pad(np.asarray(array), [(0, gap) for gap in gaps]) if any(gaps) else array

    return Closeness(what, filled(got), filled(expected), filled(scale), rtol)


def summing(length: int, passes: int) -> float:
    """What running sums of this length can lose, relative to their terms' magnitudes."""
    return EPS * (length + 4) * max(passes, 1)
