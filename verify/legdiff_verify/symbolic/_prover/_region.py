"""Sets of integer points, written in parameters that run over 0, 1, 2, ...

In such parameters a polynomial without negative coefficients is plainly not negative. So linear
conditions are absorbed by changes of variable (Elliott's reduction) wherever that is cheap.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from flint import fmpq

from legdiff_verify.symbolic._prover._ring import (
    GENS,
    ONE,
    ZERO,
    Point,
    Poly,
    Substitution,
    at_slots,
    linear_parts,
    primitive,
    substitute,
    used,
)
from legdiff_verify.symbolic._prover._solver import integer_point

_SMALL = 8  # Conditions with larger numbers would need too many cases, and stay as limits.
_MAX_MOVES = 24


@dataclass(frozen=True)
class Region:
    """The variables take `values`, where the `free` slots are integers >= 0 and `limits` >= 0.

    `images` writes the slots of the region that this one was cut from in the slots of this one.
    """

    values: Mapping[str, Poly]
    free: tuple[int, ...]
    limits: tuple[Poly, ...] = ()
    images: Substitution = field(default_factory=dict)

    @classmethod
    def cover(cls, names: Sequence[str], forms: Sequence[Poly]) -> list[Region]:
        """Regions that partition the points where all forms are >= 0. Slot i is names[i]."""
        region = cls(dict(zip(names, GENS, strict=False)), tuple(range(len(names))), tuple(forms))
        unsigned = set(region.free)
        while choices := [
            (len(unsigned.intersection(used(form))), -weight, slot, number)
            for number, form in enumerate(map(_tighten, region.limits))
            for slot, weight in linear_parts(form)[0].items()
            if slot in unsigned and abs(weight) == 1
        ]:
            _, opposite, slot, number = min(choices)
            form = _tighten(region.limits[number])  # The form itself becomes the parameter.
            region = region._put(slot, GENS[slot] - opposite * (GENS[slot] - form))
            unsigned.remove(slot)
        regions = [region]
        for slot in sorted(unsigned):
            regions = [r._put(slot, t) for r in regions for t in (GENS[slot], -1 - GENS[slot])]
        return [part for region in regions for part in region.where()]

    def where(self, *forms: Poly) -> list[Region]:
        """A partition of the points at which the forms, too, are >= 0."""
        return list(replace(self, limits=self.limits + forms, images={})._settle(_MAX_MOVES))

    def split(self, form: Poly) -> list[Region]:
        """A partition into parts where the form is negative, then parts where it is not."""
        return self.where(-primitive(form) - 1) + self.where(form)

    def put(self, slot: int, image: Poly | int) -> list[Region]:
        """The points where the slot has this form, which must have no negative coefficient."""
        return list(replace(self, images={})._put(slot, ZERO + image)._settle(_MAX_MOVES))

    def holds(self, form: Poly) -> bool:
        """Whether the linear form is >= 0 at every point."""
        if all(weight >= 0 for weight in form.coeffs()):
            return True
        beyond = (*self.limits, -primitive(form) - 1)
        return bool(self.limits) and integer_point(self.free, beyond) is None

    def bound(self, slot: int) -> int | None:
        """A number that the slot never exceeds, if a single limit shows one."""
        bounds = [
            int((constant / -weights[slot]).floor())
            for weights, constant in map(linear_parts, self.limits)
            if slot in weights and max(weights.values()) < 0
        ]
        return min(bounds, default=None)

    @property
    def size(self) -> int | float:
        """At least the number of points."""
        bounds = [bound + 1 for slot in self.free if (bound := self.bound(slot)) is not None]
        return math.prod(bounds) if len(bounds) == len(self.free) else math.inf

    def points(self, reach: int | None = None) -> Iterator[Point]:
        """The points whose slots are all below `reach`; without it, all of a bounded region."""
        sides = []
        for slot in self.free:
            bound = self.bound(slot)
            sides.append(min(n for n in (reach, None if bound is None else bound + 1) if n))
        grid = itertools.product(*map(range, sides))
        return filter(self.contains, (dict(zip(self.free, at, strict=True)) for at in grid))

    def rays(self, distance: int) -> Iterator[Point]:
        """Points this far out along each axis and the diagonal, or as far as the region goes."""
        ends = {slot: min(distance, self.bound(slot) or distance) for slot in self.free}
        axes = [dict.fromkeys(self.free, 0) | {slot: end} for slot, end in ends.items()]
        return filter(self.contains, [*axes, ends] if len(axes) > 1 else axes)

    def some_point(self) -> Point:
        origin = dict.fromkeys(self.free, 0)
        return origin if self.contains(origin) else integer_point(self.free, self.limits) or origin

    def contains(self, point: Point) -> bool:
        return all(value >= 0 for value in point.values()) and all(
            at_slots(limit, point).leading_coefficient() >= 0 for limit in self.limits
        )

    def at(self, point: Point) -> dict[str, int]:
        """The variables' values at a point."""
        return {
            name: int(at_slots(value, point).leading_coefficient())
            for name, value in self.values.items()
        }

    def _put(self, slot: int, image: Poly) -> Region:
        move = {slot: image}
        return Region(
            {name: substitute(value, move) for name, value in self.values.items()},
            tuple(free for free in self.free if free != slot or slot in used(image)),
            tuple(substitute(limit, move) for limit in self.limits),
            move | {old: substitute(new, move) for old, new in self.images.items()},
        )

    def _settle(self, moves_left: int) -> Iterator[Region]:
        limits: list[Poly] = []
        for limit in map(_tighten, self.limits):
            weights, constant = linear_parts(limit)
            if constant < 0 and all(weight < 0 for weight in weights.values()):
                return
            if min([constant, *weights.values()]) < 0 and limit not in limits:
                limits.append(limit)
        region = replace(self, limits=tuple(limits))
        options = [moves for moves in map(_moves, limits) if moves]
        if options and moves_left:
            for slot, image in min(options, key=len):
                yield from region._put(slot, image)._settle(moves_left - 1)
        elif (
            region.contains(dict.fromkeys(self.free, 0))
            or integer_point(self.free, limits) is not None
        ):
            yield region


def _moves(limit: Poly) -> list[tuple[int, Poly]]:
    """Substitutions that together reach each point once, and bring the limit nearer to true."""
    weights, constant = linear_parts(limit)
    up, down = max(weights, key=weights.__getitem__), min(weights, key=weights.__getitem__)
    if weights[up] < 0:
        return [(down, ZERO)] if -weights[down] > constant else []
    if weights[up] == 1 and constant <= 0 and sum(weight > 0 for weight in weights.values()) == 1:
        return [(up, 2 * GENS[up] - limit)]
    if weights[down] > 0:
        return [(up, ZERO), (up, GENS[up] + 1)] if -constant <= _SMALL else []
    if max(weights[up], -weights[down]) <= _SMALL:
        both = GENS[up] + GENS[down]
        return [(up, both), (down, both + 1)]
    return []


def _tighten(form: Poly) -> Poly:
    """The form with coprime integer weights that is >= 0 at the same integer points."""
    constant = linear_parts(form)[1]
    if form.is_constant():
        return ONE if constant >= 0 else -ONE
    slope = primitive(form - constant)
    scale = slope.leading_coefficient() / form.leading_coefficient()
    return slope + fmpq((constant * scale).floor())
