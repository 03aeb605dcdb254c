"""Induction, for factorials, powers and sums.

Divided by one of its terms, a goal has a constant term, which the difference of neighbouring
values removes. So each induction leaves a term fewer, until only a polynomial remains.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from legdiff_verify.symbolic._prover._algebra import Algebra, Factorial, NormRatio, Power, Total
from legdiff_verify.symbolic._prover._goal import Goal, Prover, Step
from legdiff_verify.symbolic._prover._polynomial import cuts
from legdiff_verify.symbolic._prover._ring import (
    GENS,
    ONE,
    Poly,
    Ratio,
    Substitution,
    by_monomials,
    by_powers,
    is_linear,
    linear_parts,
    monomial,
    primitive,
    substitute,
)
from legdiff_verify.symbolic._prover._scope import Scope
from legdiff_verify.symbolic._prover._sums import merged
from legdiff_verify.symbolic._prover._text import (
    gathered_text,
    goal_text,
    letter,
    poly_text,
    region_text,
)

_MAX_STRIDE = 4
_MAX_DIVISORS = 6


def by_induction(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """The goal holds at the start, and its quotient by something positive never falls."""
    if depth <= 0 or goal.op == "!=" or goal.is_algebraic or goal.atoms(NormRatio):
        return None
    postponed = []
    for induction in _inductions(goal):
        if not induction.step.is_algebraic:
            postponed.append(induction)
        elif proof := _carry_out(prover, goal, induction, depth - 1):
            return proof
    postponed.sort(key=lambda induction: len(induction.step.atoms(Total)))
    return next(
        filter(None, (_carry_out(prover, goal, each, depth - 1) for each in postponed)), None
    )


class _Induction(NamedTuple):
    """`step` says that goal / divisor is no less at slot + stride than at `earlier`."""

    divisor: Poly
    slot: int
    stride: int
    earlier: Substitution
    step: Goal


def _inductions(goal: Goal) -> Iterator[_Induction]:
    region, op = goal.region, "==" if goal.op == "==" else ">="
    for divisor in _divisors(goal):
        for slot, stride, earlier in _directions(goal):
            later = {slot: GENS[slot] + stride}
            # Each point with slot >= stride has an earlier one, which must lie in the region too.
            steps = replace(region, limits=tuple(substitute(f, later) for f in region.limits))
            inside = all(steps.holds(substitute(limit, earlier)) for limit in region.limits)
            if inside and not steps.holds(-ONE):  # Only on an empty region does -1 >= 0 hold.
                algebra, quotient = Algebra(Scope(steps)), Ratio(goal.poly, divisor)
                rise = algebra.adopt(quotient, goal.algebra, later)
                rise -= algebra.adopt(quotient, goal.algebra, earlier)
                step = Goal.of(algebra, merged(algebra, rise), op)
                yield _Induction(divisor, slot, stride, earlier, step)


def _carry_out(prover: Prover, goal: Goal, induction: _Induction, depth: int) -> Step | None:
    divisor, slot, stride, earlier, step_goal = induction
    if not (step := prover.attempt(step_goal, depth)):
        return None
    start = []
    for part in (part for value in range(stride) for part in goal.region.put(slot, value)):
        if not (first := prover.prove(goal.within(part), depth)):
            return None
        start.append(Step(f"start at {region_text(part)}", [first]))

    def moved(images: Substitution) -> str:
        forms = (images.get(each, GENS[each]) for each in sorted({slot, *earlier}))
        return f"G({', '.join(poly_text(goal.algebra, form) for form in forms)})"

    change = f"{moved({slot: GENS[slot] + stride})} - {moved(earlier)} {step_goal.op} 0"
    over = "" if divisor.is_one() else f" over {gathered_text(goal.algebra, divisor)}"
    how = f"by induction on {letter(goal.region, slot)}, with G the left side{over}"
    return Step(f"{goal_text(goal)}: {how}", [*start, Step(f"step: {change}", [step])])


def by_late_start(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """In one parameter, try the first points one by one, and use induction from there on."""
    if depth <= 0 or len(goal.slots) != 1 or goal.is_algebraic:
        return None
    (slot,) = goal.slots
    for start in (4**n for n in range(3 + prover.effort)):
        tails = goal.region.where(GENS[slot] - start)
        if len(tails) != 1:
            return None
        tail = goal.within(tails[0])
        if goal.op == "!=":
            rest = prover.attempt(tail, depth - 1)
        else:
            rest = by_induction(prover, tail, depth) or by_margin(prover, tail, depth)
        if rest:
            head = prover.cases(goal, goal.region.where(start - 1 - GENS[slot]), depth - 1)
            later = Step(f"case {region_text(tail.region)}", [rest])
            return head and Step(f"{goal_text(goal)}: by cases", [*head.parts, later])
    return None


def by_margin(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Bound a convergent sum by proving more: leave room for its tail, by its last term f(n)."""
    if depth <= 0 or goal.op[0] != ">" or len(goal.atoms(Total)) != 1:
        return None
    (gen,) = goal.atoms(Total)
    algebra, total, parts = goal.algebra, goal.algebra.atoms[gen], by_powers(goal.poly, gen)
    if not isinstance(total, Total) or max(parts) > 1:
        return None
    slot, _, last = total.index
    term = -algebra.adopt(total.body, total.algebra, {slot: last}) * parts[1]
    for margin in (term * last, term * last * 2, term):
        stronger = Goal.of(algebra, Ratio(goal.poly) - margin, goal.op)
        step = prover.attempt(stronger, depth, only=by_induction)
        if step and (positive := prover.attempt(Goal.of(algebra, margin, ">="), 0)):
            return Step(
                f"{goal_text(goal)}: it holds even after subtracting a margin that is >= 0",
                [positive, step],
            )
    return None


