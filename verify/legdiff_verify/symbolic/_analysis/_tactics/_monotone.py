"""Tactics that carry a sign along one variable: monotonicity, induction and concavity."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from dataclasses import replace

from legdiff_verify.symbolic._analysis._asymptotics import Limit, is_regular, limit
from legdiff_verify.symbolic._analysis._calculus import at, derivative, replaced, smoothness
from legdiff_verify.symbolic._analysis._closed_forms import without_sums
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import ONE, ZERO, Expr, variable
from legdiff_verify.symbolic._analysis._goal import Goal, Prover, is_plausible
from legdiff_verify.symbolic._analysis._segments import Segment, divisors, segments
from legdiff_verify.symbolic._analysis._text import case_text, text
from legdiff_verify.symbolic._prover._goal import Step
from legdiff_verify.symbolic._prover._ring import StuckError

Argument = Callable[[Prover, Goal, Segment, Expr, int], Step | None]
"""Proves the goal on a segment from its quotient by a divisor."""


def by_monotonicity(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """It holds at one end, and a quotient of it by something positive never falls from there."""
    return _along(prover, goal, depth, goal.expr.names, _rising)


def by_concavity(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """It holds at both ends, and is concave between."""
    return _along(prover, goal, depth, goal.expr.names, _concave)


def by_induction(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """As monotonicity, in whole steps: up from the first value, or down from the limit."""
    return _along(prover, goal, depth, goal.expr.names & goal.domain.integers, _stepping)


def _along(
    prover: Prover, goal: Goal, depth: int, names: frozenset[str], argument: Argument
) -> Step | None:
    if depth <= 0 or not any(one.names and one.kind != "var" for one in goal.expr.atoms):
        return None
    for name in sorted(names):
        with contextlib.suppress(StuckError):
            steps, parts = [], segments(goal.domain, name)
            for part in parts:
                tries = (
                    functools.partial(argument, prover, goal, part, divisor, depth - 1)
                    for divisor in divisors(goal.expr, name)
                )
                if not (step := next(filter(None, map(_unless_stuck, tries)), None)):
                    break
                steps.append(Step(case_text(part.base, goal.domain), [step]))
            else:
                return steps[0].parts[0] if len(parts) == 1 else goal.step("by cases", steps)
    return None


def _unless_stuck(attempt: Callable[[], Step | None]) -> Step | None:
    with contextlib.suppress(StuckError):
        return attempt()
    return None


def _quotient(prover: Prover, goal: Goal, points: Domain, divisor: Expr) -> tuple[Expr, str]:
    """The goal over the divisor's absolute value, and words for it."""
    if not (sign := prover.sign(points, divisor, True)[0]):
        raise StuckError("the divisor may vanish")
    words = "it" if divisor == ONE else f"its quotient by {text(divisor * sign, points)}"
    return goal.expr / (divisor * sign), words


def _ends(
    goal: Goal, part: Segment, divisor: Expr, quotient: Expr, sides: tuple[int, ...], strict: bool
) -> Iterator[tuple[str, Goal]]:
    """What must hold at the ends, if the quotient is to start >= 0, or > 0, from those `sides`."""
    name = part.name
    for side in (1, -1):
        place, is_closed = part.end(side)
        regular = place and all(
            is_regular(e, name, place, part.base) for e in (goal.expr, 1 / divisor)
        )
        where = f"{name} = {text(place, part.base)}" if place else f"{name} = {'-' * (side > 0)}oo"
        if place and is_closed and (side in sides or not regular):
            reals = replace(part.base, integers=part.base.integers - {name})
            yield (
                f"at {where}",
                Goal(reals.fixing(name, place), at(goal.expr, name, place), goal.strict),
            )
        if side in sides and not (regular and is_closed):
            if place and regular:
                value = at(goal.expr, name, place)
            else:
                value = limit(quotient, name, place, side, part.base).value
            yield f"the limit at {where}", Goal(part.base, value, strict)


def _carry_out(
    prover: Prover, goal: Goal, why: str, needs: list[tuple[str, Goal]], depth: int
) -> Step | None:
    steps = prover.attempt_all([each for _, each in needs], depth)
    labelled = zip(needs, steps or (), strict=False)
    return goal.step(why, (Step(label, [step]) for (label, _), step in labelled)) if steps else None


