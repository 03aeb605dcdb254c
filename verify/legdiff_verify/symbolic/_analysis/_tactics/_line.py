"""One variable: signs of derivatives at the ends and where the sides touch, and balls between."""

import contextlib
import heapq
import itertools
import math

from flint import arb, fmpq

from legdiff_verify.symbolic._analysis._balls import ball, constant_sign, exact, is_moderate, over
from legdiff_verify.symbolic._analysis._calculus import at, derivative
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import PI, ZERO, Expr, atom, number, variable
from legdiff_verify.symbolic._analysis._goal import FailsError, Goal, Prover
from legdiff_verify.symbolic._analysis._intervals import Interval, interval
from legdiff_verify.symbolic._analysis._normal import simplified, vanishes
from legdiff_verify.symbolic._analysis._samples import meets, recognised, value_at, without
from legdiff_verify.symbolic._analysis._segments import End, segments
from legdiff_verify.symbolic._analysis._tactics._approach import Approach
from legdiff_verify.symbolic._analysis._text import text
from legdiff_verify.symbolic._prover._goal import Step
from legdiff_verify.symbolic._prover._ring import StuckError

_MAX_TOUCHES = 12


def by_enclosures(prover: Prover, goal: Goal, depth: int) -> Step | None:
    if len(goal.expr.names) != 1 or goal.expr.has("sum", "P"):
        return None
    (name,), rows = goal.expr.names, list(goal.domain.constraints)
    for other in sorted(goal.domain.names - {name}):
        rows = without(rows, other)
    alone = goal.domain.among(rows)
    cover, (part, *others) = _Cover(prover, goal, name, alone), segments(alone, name)
    if others:
        return None
    low, high = part.low, part.high
    if None in (low.value, high.value) and (period := cover.period()):
        cover.steps.append(Step(f"it has the period {text(period)}"))
        low, high = End(ZERO, True), End(period, True)
    cover.between(low, high)
    return goal.step(f"piece by piece in {name}", cover.steps)


class _TouchError(Exception):
    def __init__(self, place: Expr) -> None:
        self.place = place


