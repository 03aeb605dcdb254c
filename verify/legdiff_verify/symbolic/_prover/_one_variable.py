"""The complete decision for polynomials and square roots in one parameter."""

from collections.abc import Iterator

from flint import ctx, fmpz_poly

from legdiff_verify.symbolic._prover._goal import FalseGoalError, Goal, Prover, Step
from legdiff_verify.symbolic._prover._pointwise import sign_at, split_root
from legdiff_verify.symbolic._prover._ring import SLOTS, Poly, used
from legdiff_verify.symbolic._prover._text import goal_text, letter, number_text

_MAX_ROOTS = 6  # Each square root that is removed doubles the degree.


def by_real_roots(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Test the integers next to each place where the sign can change; it is constant between."""
    region, needs = goal.region, goal.algebra.needs(goal.poly)
    if len(goal.slots) != 1 or not goal.is_algebraic or len(needs) > _MAX_ROOTS + 1:
        return None
    (slot,) = goal.slots
    last = region.bound(slot)
    # Inside a radicand lie roots that are real only at integers, so its own changes count too.
    radicands = [goal.algebra.atoms[gen].radicand for gen in needs[1:]]  # type: ignore[union-attr]
    tests = {0}
    for poly in (goal.poly, *radicands):
        for norm in _norms(goal.about(poly)):
            prover.tick()
            tests.update(_around_roots(norm, slot))
    points = sorted(t for t in tests if t >= 0 and (last is None or t <= last))
    for t in points:
        point = {**dict.fromkeys(region.free, 0), slot: t}
        if not region.contains(point):
            return None  # A limit ties it to other parameters.
        if not goal.allows(sign_at(goal, point)):
            raise FalseGoalError(goal, point)
    name, listed = letter(region, slot), ", ".join(map(number_text, points))
    if len(points) == 1:
        return Step(f"{goal_text(goal)}: true at {name} = 0, and it has no real root in range")
    return Step(
        f"{goal_text(goal)}: true at {name} = {listed}, which are the first point and the "
        "integers next to every real root; the sign cannot change elsewhere"
    )


def _norms(goal: Goal) -> Iterator[Poly]:
    """Polynomials without roots in them, between whose zeros the goal keeps its sign."""
    if goal.poly.is_constant():
        return
    last = max(used(goal.poly))
    if last < SLOTS:
        yield goal.poly
        return
    a, b, radicand = split_root(goal, last)
    for part in (a, b, a * a - b * b * radicand):
        yield from _norms(goal.about(part))


def _around_roots(poly: Poly, slot: int) -> Iterator[int]:
    """For each real root, all integers from the one below it to the one above it."""
    for factor, _ in poly.factor()[1]:
        weights = {int(powers[slot]): weight for powers, weight in factor.terms()}
        if len({weight > 0 for weight in weights.values()}) == 1 and 0 in weights:
            continue
        whole = fmpz_poly([weights[n].p if n in weights else 0 for n in range(max(weights) + 1)])
        top = whole.degree()  # By Fujiwara's bound, this many bits place a root between integers.
        bits = max(whole[n].bit_length() // (top - n) for n in range(top))
        with ctx.workprec(64 + bits):
            for root, _ in whole.complex_roots():
                if root.imag.contains(0):
                    low = int(root.real.lower().ceil().unique_fmpz())
                    high = int(root.real.upper().floor().unique_fmpz())
                    yield from range(low - 1, high + 2)
