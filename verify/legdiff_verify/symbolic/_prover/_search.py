"""Try the tactics in turn, cheap and complete ones first."""

import time
from collections.abc import Sequence

from legdiff_verify.symbolic._prover._algebra import Total
from legdiff_verify.symbolic._prover._bounds import by_norm_bounds, by_power_bounds, by_squaring
from legdiff_verify.symbolic._prover._goal import FalseGoalError, Goal, Prover, Step, Tactic
from legdiff_verify.symbolic._prover._induction import (
    by_cases,
    by_induction,
    by_late_start,
    by_margin,
)
from legdiff_verify.symbolic._prover._one_variable import by_real_roots
from legdiff_verify.symbolic._prover._pointwise import by_exhaustion, probe
from legdiff_verify.symbolic._prover._polynomial import (
    by_factors,
    by_inspection,
    by_real_solver,
    by_residues,
    by_splitting,
)
from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._prover._sums import by_terms
from legdiff_verify.symbolic._prover._text import goal_text, region_text


def by_inequalities(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """An equation is two inequalities, and either strict inequality gives an inequation."""
    if goal.op == "==" and (prover.effort > 1 or not goal.atoms(Total)):
        first = prover.prove(goal.about(goal.poly, ">="), depth)
        second = first and prover.prove(goal.about(-goal.poly, ">="), depth)
        return first and second and Step(f"{goal_text(goal)}: both ways", [first, second])
    if goal.op == "!=":
        steps = (prover.attempt(goal.about(sign * goal.poly, ">"), depth) for sign in (1, -1))
        return next(filter(None, steps), None)
    return None


def _by_probing(prover: Prover, goal: Goal, depth: int) -> None:
    probe(goal)


_TACTICS: tuple[Tactic, ...] = (
    by_inspection,
    by_real_roots,
    _by_probing,
    by_exhaustion,
    by_factors,
    by_residues,
    by_splitting,
    by_squaring,
    by_norm_bounds,
    by_power_bounds,
    by_induction,
    by_terms,
    by_margin,
    by_late_start,
    by_inequalities,
    by_real_solver,
    by_cases,
)


class Search:
    """One round of proving. A greater `effort` allows more cases, depth and solver time."""

    def __init__(self, effort: int, deadline: float) -> None:
        self.effort, self.deadline = effort, deadline

    def tick(self) -> None:
        if time.monotonic() > self.deadline:
            raise TimeoutError

    def prove(self, goal: Goal, depth: int, tactics: Sequence[Tactic] = _TACTICS) -> Step | None:
        for tactic in tactics:
            self.tick()
            try:
                if step := tactic(self, goal, depth):
                    return step
            except StuckError:
                continue
        return None

    def attempt(self, goal: Goal, depth: int, *, only: Tactic | None = None) -> Step | None:
        try:
            return self.prove(goal, depth, (_by_probing, only) if only else _TACTICS)
        except FalseGoalError:
            return None

    def cases(self, goal: Goal, regions: Sequence[Region], depth: int) -> Step | None:
        steps = []
        for region in regions:
            if not (step := self.prove(goal.within(region), depth)):
                return None
            steps.append(Step(f"case {region_text(region)}", [step]))
        return Step(f"{goal_text(goal)}: by {len(steps)} cases", steps)
