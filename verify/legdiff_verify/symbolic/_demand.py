"""What each point of the range demands of an unknown constant."""

import itertools
from collections.abc import Mapping
from typing import TypeAlias

from legdiff_verify.symbolic import _surds as surds
from legdiff_verify.symbolic._constant import Unknown
from legdiff_verify.symbolic._decide import sample
from legdiff_verify.symbolic._evaluate import MAX_TERMS, UndefinedError, evaluate
from legdiff_verify.symbolic._prover._range import regions_of
from legdiff_verify.symbolic._prover._ring import linear_parts
from legdiff_verify.symbolic._prover._search import Search
from legdiff_verify.symbolic._syntax import Unary

Place: TypeAlias = Mapping[str, int]

_CLIMBING_TERMS = 150
_MAX_STRIDES = 3000
_HORIZON = 2**64


class Demand:
    """The statement as `factor` * x >= `need`, where x is the constant times its direction."""

    def __init__(self, unknown: Unknown) -> None:
        self.unknown, self.conjecture = unknown, unknown.with_zero
        self.regions = regions_of(self.conjecture)
        self.need, self.factor = unknown.need, unknown.factor
        self.samples: list[Place] = [
            region.at(p) for region in self.regions for p in sample(region, 1)
        ]

    def orient(self) -> bool:
        """Choose the direction, or answer False if the factor vanishes at every sample."""
        if not any(self.at(place) is not None for place in self.samples):
            self.unknown.direction, self.factor = -self.unknown.direction, Unary("-", self.factor)
        return any(self.at(place) is not None for place in self.samples)

    def exactly(self, place: Place, terms: int = MAX_TERMS) -> surds.Exact | None:
        """The least x that the point allows, or None if it sets no lower bound."""
        try:
            factor = evaluate(self.factor, place, terms=terms)
            if surds.sign(factor) <= 0:
                return None
            return evaluate(self.need, place, terms=terms) * surds.inverse(factor)
        except UndefinedError:
            return None

    def at(self, place: Place) -> surds.Exact | None:
        """The same, or None if it is too costly for a search."""
        try:
            return self.exactly(place, _CLIMBING_TERMS)
        except surds.TooCostlyError:
            return None

    def highest(self, search: Search) -> Place:
        """The sample with the greatest demand, and among equals the first."""
        best, height = self.samples[0], None
        for place in self.samples:
            search.tick()
            value = self.at(place)
            if value is not None and (height is None or surds.sign(value - height) > 0):
                best, height = place, value
        return best

    def climb(self, search: Search, place: Place) -> tuple[Place, bool]:
        """Go uphill with doubling strides. The flag says that no summit was in sight."""
        height, stride, steps = self.exactly(place), 2, self._steps()
        horizon = _HORIZON * (1 + max(map(abs, place.values()), default=0))
        for _ in range(_MAX_STRIDES):
            for step in steps:
                search.tick()
                there = {
                    name: x + stride * d for (name, x), d in zip(place.items(), step, strict=True)
                }
                try:
                    value = (
                        self.exactly(there, _CLIMBING_TERMS)
                        if self.conjecture.contains(there)
                        else None
                    )
                except surds.TooCostlyError:
                    return place, True
                if value is not None and surds.sign(value - height) > 0:
                    place, height, stride = there, value, 4 * stride
                    break
            else:
                stride //= 2
            if not stride:
                return place, False
            if stride > horizon:
                break
        return place, True

    def _steps(self) -> list[tuple[int, ...]]:
        """The edges of the regions, and their sums and differences, in the user's variables."""
        edges = {
            tuple(int(linear_parts(value)[0].get(slot, 0)) for value in region.values.values())
            for region in self.regions
            for slot in region.free
        }
        edges |= {tuple(-x for x in edge) for edge in edges}
        pairs = itertools.combinations(edges, 2)
        sums = {tuple(x + y for x, y in zip(a, b, strict=True)) for a, b in pairs}
        return sorted(edges) + sorted(step for step in sums - edges if any(step))
