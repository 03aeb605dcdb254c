"""Tactics for polynomials in several parameters. Atoms count as unknowns that are not negative."""

import itertools
import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from legdiff_verify.symbolic._prover._algebra import Root, Total
from legdiff_verify.symbolic._prover._goal import FalseGoalError, Goal, Prover, Step
from legdiff_verify.symbolic._prover._one_variable import by_real_roots
from legdiff_verify.symbolic._prover._pointwise import seems_false
from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import (
    GENS,
    ONE,
    SLOTS,
    Poly,
    is_linear,
    substitute,
    used,
)
from legdiff_verify.symbolic._prover._solver import solve
from legdiff_verify.symbolic._prover._text import gathered_text, goal_text, region_text


def by_inspection(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """The sides are identical, or no coefficient has the wrong sign."""
    if goal.poly.is_zero() and goal.allows(0):
        return Step("the difference is identically zero")
    for sign in (1, -1):
        if goal.allows(sign) and goal.algebra.evident(sign * goal.poly, strict=not goal.allows(0)):
            if goal.poly.is_constant():
                return Step(goal_text(goal))
            if any(sign * weight < 0 for weight in goal.poly.coeffs()) and is_linear(goal.poly):
                return Step(f"{goal_text(goal)}: a linear consequence of the limits")
            return Step(
                f"{goal_text(goal)}: no coefficient is {'nega' if sign > 0 else 'posi'}tive"
            )
    if goal.poly.is_constant():
        raise FalseGoalError(goal, goal.region.some_point())
    return None


def by_factors(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Find the sign of each factor."""
    content, factors = goal.poly.factor()
    if goal.op == "==" or sum(times for _, times in factors) == 1:
        return None
    sign, steps, unknown = 1 if content > 0 else -1, [], []
    for factor, times in factors:
        plain_sign = goal.algebra.sign(factor, strict=goal.op != ">=")
        if plain_sign or (times % 2 == 0 and goal.op == ">="):
            sign *= plain_sign if times % 2 else 1
        else:
            unknown.append((factor, times % 2 == 0 or goal.op == "!="))
    for number, (factor, any_sign) in enumerate(unknown, 1):
        last = all(even for _, even in unknown[number:])
        for side in (1,) if any_sign else (sign,) if last else (1, -1):
            if step := prover.attempt(goal.about(side * factor, "!=" if any_sign else None), depth):
                break
        else:
            return None
        sign *= side
        steps.append(step)
    if sign < 0 and goal.op != "!=":
        return None
    texts = ((gathered_text(goal.algebra, factor), times) for factor, times in factors)
    product = "*".join(f"({text})" + (f"^{times}" if times > 1 else "") for text, times in texts)
    why = "the sign of each factor is plain" + (", or is shown below" if steps else "")
    return Step(f"{'-' * (content < 0)}{product} {goal.op} 0: {why}", steps)


def by_splitting(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Cut the region in two, again and again, until no coefficient is negative."""
    if goal.op[0] != ">" or max(used(goal.poly)) >= SLOTS:
        return None
    starts = [[goal.region]]
    if 2 < len(goal.slots) <= 4 + prover.effort:
        starts.insert(0 if _is_symmetric(goal) else 1, _chambers(goal))
    return next(filter(None, (_split(prover, goal, regions) for regions in starts)), None)


def _is_symmetric(goal: Goal) -> bool:
    turned = dict(zip(goal.slots[1:] + goal.slots[:1], (GENS[s] for s in goal.slots), strict=True))
    return bool(substitute(goal.poly, turned) == goal.poly)


def _chambers(goal: Goal) -> list[Region]:
    """The parameters in every order, which is how a symmetric inequality is proved by hand."""
    orders = map(itertools.pairwise, itertools.permutations(GENS[slot] for slot in goal.slots))
    return [part for order in orders for part in goal.region.where(*(a - b for a, b in order))]


def _split(prover: Prover, goal: Goal, regions: list[Region]) -> Step | None:
    pending = [(goal if part is goal.region else goal.within(part), 0) for part in regions]
    leaves = []
    for _ in range(len(regions) + 64 * 4**prover.effort):
        prover.tick()
        part, level = pending.pop()
        if step := by_inspection(prover, part, 0) or by_real_roots(prover, part, 0):
            leaves.append(Step(f"case {region_text(part.region)}", [step]))
        elif seems_false(part, point := part.region.some_point()):
            raise FalseGoalError(part, point)
        elif level > 16 * 2**prover.effort or len(part.slots) < 2:
            return None
        else:
            options = ([part.within(piece) for piece in pieces] for pieces in cuts(part))
            pending += [(piece, level + 1) for piece in reversed(min(options, key=_difficulty))]
        if not pending:
            return Step(f"{goal_text(goal)}: by {len(leaves)} cases", leaves)
    return None


def cuts(goal: Goal) -> Iterator[list[Region]]:
    """Ways to cover the region: u = 0 or u > 0; u < v or u >= v."""
    for slot in goal.slots:
        yield goal.region.split(GENS[slot] - 1)
    for one, other in itertools.combinations(goal.slots, 2):
        yield goal.region.split(GENS[one] - GENS[other])


def _difficulty(goals: list[Goal]) -> float:
    """How many coefficients are negative in the parts that remain open; then, their weight."""
    total = 0.0
    for goal in goals:
        weights = goal.poly.coeffs()
        if len(goal.slots) > 1:
            total += sum(weight < 0 for weight in weights)
            total += float(-sum(w for w in weights if w < 0) / sum(map(abs, weights)))
    return total


def by_residues(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """A polynomial that is never a multiple of some number is never zero."""
    gens = used(goal.poly)
    if goal.op != "!=" or max(gens) >= SLOTS:
        return None
    for modulus in itertools.takewhile(lambda m: m ** len(gens) <= 5000, range(2, 33)):
        grid = itertools.product(range(modulus), repeat=len(gens))
        values = (goal.poly.subs(dict(zip(gens, at, strict=True))) for at in grid)
        if all(value.leading_coefficient().p % modulus for value in values):
            return Step(f"{goal_text(goal)}: it is never a multiple of {modulus}")
    return None


def by_real_solver(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Ask z3 for a real point of failure, and cut the region around one that is not integer."""
    if goal.op == "==" or not (goal.is_algebraic or 0 < prover.effort < depth - 1):
        return None
    seconds, pending, leaves = 0.25 * 3**prover.effort, [goal], []
    for _ in range(8 * 3**prover.effort):
        prover.tick()
        part = pending.pop()
        region = part.region
        found = solve(region.free, _failure(part), integers=False, seconds=seconds)
        if found is None:
            reason = Step(f"{goal_text(part)}: z3 finds no real point where it can fail")
            if part is goal:
                return reason
            leaves.append(Step(f"case {region_text(region)}", [reason]))
        else:
            _test_near(part, found)
            slot = next((slot for slot in part.slots if found[slot].denominator > 1), None)
            if slot is None or not part.is_algebraic:
                return None
            pending += map(part.within, region.split(GENS[slot] - math.ceil(found[slot])))
        if not pending:
            return Step(f"{goal_text(goal)}: by {len(leaves)} cases", leaves)
    if found := solve(goal.region.free, _failure(goal), integers=True, seconds=seconds):
        _test_near(goal, found)
    return None


def _failure(goal: Goal) -> list[tuple[Poly, str]]:
    """Conditions that any point at which the goal fails must meet."""
    atoms = [gen for gen in goal.algebra.needs(goal.poly) if gen >= SLOTS]
    system = [(limit, ">=") for limit in goal.region.limits]
    for gen in atoms:
        atom = goal.algebra.atoms[gen]
        if isinstance(atom, Root):
            system += [(GENS[gen], ">="), (GENS[gen] ** 2 - atom.radicand, "==")]
        elif not isinstance(atom, Total):
            system.append((GENS[gen], ">"))
    if goal.op == ">=":  # A negative integer is at most -1.
        return [*system, (-goal.poly, ">") if atoms else (-goal.poly - ONE, ">=")]
    return [*system, (-goal.poly, ">=" if goal.op == ">" else "==")]


def _test_near(goal: Goal, found: Mapping[int, Fraction]) -> None:
    """Try the integer points around a real one, and around its multiples."""
    for scale in (1, 10, 10**3, 10**9):
        sides = ({math.floor(scale * x), math.ceil(scale * x)} for x in found.values())
        for corner in itertools.product(*sides):
            point = dict(zip(found, corner, strict=True))
            if goal.region.contains(point) and seems_false(goal, point):
                raise FalseGoalError(goal, point)
