"""Where a subexpression is read: a region, and the index ranges of the sums around it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import (
    GENS,
    SLOTS,
    Poly,
    Substitution,
    linear_parts,
    primitive,
    substitute,
    used,
)


class Index(NamedTuple):
    """A slot that runs from one linear form to another."""

    slot: int
    first: Poly
    last: Poly


class NeedsSignError(Exception):
    """The answer differs between the points where `form` is negative and the others."""

    def __init__(self, form: Poly) -> None:
        self.form = form


class NeedsResidueError(Exception):
    """The answer depends on the slot's remainder on division by `modulus`."""

    def __init__(self, slot: int, modulus: int) -> None:
        self.slot, self.modulus = slot, modulus


@dataclass(frozen=True)
class Scope:
    """Questions that have no single answer here raise, and whoever owns the slot makes cases."""

    region: Region
    indices: tuple[Index, ...] = ()

    def inside(self, first: Poly, last: Poly) -> Scope:
        """The scope of a summand."""
        taken = {*self.region.free, *(index.slot for index in self.indices)}
        slot = min(set(range(SLOTS)) - taken)
        return replace(self, indices=(*self.indices, Index(slot, first, last)))

    def holds(self, form: Poly, *, strict: bool = False) -> bool:
        """Whether the linear form is >= 0, or > 0, throughout."""
        form = primitive(form) - 1 if strict else form
        for slot, first, last in reversed(self.indices):
            rises = linear_parts(form)[0].get(slot, 0) > 0
            form = substitute(form, {slot: first if rises else last})
        return self.region.holds(form)

    def is_nonnegative(self, form: Poly) -> bool:
        """True if the linear form is >= 0 throughout, and False if it is negative throughout."""
        if self.holds(form):
            return True
        if self.holds(-form, strict=True):
            return False
        raise NeedsSignError(primitive(form))

    def from_first(self) -> Substitution:
        """Each index as its first value plus its slot, so that all slots are >= 0."""
        images: dict[int, Poly] = {}
        for slot, first, _ in self.indices:
            images[slot] = substitute(first, images) + GENS[slot]
        return images

    def flatten(self) -> list[Region]:
        """The scope as regions, in which the indices are parameters like the others."""
        shift = self.from_first()
        whole = replace(self.region, free=(*self.region.free, *shift))
        forms = (substitute(last - GENS[slot], shift) for slot, _, last in self.indices)
        return [
            replace(
                part,
                images={**part.images}
                | {slot: substitute(image, part.images) for slot, image in shift.items()},
            )
            for part in whole.where(*forms)
        ]


def floor(form: Poly) -> Poly:
    """The floor of a linear form, which is linear once each slot's weight is an integer."""
    weights, constant = linear_parts(form)
    for slot in reversed(used(form)):
        if weights[slot].q != 1:
            raise NeedsResidueError(slot, int(weights[slot].q))
    return form - constant + constant.floor()
