"""A goal at single points: rigorous enclosures first, and exact algebra when they hold zero."""

from collections.abc import Mapping

from flint import arb, ctx

from legdiff_verify.symbolic._prover._algebra import (
    Algebra,
    Factorial,
    NormRatio,
    Power,
    Root,
    Total,
)
from legdiff_verify.symbolic._prover._goal import FalseGoalError, Goal, Prover, Step
from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import (
    SLOTS,
    ZERO,
    Point,
    Poly,
    Ratio,
    StuckError,
    at_slots,
    by_powers,
    used,
)
from legdiff_verify.symbolic._prover._text import goal_text

_PRECISION = 256
_MAX_TERMS = 3000
_UNKNOWN = arb("nan")


def sign_at(goal: Goal, point: Point) -> int:
    """The exact sign of the goal's polynomial."""
    enclosure = enclose(goal.algebra, goal.poly, point)
    if enclosure > 0 or enclosure < 0 or enclosure == 0:
        return int(enclosure > 0) - int(enclosure < 0)
    images = {slot: ZERO + value for slot, value in point.items()}
    there = Goal.on(Region({}, (), images=images), goal.algebra, Ratio(goal.poly), ">=")
    if not there.is_algebraic:
        raise StuckError("a value is too near zero to tell its sign")
    return _constant_sign(there)


def probe(goal: Goal) -> None:
    """Raise `FalseGoalError` if a few points near and far show that proving is hopeless."""
    region = goal.region
    points = list(region.points(3 if len(region.free) <= 2 else 2))[:32]
    for distance in (5, 20) if goal.atoms(Total) else (5, 20, 1000, 10**6):
        points += region.rays(distance)
    for point in points:
        if seems_false(goal, point):
            raise FalseGoalError(goal, point)


def seems_false(goal: Goal, point: Point) -> bool:
    enclosure = enclose(goal.algebra, goal.poly, point)
    if enclosure > 0 or enclosure < 0:
        return not goal.allows(1 if enclosure > 0 else -1)
    return bool(not goal.allows(0) and abs(enclosure) < 2.0**-100)


def shrink(goal: Goal, point: Point) -> Point:
    """A point that seems to fail as well, moved towards the origin by bisection."""
    for slot in point:
        low, high = -1, point[slot]
        for _ in range(64):
            middle = (low + high) // 2 if low >= 0 else 0
            if middle in (low, high):
                break
            nearer = {**point, slot: middle}
            fails = goal.region.contains(nearer) and seems_false(goal, nearer)
            low, high = (low, middle) if fails else (middle, high)
        point = {**point, slot: high}
    return point


def by_exhaustion(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Try every point of a small region."""
    if goal.region.size > (64 if goal.atoms(Total) else 256) * 4**prover.effort:
        return None
    count = 0
    for point in goal.region.points():
        prover.tick()
        if not goal.allows(sign_at(goal, point)):
            raise FalseGoalError(goal, point)
        count += 1
    where = "its one point" if count == 1 else f"each of its {count} points"
    return Step(f"{goal_text(goal)}: evaluated rigorously at {where}")


def _constant_sign(goal: Goal) -> int:
    """The sign of a + b s, for the last root s, follows from those of a, b s and a^2 - b^2 s^2."""
    enclosure = enclose(goal.algebra, goal.poly, {})
    if enclosure > 0 or enclosure < 0 or goal.poly.is_zero():
        return int(enclosure > 0) - int(enclosure < 0)
    a, b, radicand = split_root(goal, max(used(goal.poly)))
    first = _constant_sign(goal.about(a))
    second = _constant_sign(goal.about(b)) * _constant_sign(goal.about(radicand))
    if first * second >= 0:
        return first or second
    return first * _constant_sign(goal.about(a * a - b * b * radicand))


def split_root(goal: Goal, gen: int) -> tuple[Poly, Poly, Poly]:
    """(a, b, p), where the goal's polynomial is a + b sqrt(p) and the atom is that root."""
    root, parts = goal.algebra.atoms[gen], by_powers(goal.poly, gen)
    assert isinstance(root, Root)
    assert max(parts) == 1
    return parts.get(0, ZERO), parts[1], root.radicand


def enclose(algebra: Algebra, poly: Poly, point: Point) -> arb:
    """A ball that holds the polynomial's value."""
    with ctx.workprec(_PRECISION + 4 * max(point.values(), default=0).bit_length()):
        return _Enclosure(algebra, point, [_MAX_TERMS]).of(poly)


class _Enclosure:
    """Balls for the polynomials of one algebra at one point; NaN where sums run too long."""

    def __init__(self, algebra: Algebra, point: Mapping[int, int], terms_left: list[int]) -> None:
        self.algebra, self.point, self.terms_left = algebra, dict(point), terms_left
        self.atoms: dict[int, arb] = {}

    def of(self, poly: Poly) -> arb:
        poly, total = at_slots(poly, self.point), arb(0)
        gens = used(poly)
        assert all(gen >= SLOTS for gen in gens)
        for gen in gens:
            if gen not in self.atoms:
                self.atoms[gen] = self._atom(gen)
        if not gens:
            return arb(poly.leading_coefficient())
        for powers, weight in poly.terms():
            term = arb(weight)
            for gen in gens:
                term *= self.atoms[gen] ** powers[gen] if powers[gen] else 1
            total += term
        return total

    def _integer(self, form: Poly) -> int:
        return int(at_slots(form, self.point).leading_coefficient())

    def _atom(self, gen: int) -> arb:
        match self.algebra.atoms[gen]:
            case Root(radicand):
                return self.of(radicand).nonnegative_part().sqrt()
            case Factorial(argument):
                return (self.of(argument) + 1).gamma()
            case Power(base, slot):
                return (self.of(base.num) / self.of(base.den)) ** self.point[slot]
            case NormRatio(k, r):  # All that is known of it is in _bounds.py.
                largest = arb(2).sqrt()
                return largest.union(largest / (self.of(k - r) + 1))
            case Total(body, inner) as total:
                slot, first, last = total.index
                count = self._integer(last - first) + 1
                self.terms_left[0] -= count
                if self.terms_left[0] < 0:
                    return _UNKNOWN
                start, value = self._integer(first), arb(0)
                for i in range(start, start + count):
                    term = _Enclosure(inner, {**self.point, slot: i}, self.terms_left)
                    value += term.of(body.num) / term.of(body.den)
                return value