class _Cover:
    """Proves the goal between two ends, or raises."""

    def __init__(self, prover: Prover, goal: Goal, name: str, domain: Domain) -> None:
        self.prover, self.goal, self.expr = prover, goal, goal.expr
        self.name, self.domain, self.is_whole = name, domain, name in domain.integers
        self.curved = [r for r in domain.constraints if not r.expr.linear_in(atom("var", tag=name))]
        self.steps: list[Step] = []
        self.boxes, self.touches = 300 * 4**prover.effort, 0

    def period(self) -> Expr | None:
        atoms = [one for one in self.expr.walk() if one.kind in ("sin", "cos") and one.names]
        if self.is_whole or self.curved or not atoms:
            return None
        speeds = [derivative(one.arg, self.name) for one in atoms]
        ratios = [(speed / speeds[0]).rational for speed in speeds]
        if any(speed.names for speed in speeds) or None in ratios:
            return None
        period = 2 * PI * math.lcm(*(int(ratio.q) for ratio in ratios if ratio)) / speeds[0]
        period *= constant_sign(period)
        moved = at(self.expr, self.name, variable(self.name) + period)
        return period if period.terms and moved == self.expr else None

    def between(self, low: End, high: End) -> None:
        a, b = (_near(end.value) if end.value else None for end in (low, high))
        if low.value and high.value and not constant_sign(high.value - low.value):
            if not vanishes(high.value - low.value, Domain()):
                raise StuckError("the ends are too close")
            self._end_point(low.value)
            return
        if a is not None and b is not None:
            if not a < b:
                raise StuckError("the ends are too close")
            middle = _simple_between((2 * a + b) / 3, (a + 2 * b) / 3)
        else:
            middle = fmpq(a.floor() + 2 if a is not None else b.ceil() - 2 if b is not None else 0)
        if any(e.value and constant_sign(middle - e.value) != s for e, s in ((low, 1), (high, -1))):
            raise StuckError("the ends are too close")
        first, last = self._leave(low, 1, middle), self._leave(high, -1, middle)
        try:
            self._bisect(first, last, low, high)
        except _TouchError as touch:
            self.touches += 1
            if self.touches > _MAX_TOUCHES:
                raise StuckError("the sides touch too often") from None
            for start, stop in ((number(first), touch.place), (touch.place, number(last))):
                if constant_sign(stop - start) >= 0:
                    self.between(End(start, True), End(stop, True))

    def _fail(self, place: Expr) -> None:
        if self.domain.fixing(self.name, place).constraints:
            raise StuckError("it fails, though perhaps outside the domain")
        raise FailsError(self.goal.domain, {self.name: place})

    def _point(self, place: Expr) -> None:
        if self.domain.fixing(self.name, place).is_empty and self.curved:
            return
        value = simplified(at(self.expr, self.name, place), Domain())
        sign = constant_sign(value)
        if not sign and not vanishes(value, Domain()):
            raise StuckError("a value is too near zero to tell its sign")
        if sign < self.goal.strict:
            self._fail(place)

    def _end_point(self, place: Expr) -> None:
        self._point(place)
        if (step := Step(f"for {self.name} = {text(place)}: by its value")) not in self.steps:
            self.steps.append(step)

    def _leave(self, end: End, side: int, middle: fmpq) -> fmpq:
        """Prove the goal from the end to a rational number, and return that."""
        place, name = end.value, self.name
        if place is not None and self.is_whole:
            near = ball(place, {})
            return fmpq(exact(near.lower()).ceil() if side > 0 else exact(near.upper()).floor())
        if place is not None:
            if end.is_closed:
                self._end_point(place)
            reach = interval(place, {})
            if ball(self.expr, {name: reach.ball}) > 0:
                return (
                    exact(reach.low if side > 0 else reach.high)
                    if place.rational is None
                    else place.rational
                )
        approach = Approach(self.prover, name, place, side, middle)
        for row in self.curved:
            with contextlib.suppress(StuckError):
                if approach.sign(row.expr) < 0:
                    return approach.edge
        sign = approach.sign(self.expr)
        if sign < self.goal.strict:
            edge = approach.edge
            self._fail(
                number(int(edge.floor() if side > 0 else edge.ceil()) if self.is_whole else edge)
            )
        far, last = text(place) if place else "-" * (side > 0) + "oo", text(number(approach.edge))
        stretch = f"{far} < {name} <= {last}" if side > 0 else f"{last} <= {name} < {far}"
        facts = "".join(f", and {fact}" for fact in dict.fromkeys(approach.facts))
        self.steps.append(Step(f"for {stretch}: by limits and the signs of derivatives{facts}"))
        return approach.edge

    def _bisect(self, first: fmpq, last: fmpq, *ends: End) -> None:
        """The lowest box comes first, so that a point of contact or failure is met early."""
        pending, count, order = [(0.0, 0, first, last)], 0, itertools.count(1)
        while pending:
            self.prover.tick()
            _, _, a, b = heapq.heappop(pending)
            a, b = (fmpq(a.ceil()), fmpq(b.floor())) if self.is_whole else (a, b)
            if a > b or self._is_settled(a, b):
                count += a <= b
                continue
            self.boxes -= 1
            if a == b:
                self._point(number(a))
                count += 1
                continue
            if self.boxes < 0 or (b - a) * 2**200 < abs(a) + abs(b):
                raise StuckError("ball arithmetic did not separate the sides")
            middle = _middle(a, b)
            middle = fmpq(middle.floor()) if self.is_whole else middle
            value = value_at(self.expr, {self.name: middle})
            if value < 0 and meets(self.domain.constraints, {self.name: middle}):
                self._fail(number(middle))
            if not self.is_whole:
                self._look_for_contact(a, b, ends)
            height = (
                float(abs(value).log().mid()) if value.is_finite() and value != 0 else -math.inf
            )
            height = -math.inf if math.isnan(height) else height
            for box in ((a, middle), (middle + self.is_whole, b)):
                heapq.heappush(pending, (height, next(order), *box))
        if count and first < last:
            reach = f"{_short(first)} <= {self.name} <= {_short(last)}"
            self.steps.append(
                Step(f"for {reach}: by ball arithmetic on {count} piece{'s' * (count > 1)}")
            )

    def _is_settled(self, a: fmpq, b: fmpq) -> bool:
        box = {self.name: Interval.around(arb(a), arb(b))}
        if interval(self.expr, box).sign > 0 or any(
            interval(r.expr, box).sign < 0 for r in self.curved
        ):
            return True
        return over(self.expr, self.name, a, b) > 0

    def _look_for_contact(self, a: fmpq, b: fmpq, ends: tuple[End, ...]) -> None:
        for place in recognised((a + b) / 2, b - a):
            self.prover.tick()
            inside = all(
                not e.value or constant_sign(place - e.value) == s
                for e, s in zip(ends, (1, -1), strict=True)
            )
            if inside and abs(ball(self.expr, {self.name: ball(place, {})})) < 1e-30:
                with contextlib.suppress(StuckError):
                    if vanishes(at(self.expr, self.name, place), Domain()):
                        raise _TouchError(place)


def by_subdivision(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """In several variables on a bounded domain, by intervals on smaller and smaller boxes."""
    names, domain = sorted(goal.expr.names | goal.domain.names), goal.domain
    if depth <= 0 or len(goal.expr.names) < 2 or goal.expr.has("sum", "P"):
        return None
    if not all(name in domain.box and domain.box[name].is_bounded for name in names):
        return None
    pending, count = [{name: domain.box[name] for name in names}], 0
    for _ in range(200 * 5**prover.effort):
        prover.tick()
        box = pending.pop()
        if interval(goal.expr, box).sign > 0 or any(
            interval(r.expr, box).sign < 0 for r in domain.constraints
        ):
            count += 1
        else:
            name = max(names, key=lambda name: (box[name].high - box[name].low).mid())
            low, high = box[name]
            if not high - low > 1e-6:
                return None
            middle = ((low + high) / 2).mid()
            pending += [{**box, name: Interval(*ends)} for ends in ((low, middle), (middle, high))]
        if not pending:
            return goal.step(f"by interval arithmetic on {count} boxes")
    return None


def _near(value: Expr) -> fmpq:
    if value.rational is not None:
        return value.rational
    if not is_moderate(near := ball(value, {})):
        raise StuckError("an end of the range is too large")
    return exact(near)


def _simple_between(a: fmpq, b: fmpq) -> fmpq:
    scale = 1
    while (a * scale).ceil() > b * scale:
        scale *= 2
    return fmpq((a * scale).ceil(), scale)


def _middle(a: fmpq, b: fmpq) -> fmpq:
    """By size if they differ much in that, so that a far end costs few steps."""
    if a < 0 < b:
        return fmpq(0)
    small, large = sorted((abs(a), abs(b)))
    if large > 64 * (small + 1):
        return fmpq(((small + 1) * large).floor().isqrt() * (1 if b > 0 else -1))
    return (a + b) / 2


def _short(x: fmpq) -> str:
    return str(x) if x.height_bits() < 40 else arb(x).str(8, radius=False)
