"""Translate and prove on one region, or say into which cases it must first be cut."""

from collections.abc import Sequence
from typing import NamedTuple

from legdiff_verify.symbolic._conjecture import Conjecture
from legdiff_verify.symbolic._prover._algebra import Algebra
from legdiff_verify.symbolic._prover._goal import Goal, Step
from legdiff_verify.symbolic._prover._polynomial import by_inspection
from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import GENS, Ratio, StuckError
from legdiff_verify.symbolic._prover._scope import NeedsResidueError, NeedsSignError, Scope
from legdiff_verify.symbolic._prover._search import Search
from legdiff_verify.symbolic._prover._sums import merged
from legdiff_verify.symbolic._prover._text import region_text
from legdiff_verify.symbolic._prover._translate import MAX_RESIDUES, Translator
from legdiff_verify.symbolic._syntax import Node


class Translation(NamedTuple):
    """Expressions as ratios, with the proofs that they have a value throughout the region."""

    algebra: Algebra
    values: list[Ratio]
    steps: list[Step]


def prove_on(
    search: Search, conjecture: Conjecture, region: Region, depth: int
) -> Step | list[Region]:
    """A proof, or a partition of the region whose parts are to be proved instead.

    Raises `FalseGoalError` with a likely counterexample, or `StuckError`.
    """
    found = translate(search, [link.difference for link in conjecture.statement], region, depth)
    if isinstance(found, list):
        return found
    algebra, values, steps = found
    goals = [
        Goal.of(algebra, merged(algebra, value), link.op)
        for link, value in zip(conjecture.statement, values, strict=True)
    ]
    for goal in goals:
        # A shallow search comes first, or a deep dead end could hide a short proof.
        depths = [depth] if goal.is_algebraic or depth != 2 else [1, 2]
        if not (step := next(filter(None, (search.prove(goal, each) for each in depths)), None)):
            raise StuckError("no proof was found")
        steps.append(step)
    return Step(f"case {region_text(region)}", steps)


def translate(
    search: Search, nodes: Sequence[Node], region: Region, depth: int
) -> Translation | list[Region]:
    """The translation, or a partition of the region on whose parts it is to be tried again."""
    algebra, steps = Algebra(Scope(region)), []

    def require(inner: Algebra, value: Ratio, op: str, purpose: str) -> None:
        if by_inspection(search, Goal.of(inner, value, op), depth):
            return
        for part in inner.scope.flatten():
            goal = Goal.on(part, inner, value, op)
            if not by_inspection(search, goal, depth):
                step = search.prove(goal, depth)
                if step is None:
                    raise StuckError(f"it could not be shown that {purpose}")
                steps.append(Step(purpose, [step]))

    try:
        translator = Translator(algebra, region.values, require)
        return Translation(algebra, [translator.value(node) for node in nodes], steps)
    except NeedsSignError as need:
        return region.split(need.form)
    except NeedsResidueError as need:
        if need.modulus > MAX_RESIDUES:
            raise StuckError(f"it needs {need.modulus} cases of a remainder") from None
        images = (need.modulus * GENS[need.slot] + j for j in range(need.modulus))
        return [part for image in images for part in region.put(need.slot, image)]
