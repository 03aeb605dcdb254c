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


class MalformedError(Exception):
    """What came back is not of the kind or shape that was asked for."""


@dataclass(frozen=True)
class Closeness:
    """The assertion that |got - expected| <= rtol * scale in every entry."""

    what: str
    got: ArrayLike
    expected: ArrayLike
    scale: ArrayLike
    rtol: ArrayLike


Compare: TypeAlias = Callable[..., Iterable[Closeness]]


@dataclass(frozen=True)
class Property:
    """`compare(**case)` must hold for every case that is drawn, and for every landmark.

    Landmarks are the cases known to break code, smallest first. They are always tried, so that
    finding a classic fault does not depend on the seed.
    """

    name: str
    says: str
    compare: Compare
    cases: SearchStrategy[Case]
    landmarks: Sequence[Case] = ()


def holds_for(cases: SearchStrategy[Case], *landmarks: Case) -> Callable[[Compare], Property]:
    """Make a property of a function, which gives it its name and, in its docstring, its words."""

    def make(compare: Compare) -> Property:
        says = (inspect.getdoc(compare) or "").partition("\n")[0]
        return Property(compare.__name__.replace("_", "-"), says, compare, cases, landmarks)

    return make


def padded(
    what: str, got: ArrayLike, expected: ArrayLike, scale: ArrayLike, rtol: float
) -> Closeness:
    """A comparison of coefficient arrays, which may differ by trailing zeros."""
    shape = np.max([np.shape(array) for array in (got, expected, scale)], axis=0)

    def filled(array: ArrayLike) -> ArrayLike:
        gaps: list[int] = (shape - np.shape(array)).tolist()
        return np.pad(np.asarray(array), [(0, gap) for gap in gaps])

    return Closeness(what, filled(got), filled(expected), filled(scale), rtol)


def summing(length: int, passes: int) -> float:
    """What running sums of this length can lose, relative to their terms' magnitudes."""
    return EPS * (length + 4) * max(passes, 1)
