"""What is to be proved, and the search as a tactic sees it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from legdiff_verify.symbolic._analysis._balls import sign_of
from legdiff_verify.symbolic._analysis._calculus import requirements
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import Expr, number
from legdiff_verify.symbolic._analysis._normal import simplified
from legdiff_verify.symbolic._analysis._samples import probes, value_at
from legdiff_verify.symbolic._analysis._text import case_text, text
from legdiff_verify.symbolic._prover._goal import Step
from legdiff_verify.symbolic._prover._ring import StuckError


@dataclass(frozen=True)
class Goal:
    """The expression is >= 0, or > 0, at each point of the domain where it has a value.

    A tactic that moves along a path must therefore show for itself that there are values on it.
    """

    domain: Domain
    expr: Expr
    strict: bool = False

    def __str__(self) -> str:
        return f"{text(self.expr, self.domain)} {'>' if self.strict else '>='} 0"

    def about(self, expr: Expr, strict: bool | None = None) -> Goal:
        return Goal(self.domain, expr, self.strict if strict is None else strict)

    def within(self, part: Domain) -> Goal:
        return Goal(part, part.reduced(self.expr, len(self.domain.fixed)), self.strict)

    def step(self, why: str, parts: Iterable[Step] = ()) -> Step:
        return Step(f"{self}: {why}", list(parts))


class FailsError(Exception):
    """A goal seems to fail where these variables have these values. It is only a hint."""

    def __init__(self, domain: Domain, point: Mapping[str, Expr]) -> None:
        self.domain, self.point = domain, point


class ExhaustedError(Exception):
    """A tactic has tried an equivalent and simpler goal, so the others need not try this one."""


Tactic: TypeAlias = Callable[["Prover", Goal, int], Step | None]


class Prover:
    """Tries tactics in turn. `depth` is how many more guesses may nest."""

    def __init__(self, tactics: Sequence[Tactic], effort: int, deadline: float) -> None:
        self.tactics, self.effort, self.deadline = tactics, effort, deadline
        self._proofs: dict[Goal, Step] = {}
        self._failures: dict[Goal, int] = {}

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def tick(self) -> None:
        if self.seconds_left < 0:
            raise TimeoutError

    def prove(self, goal: Goal, depth: int) -> Step | None:
        """For a goal that must hold if the caller's does: raises `FailsError` if it fails."""
        self.tick()
        try:
            goal = goal.about(simplified(goal.expr, goal.domain))
        except StuckError:
            return None
        if goal in self._proofs or self._failures.get(goal, -1) >= depth:
            return self._proofs.get(goal)
        self._failures[goal] = depth
        for tactic in self.tactics:
            self.tick()
            try:
                if step := tactic(self, goal, depth):
                    self._proofs[goal] = step
                    return step
            except StuckError:
                continue
            except ExhaustedError:
                break
            except FailsError:
                del self._failures[goal]
                raise
        return None

    def attempt(self, goal: Goal, depth: int) -> Step | None:
        """For a goal that would merely be enough."""
        try:
            return self.prove(goal, depth)
        except FailsError:
            return None

    def attempt_all(self, goals: Sequence[Goal], depth: int) -> list[Step] | None:
        """Proofs of all. None is begun unless each survives a look at a few points."""
        if not all(map(is_plausible, goals)):
            return None
        steps = []
        for goal in goals:
            if not (step := self.attempt(goal, depth)):
                return None
            steps.append(step)
        return steps

    def cases(self, goal: Goal, parts: Sequence[Domain], depth: int) -> Step | None:
        """Prove the goal on each part. They must cover its domain."""
        steps = []
        for part in parts:
            if not (step := self.prove(goal.within(part), depth)):
                return None
            steps.append(Step(case_text(part, goal.domain), [step]))
        return goal.step("by cases", steps)

    def sign(
        self, domain: Domain, expr: Expr, strict: bool, depth: int = 0
    ) -> tuple[int, list[Step]]:
        """1 or -1 with a proof unless it is plain, or 0."""
        if sign := domain.sign(expr, strict):
            return sign, []
        for sign in (1, -1):
            if steps := self.attempt_all([Goal(domain, expr * sign, strict)], depth):
                return sign, steps
        return 0, []

    def shows(self, domain: Domain, conditions: Iterable[tuple[Expr, str]]) -> bool:
        """Whether each "expr op 0" holds, for the ops >, >= and !=, without a deep search."""
        return all(
            0 not in domain.signs(expr) or self.sign(domain, expr, True)[0]
            if op == "!="
            else domain.holds(expr, op == ">") or self.attempt(Goal(domain, expr, op == ">"), 0)
            for expr, op in conditions
        )

    def require(self, domain: Domain, expr: Expr, op: str, purpose: str) -> None:
        if not self.shows(domain, [(expr, op)]):
            raise StuckError(f"it could not be shown that {purpose}")

    def has_values(self, domain: Domain, expr: Expr, moving: Iterable[str] | None = None) -> bool:
        """Whether the atoms that hold a `moving` variable, or else all, have values throughout."""
        from legdiff_verify.symbolic._analysis._series import converges

        names = None if moving is None else frozenset(moving)
        for one in (one for one in expr.atoms if names is None or one.names & names):
            is_sum = one.kind == "sum"
            whole = one.args[1:] if is_sum else one.args[:2] if one.kind == "P" else ()
            if not (
                all(self.has_values(domain, arg, names) for arg in one.args[is_sum:])
                and all(map(domain.is_integer, whole))
                and self.shows(domain, requirements(one, expr))
            ):
                return False
            if is_sum:
                series = domain.opened(one, expr.names)
                if not self.has_values(domain.inside(series), series.body) or not (
                    converges(series, domain)
                    if series.last is None
                    else self.shows(domain, [(series.last - series.first + 1, ">=")])
                ):
                    return False
        return True


def probe(goal: Goal) -> None:
    """Raise `FailsError` if one of a few points shows that proving is hopeless."""
    for point in probes(goal.domain, goal.expr.names):
        value = value_at(goal.expr, point, 60)
        if value < 0 or (goal.strict and value == 0):
            raise FailsError(goal.domain, {name: number(x) for name, x in point.items()})


def is_plausible(goal: Goal) -> bool:
    try:
        probe(goal)
    except FailsError:
        return False
    return True


def seen_signs(domain: Domain, expr: Expr) -> set[int]:
    """The strict signs that it has at a few points."""
    return {sign_of(value_at(expr, point, 60)) for point in probes(domain, expr.names)} - {0}
