"""Strategies that aim at what breaks code: ends, high degrees, edges, wide magnitudes."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from hypothesis import strategies as st

from legdiff.internal import SQUARE, Array, Domain, Interval, Order
from legdiff_verify.properties._property import Case

# As floats these are exact, or put no index near the cross's edge for n < 1024.
FLOAT_GAMMAS = (1.0, 2.0, 1.5, 3.0, 2.5, 1.25, 1.75, 1.1, 2.7)
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Coefficients:
    """A recipe for an array, so that even a large one prints as a short line of Python.

    The entries are ones, or normal draws if there is a seed. Their size starts at 10^`exponent`
    and moves by `decades` from the first entry to the last.
    """

    shape: tuple[int, ...]
    seed: int | None = None
    decades: int = 0
    exponent: int = 0

    def array(self) -> Array:
        """A new array."""
        if self.seed is None:
            entries = np.ones(self.shape)
        else:
            entries = np.random.default_rng(self.seed).standard_normal(self.shape)
        sizes = np.logspace(self.exponent, self.exponent + self.decades, entries.size)
        return entries * sizes.reshape(self.shape)

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        shape = self.shape[0] if len(self.shape) == 1 else self.shape
        text = f"np.ones({shape})"
        if self.seed is not None:
            text = f"np.random.default_rng({self.seed}).standard_normal({shape})"
        if self.decades or self.exponent:
            ends = f"{self.exponent}, {self.exponent + self.decades}"
            text += f" * np.logspace({ends}, {math.prod(self.shape)}).reshape({shape})"
        return text


def cases(**strategies: st.SearchStrategy[Any]) -> st.SearchStrategy[Case]:
    """Independent arguments, by name and in this order."""
    return st.tuples(*strategies.values()).map(lambda v: dict(zip(strategies, v, strict=True)))


def degrees(most: int, least: int = 0) -> st.SearchStrategy[int]:
    """Integers that are as often near the top of the range as near its bottom."""
    return st.integers(least, most) | st.integers(0, most - least).map(lambda gap: most - gap)


def points() -> st.SearchStrategy[float]:
    """Points of [-1, 1]: plain ones, the ends, and those a few bits from an end or from 0."""
    powers = st.floats(1, 53).map(lambda bits: 2.0**-bits)
    sizes = st.one_of(
        st.sampled_from([0.0, 1.0, 0.5]),
        st.integers(0, 1000).map(lambda thousandths: thousandths / 1000),
        powers.map(lambda gap: 1 - gap),
        powers,
    )
    return st.builds(math.copysign, sizes, st.sampled_from([1, -1]))


def points_of_degree(k: int) -> list[float]:
    """Eight fixed points, and four that move with k.

    Over a sweep those fill [-1, 1] evenly, and come ever closer to each end and to 0, so that a
    branch for one region of x cannot hide between the points.
    """
    fixed = [0.0, 1.0, -1.0, 0.3, -0.8, 0.9999, -(1 - 2.0**-30), 1e-9]
    sign, gap = (-1) ** (k // 53), 2.0 ** -(1 + k % 53)
    spread = [round(2 * (step * _GOLDEN % 1) - 1, 4) for step in (2 * k + 1, 2 * k + 2)]
    return [*fixed, sign * (1 - gap), sign * gap, *spread]


def placed(t: float, interval: Interval) -> float:
    """The point of the interval that a point of [-1, 1] stands for. The ends are exact."""
    low, high = interval
    if abs(t) == 1:
        return high if t > 0 else low
    return min(max((low + high) / 2 + (high - low) / 2 * t, low), high)


def point_lists() -> st.SearchStrategy[list[float]]:
    """A few points, or enough to be taken as a vector."""
    return st.lists(points(), min_size=1, max_size=4) | st.lists(points(), min_size=30, max_size=40)


def coefficients(*shape: int) -> st.SearchStrategy[Coefficients]:
    """Flat, decaying or growing coefficients, of any overall size."""
    return st.builds(
        Coefficients,
        st.just(shape),
        st.none() | st.integers(0, 999),
        st.just(0) | st.integers(-40, 40),
        st.just(0) | st.integers(-100, 100),
    )


def vectors(most: int) -> st.SearchStrategy[Coefficients | list[float]]:
    """Long series by recipe, and short ones with zeros and sizes mixed at will."""
    entries = st.builds(
        lambda digits, exponent: float(f"{digits}e{exponent}"),
        st.integers(-999, 999),
        st.just(0) | st.integers(-60, 60),
    )
    short = st.lists(entries, min_size=1, max_size=min(most, 12))
    return short | degrees(most, 1).flatmap(coefficients)


def matrices(most: int) -> st.SearchStrategy[Coefficients]:
    """Coefficient matrices with up to this many rows and columns."""
    return st.tuples(degrees(most, 1), degrees(most, 1)).flatmap(lambda s: coefficients(*s))


def orders(most: int = 4) -> st.SearchStrategy[Order]:
    """(a, 0), (0, b) and mixed orders."""
    return st.tuples(st.integers(0, most), st.integers(0, most))


def domains() -> st.SearchStrategy[Domain]:
    """The square, and rectangles that are tiny, huge or far from 0."""
    intervals = st.sampled_from(
        [(-1.0, 1.0), (0.0, 4.0), (-3.0, 3.0), (0.1, 0.7), (0.0, 1e-6), (1e9, 1e9 + 5), (-1e5, 7.0)]
    )
    return st.just(SQUARE) | st.tuples(intervals, intervals)


def gammas() -> st.SearchStrategy[Fraction]:
    """Shapes of the cross, fractional ones most of all."""
    return st.fractions(1, 4, max_denominator=4) | st.fractions(1, 3, max_denominator=40)


@st.composite
def sizes(draw: st.DrawFn, gamma: Fraction, least: int, most: int) -> int:
    """Values of n, most of which put an index on the cross's edge or one step outside it."""
    p, q = gamma.as_integer_ratio()
    # j = base^q has j^gamma = base^p.
    edges = [base**p for base in range(2, 11) if base**p <= most and base**q <= most]
    if not edges or draw(st.integers(0, 2)) == 0:
        return draw(st.integers(least, most))
    power = draw(st.sampled_from(edges))
    return max(least, power * draw(st.integers(1, most // power)) - draw(st.integers(0, 1)))


@st.composite
def crosses(draw: st.DrawFn, most: int) -> Case:
    """n, gamma and an order for which the cross is not empty."""
    (a, b), gamma = draw(orders(3)), draw(gammas())
    least = math.ceil(a * b ** float(gamma)) + 1 if a and b else max(a, b, 1)
    return {"order": (a, b), "n": draw(sizes(gamma, least, max(least, most))), "gamma": gamma}


@st.composite
def truncations(draw: st.DrawFn, most: int) -> Case:
    """A cross, and coefficients that cover it."""
    cross = draw(crosses(most))
    return {"c": draw(coefficients(cross["n"] + 2, cross["n"] + 2)), **cross}
