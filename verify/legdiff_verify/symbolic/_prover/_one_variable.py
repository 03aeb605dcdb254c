"""The complete decision for polynomials and square roots in one parameter."""

import itertools
from collections.abc import Iterator
from typing import Any

from flint import fmpz, fmpz_poly

from legdiff_verify.symbolic._prover._algebra import Root
from legdiff_verify.symbolic._prover._goal import FalseGoalError, Goal, Prover, Step
from legdiff_verify.symbolic._prover._pointwise import sign_at, split_root
from legdiff_verify.symbolic._prover._ring import SLOTS, Poly, primitive, used
from legdiff_verify.symbolic._prover._text import goal_text, letter, number_text

_MAX_ROOTS = 6  # Each square root that is removed doubles the degree.


def by_real_roots(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Test the integers next to each place where the sign can change; it is constant between."""
    region, needs = goal.region, goal.algebra.needs(goal.poly)
    if len(goal.slots) != 1 or not goal.is_algebraic or len(needs) > _MAX_ROOTS + 1:
        return None
    (slot,) = goal.slots
    last = region.bound(slot)
    # A radicand may be negative between two integers, so its own changes of sign count too.
    radicands = [
        root.radicand for root in map(goal.algebra.atoms.get, needs) if isinstance(root, Root)
    ]
    tests = {0}
    for poly in (goal.poly, *radicands):
        for norm in _norms(goal.about(poly)):
            tests.update(_around_roots(prover, norm, slot))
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
        f"{goal_text(goal)}: true at {name} = {listed}, which include the first point and the "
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


def _around_roots(prover: Prover, poly: Poly, slot: int) -> Iterator[int]:
    """Integers that include, for each root >= 0, all from the one below it to the one above it.

    An irreducible factor that is not linear has only simple, irrational roots. For it, Descartes'
    rule of signs steers a bisection that stops at neighbouring integers.
    """
    for factor, _ in poly.factor()[1]:
        weights = {int(powers[slot]): weight.p for powers, weight in primitive(factor).terms()}
        top = max(weights)
        whole = fmpz_poly([weights.get(n, 0) for n in range(top + 1)])
        if top == 1:
            yield from (int(-whole[0] // whole[1]) + i for i in (-1, 0, 1))
            continue
        spare = weights.pop(top).bit_length() - 1
        bits = [-((spare - weight.bit_length()) // (top - n)) for n, weight in weights.items()]
        pending = [(fmpz(0), fmpz(4) << max([0, *bits]), 2)]  # Fujiwara's bound is below this.
        while pending:
            prover.tick()
            low, high, most = pending.pop()
            count = _most_roots(whole, low, high, most)
            if count and high - low == 1:
                yield from (int(low), int(high))
            elif count:
                apart = high.bit_length() - low.bit_length()
                middle = high >> apart // 2 if apart > 3 else (low + high) // 2
                pending += [(low, middle, count), (middle, high, count)]


def _most_roots(poly: Any, low: Any, high: Any, outer_bound: int) -> int:
    """A bound on the number of roots strictly between two integers, given a wider one."""
    if outer_bound == 1:
        return int((poly(low) < 0) != (poly(high) < 0))
    unit = poly(fmpz_poly([low, high - low]))  # The interval becomes (0, 1), then (0, infinity).
    signs = [w > 0 for w in fmpz_poly(unit.coeffs()[::-1])(fmpz_poly([1, 1])).coeffs() if w]
    return sum(a != b for a, b in itertools.pairwise(signs))