def _strictness(goal: Goal) -> list[tuple[bool, bool]]:
    """Whether the limit, or else the slope, is to be strictly positive."""
    return [(True, False), (False, True)] if goal.strict else [(False, False)]


def _rising(prover: Prover, goal: Goal, part: Segment, divisor: Expr, depth: int) -> Step | None:
    name, inside = part.name, part.points(interior=True)
    conditions = smoothness(goal.expr, name) + smoothness(1 / divisor, name)
    quotient, words = _quotient(prover, goal, inside, divisor)
    slope = derivative(quotient, name)
    for side in (1, -1):
        if is_plausible(Goal(inside, slope * side)) and prover.shows(inside, conditions):
            for at_end, in_slope in _strictness(goal):
                needs = [*_ends(goal, part, divisor, quotient, (side,), at_end)]
                needs.append(("the slope", Goal(inside, slope * side, in_slope)))
                why = f"{words} {'rises' if side > 0 else 'falls'} with {name}"
                if step := _carry_out(prover, goal, why, needs, depth):
                    return step
    return None


def _concave(prover: Prover, goal: Goal, part: Segment, divisor: Expr, depth: int) -> Step | None:
    name, inside = part.name, part.points(interior=True)
    if part.low.value is None or part.high.value is None:
        return None
    conditions = smoothness(goal.expr, name) + smoothness(1 / divisor, name)
    quotient, words = _quotient(prover, goal, inside, divisor)
    bend = -derivative(derivative(quotient, name), name)
    if is_plausible(Goal(inside, bend)) and prover.shows(inside, conditions):
        for at_end, in_bend in _strictness(goal):
            needs = [*_ends(goal, part, divisor, quotient, (1, -1), at_end)]
            needs.append(("minus the second derivative", Goal(inside, bend, in_bend)))
            if step := _carry_out(prover, goal, f"{words} is concave in {name}", needs, depth):
                return step
    return None


def _stepping(prover: Prover, goal: Goal, part: Segment, divisor: Expr, depth: int) -> Step | None:
    name, points, n = part.name, part.points(interior=False), variable(part.name)
    quotient, words = _quotient(prover, goal, points, divisor)
    steps = (
        points
        if part.high.value is None
        else points.where(part.high.value - n - 1, not part.high.is_closed)
    )
    rise = at(quotient, name, n + 1) - quotient
    for side in (1, -1):
        place, is_closed = part.end(side)
        if not is_plausible(Goal(steps, rise * side)):
            continue
        if not all(prover.has_values(points, each, [name]) for each in (goal.expr, 1 / divisor)):
            return None
        for at_end, in_step in _strictness(goal):
            if place is None:
                far = _far_value(prover, quotient, part, side).value
                needs = [
                    (f"the limit at {name} = {'-' * (side > 0)}oo", Goal(part.base, far, at_end))
                ]
            elif is_closed and part.base.is_integer(place) and not in_step:
                start = Goal(part.base.fixing(name, place), at(goal.expr, name, place), goal.strict)
                needs = [(f"start at {name} = {text(place, part.base)}", start)]
            else:
                break
            needs.append(
                (f"the step between {name} and {name} + 1", Goal(steps, rise * side, in_step))
            )
            why = f"by induction, as {words} {'rises' if side > 0 else 'falls'} with {name}"
            if step := _carry_out(prover, goal, why, needs, depth):
                return step
    return None


def _far_value(prover: Prover, expr: Expr, part: Segment, side: int) -> Limit:
    """The limit along the integers. The tail of a convergent series tends to 0."""
    name, base = part.name, part.base
    for one in expr.atoms:
        parts = expr.linear_in(one)
        if parts and one.kind == "sum" and len(one.args) == 2 and name not in one.arg.names:
            start, weight = (
                limit(each, name, None, side, base) for each in (one.args[1], parts[0])
            )
            if start == Limit(ONE, is_infinite=True) and not weight.is_infinite:
                return _far_value(prover, replaced(expr, {one: ZERO}), part, side)
    closed = without_sums(prover, part.points(interior=False), expr)[0]
    return limit(closed, name, None, side, base)