def by_cases(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Set a boundary apart, or the two sides of a diagonal."""
    if depth <= 0 or len(goal.slots) < 2 or (goal.op == "==" and not goal.atoms(Total)):
        return None
    if max(goal.algebra.needs(goal.poly)) in goal.slots and goal.op != "!=":
        return None  # by_splitting has done this for polynomials.
    return next(filter(None, (prover.cases(goal, parts, depth - 1) for parts in cuts(goal))), None)


def _divisors(goal: Goal) -> list[Poly]:
    """Plainly positive terms and parts of terms; first those that leave a sum alone."""
    gens, by_sums = goal.atoms(Factorial, Power), by_monomials(goal.poly, goal.atoms(Total))
    found: list[Poly] = []
    for key in sorted(by_sums, reverse=True):
        for powers, weight in by_monomials(by_sums[key], gens).items():
            for part in (primitive(weight) * goal.algebra.sign(weight, strict=True), 1):
                divisor = part * monomial(gens, powers)
                found += [] if divisor.is_zero() or divisor in found else [divisor]
    return found[:_MAX_DIVISORS]


def _directions(goal: Goal) -> Iterator[tuple[int, int, Substitution]]:
    """(u, s, earlier): the step goes from the point `earlier` to the one with u + s for u.

    Beside plain steps, there are those that trade one parameter for another so that the base of
    a power stays as it is.
    """
    atoms = (goal.algebra.atoms[gen] for gen in goal.atoms(Power))
    bases = [atom.base.num for atom in atoms if isinstance(atom, Power)]
    trades = set()
    for form in filter(is_linear, bases):
        weights = linear_parts(form)[0]
        for slot, other in ((u, v) for u in weights for v in weights if u != v):
            up, down = int(weights[other].p), int(weights[slot].p)
            common = math.gcd(up, down)
            if up > 0 < down and max(up, down) <= _MAX_STRIDE * common:
                trades.add((slot, up // common, other, down // common))
    for slot, stride, other, back in sorted(trades):
        yield slot, stride, {other: GENS[other] + back}
    yield from ((slot, 1, {}) for slot in goal.slots)
