"""What is to be proved, and the proof that comes back."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeAlias

from legdiff_verify.symbolic._prover._algebra import Algebra, Factorial, Power, Root
from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import (
    SLOTS,
    Point,
    Poly,
    Ratio,
    monomial,
    primitive,
    used,
)
from legdiff_verify.symbolic._prover._scope import Scope
from legdiff_verify.symbolic._vocabulary import SIGNS


@dataclass(frozen=True)
class Goal:
    """The claim "poly op 0" at every point of a region. The op is one of >=, >, == and !=."""

    algebra: Algebra
    poly: Poly
    op: str

    @classmethod
    def of(cls, algebra: Algebra, value: Ratio, op: str) -> Goal:
        """The goal equivalent to "value op 0", for any of the six relations."""
        poly = -value.num if op[0] == "<" else value.num
        op = op.replace("<", ">")
        if op[0] == ">":
            content, factors = value.den.factor()
            poly *= content
            for factor, times in factors:
                poly *= (algebra.sign(factor) or factor) ** (times % 2)
        return cls(algebra, poly, op).about(poly)

    @classmethod
    def on(cls, region: Region, algebra: Algebra, value: Ratio, op: str) -> Goal:
        """The same on a region that was cut from the algebra's scope."""
        fresh = Algebra(Scope(region))
        return cls.of(fresh, fresh.adopt(value, algebra, region.images), op)

    def within(self, region: Region) -> Goal:
        return Goal.on(region, self.algebra, Ratio(self.poly), self.op)

    def about(self, poly: Poly, op: str | None = None) -> Goal:
        """Another goal on the same region, cleared of factors that are always positive."""
        goal = replace(self, poly=primitive(self.algebra.reduce(poly)), op=op or self.op)
        if gens := goal.atoms(Factorial, Power):
            shared = goal.poly.term_content().degrees()
            return replace(goal, poly=goal.poly / monomial(gens, [shared[gen] for gen in gens]))
        return goal

    @property
    def region(self) -> Region:
        return self.algebra.scope.region

    @property
    def slots(self) -> list[int]:
        """The parameters on which it depends."""
        return [gen for gen in self.algebra.needs(self.poly) if gen < SLOTS]

    def atoms(self, *kinds: type) -> list[int]:
        """The atoms of these kinds that occur outside other atoms."""
        return [gen for gen in used(self.poly) if isinstance(self.algebra.atoms.get(gen), kinds)]

    @property
    def is_algebraic(self) -> bool:
        """Whether all its atoms are roots."""
        gens = self.algebra.needs(self.poly)
        return all(gen < SLOTS or isinstance(self.algebra.atoms[gen], Root) for gen in gens)

    def allows(self, sign: int) -> bool:
        return sign in SIGNS[self.op]


@dataclass(frozen=True)
class Step:
    """A line of a certificate, and the steps on which it rests."""

    text: str
    parts: Sequence[Step] = ()

    def lines(self) -> Iterator[str]:
        yield self.text
        yield from ("  " + line for part in self.parts for line in part.lines())


class FalseGoalError(Exception):
    """The goal seems to fail at the point. Nothing is reported until the evaluator agrees."""

    def __init__(self, goal: Goal, point: Point) -> None:
        self.goal, self.point = goal, point


class Prover(Protocol):
    """The search, as a tactic sees it. `depth` is how many more inductions and splits may nest."""

    effort: int

    def prove(self, goal: Goal, depth: int) -> Step | None:
        """For a goal that must hold if the caller's does: raises `FalseGoalError` if it fails."""

    def attempt(self, goal: Goal, depth: int, *, only: Tactic | None = None) -> Step | None:
        """For a goal that would merely be enough. `only` is the one tactic to use."""

    def cases(self, goal: Goal, regions: Sequence[Region], depth: int) -> Step | None:
        """Prove the goal on each of the regions, which must cover its own."""

    def tick(self) -> None:
        """Raise `TimeoutError` if the time is up."""


Tactic: TypeAlias = Callable[[Prover, Goal, int], Step | None]
