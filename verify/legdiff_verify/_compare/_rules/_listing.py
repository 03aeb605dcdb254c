"""Some nodes and weights as a user lists them, and how well they fit a rule."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from legdiff_verify._compare._literals import Literal
from legdiff_verify._compare._rules._rule import ACCURATE_UP_TO, Floats, Rule


class Point(NamedTuple):
    """None is for a part that the listing does not have at all."""

    node: Literal | None
    weight: Literal | None
    row: Hashable = None
    number: int | None = None
    """What the table calls it, counted in some way."""

    @property
    def literals(self) -> list[Literal]:
        return [each for each in (self.node, self.weight) if each is not None]

    @property
    def line(self) -> int:
        return self.literals[0].line


class Column(NamedTuple):
    values: Floats
    units: Floats

    @classmethod
    def of(cls, literals: Sequence[Literal | None]) -> "Column | None":
        given = [each for each in literals if each is not None]
        if not given:
            return None
        values = np.array([float(each) for each in given])
        # A whole number is meant exactly, and must not fit everything within one of it.
        units = [
            0 if x.is_integer() and each.printed <= 2 else float(each.unit)
            for x, each in zip(values, given, strict=True)
        ]
        return cls(np.where(abs(values) < 1e150, values, np.nan), np.array(units))


class Listing:
    """The points of one rule. A node with ± stands for two."""

    def __init__(self, points: Sequence[Point]) -> None:
        self.points: list[Point] = []
        for point in points:
            if point.node is not None and point.node.both_signs and point.node.value:
                self.points.append(point._replace(node=-point.node))
            self.points.append(point)
        self.nodes = Column.of([point.node for point in self.points])
        self.weights = Column.of([point.weight for point in self.points])

    def __len__(self) -> int:
        return len(self.points)


@dataclass(frozen=True)
class Fit:
    """A listing beside a rule, roughly: near enough to tell what each point is meant to be."""

    listing: Listing
    rule: Rule
    sized: bool = False
    """Whether the listing states the rule's size, and so may be of a few nodes only."""

    @cached_property
    def _floats(self) -> tuple[Floats, Floats]:
        return self.rule.floats()

    @cached_property
    def places(self) -> NDArray[np.intp]:
        """The nearest node of each point, counted from 0; without nodes, the nearest weight."""
        (nodes, weights), listing, n = self._floats, self.listing, self.rule.n
        if listing.nodes is not None:
            return _nearest(nodes, listing.nodes.values)
        assert listing.weights is not None
        order = np.arange(n // 2 if self.rule.symmetric else 0, n)
        order = order[np.argsort(weights[order])]
        places = order[_nearest(weights[order], listing.weights.values)]
        if self.rule.symmetric and len(listing) >= min(n, (3 * n + 3) // 4):
            first = np.unique(places, return_index=True)[1]
            places[first] = n - 1 - places[first]
        return places

    def errors(self, places: NDArray[np.intp]) -> Floats:
        """Of each column and point, over the error that still fits. NaN fits nothing."""
        nodes, weights = (each[places] for each in self._floats)
        gaps = weights * self.rule.length / self._total
        share = 1e-3 if self.rule.n <= ACCURATE_UP_TO else 2e-2
        columns = ((self.listing.nodes, nodes, gaps), (self.listing.weights, weights, weights))
        errors = [
            abs(column.values - true) / (column.units + share * size)
            for column, true, size in columns
            if column is not None
        ]
        return np.fmin(errors, 10)

    @cached_property
    def _total(self) -> float:
        return float(self._floats[1].sum())

    @cached_property
    def quality(self) -> Floats:
        """Of each point, the share of its numbers that fit its nearest place."""
        return np.asarray(np.mean(self.errors(self.places) <= 1, axis=0))

    @cached_property
    def wanted(self) -> range:
        """The places that it sets out to list: all, or one half of a symmetric rule."""
        n, count = self.rule.n, len(self.listing)
        upper, lower = range(n // 2, n), range((n + 1) // 2)
        sure = self.places[self.quality == self.quality.max()]
        sides = np.sign(2 * sure - (n - 1))
        # A half with a sign flipped has both sides, but no node with its mirror image.
        unmirrored = len(set(np.minimum(sure, n - 1 - sure))) == len(sure) and count == len(upper)
        if self.rule.symmetric and count < n and (sides.min() * sides.max() >= 0 or unmirrored):
            return upper if sides.sum() >= 0 else lower
        return range(n)

    @cached_property
    def size(self) -> int:
        return len(self.listing) if self.sized else max(len(self.listing), len(self.wanted))

    @cached_property
    def score(self) -> float:
        """The places that are filled, less the points and places that are left over."""
        best = np.zeros(self.rule.n)
        np.maximum.at(best, self.places, self.quality)
        return float(2 * best.sum() - self.size)

    @property
    def decisive(self) -> bool:
        """Whether no other rule could fit better: all of it fits, or all but one of many nodes."""
        nodes = self.listing.nodes
        if (
            nodes is not None
            and self.score >= max(self.size - 2, 3)
            and np.median(nodes.units) < 1e-4
        ):
            return self.rule.n <= ACCURATE_UP_TO or len(self.listing) > 20
        return self.score == self.size and self.rule.n <= ACCURATE_UP_TO

    @property
    def rank(self) -> tuple[float, float]:
        return self.score, -float(self.errors(self.places).sum())


def _nearest(ascending: Floats, values: Floats) -> NDArray[np.intp]:
    return np.searchsorted((ascending[1:] + ascending[:-1]) / 2, values)
