"""The search for counterexamples. The evaluator judges each point, from the user's own formula."""

import contextlib
import itertools
from collections.abc import Iterator, Mapping

from flint import arb, ctx, fmpq

from legdiff_verify.symbolic._analysis._balls import NAN, ball
from legdiff_verify.symbolic._analysis._calculus import at
from legdiff_verify.symbolic._analysis._closed_forms import without_sums
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._estimates import enclosure
from legdiff_verify.symbolic._analysis._expr import ZERO, Expr, number
from legdiff_verify.symbolic._analysis._goal import FailsError, Goal, Prover
from legdiff_verify.symbolic._analysis._normal import simplified, vanishes
from legdiff_verify.symbolic._analysis._samples import Point, downhill, meets, recognised, samples
from legdiff_verify.symbolic._analysis._text import text
from legdiff_verify.symbolic._analysis._translate import DivergesError, NeedsCasesError, Translator
from legdiff_verify.symbolic._conjecture import Conjecture
from legdiff_verify.symbolic._enclose import Evaluator, UnknownError, Value
from legdiff_verify.symbolic._evaluate import UndefinedError
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._syntax import Node

Place = Mapping[str, Expr]
"""An exact value for each variable."""


class RefutedError(Exception):
    def __init__(self, place: Place, fault: str) -> None:
        self.place, self.fault = place, fault


class Algebra:
    """What the evaluator asks when balls cannot tell: whether a number is zero, and long sums."""

    def __init__(self, prover: Prover, place: Place) -> None:
        self.prover, self.place = prover, place

    def variables(self) -> Mapping[str, Value]:
        exact = {name: value.rational for name, value in self.place.items()}
        return {n: ball(self.place[n], {}) if x is None else x for n, x in exact.items()}

    def is_zero(self, node: Node, indices: Mapping[str, int]) -> bool:
        with contextlib.suppress(StuckError, NeedsCasesError):
            empty = Domain()
            value = without_sums(self.prover, empty, self._value(node, indices))[0]
            if value.has("sum"):
                return vanishes(value, empty)
            goals = [Goal(empty, value), Goal(empty, -value)]
            return vanishes(value, empty) or bool(self.prover.attempt_all(goals, 0))
        return False

    def long_sum(self, node: Node, indices: Mapping[str, int]) -> arb:
        try:
            return enclosure(self.prover, self._value(node, indices), 100 * 5**self.prover.effort)
        except DivergesError:
            raise UndefinedError("it has a sum that diverges") from None
        except (StuckError, NeedsCasesError):
            return NAN

    def _value(self, node: Node, indices: Mapping[str, int]) -> Expr:
        names = {**self.place, **{name: number(value) for name, value in indices.items()}}
        return simplified(
            Translator(self.prover, Domain(), names, self.prover.require).value(node), Domain()
        )


class Points:
    """Tests points of a conjecture in which `constants` have given values, and keeps count."""

    def __init__(self, conjecture: Conjecture, constants: Place) -> None:
        self.conjecture, self.constants = conjecture, constants
        self.names = [name for name in conjecture.variables if name not in constants]
        self.tested: dict[tuple[Expr, ...], bool] = {}
        self.has_point = False
        self.long_sums, self.may_ask = 0, True  # A scan pays for only a few endless sums.
        self.farthest = arb(0)

    def test(self, prover: Prover, place: Place) -> bool:
        """Raise at a counterexample. Otherwise say whether the point was settled."""
        key = tuple(place[name] for name in self.names)
        if any(place[n].integer is None for n in self.names if n not in self.conjecture.reals):
            return False
        if not self.tested.get(key):
            prover.tick()
            self.tested[key] = self._judge(prover, place)
        return self.tested[key]

    def _judge(self, prover: Prover, place: Place) -> bool:
        size = max((w.height_bits() for x in place.values() for w in x.terms.values()), default=0)
        for scale in (1, 8, 64)[: 2 if self.names else 3]:
            with ctx.workprec(scale * (256 + 4 * size)), contextlib.suppress(UnknownError):
                algebra = Algebra(prover, {**place, **self.constants})
                evaluator = Evaluator(algebra, 100 * 4**prover.effort, is_quick=not self.may_ask)
                if not evaluator.meets(self.conjecture.conditions):
                    return True
                self.has_point = True
                try:
                    fault = evaluator.fault(self.conjecture.statement)
                finally:
                    self.long_sums += evaluator.has_long_sums
                if fault:
                    raise RefutedError({name: place[name] for name in self.names}, fault)
                self.farthest = max(
                    [self.farthest, *(abs(ball(x, {})).mid() for x in place.values())]
                )
                return True
            if evaluator.has_long_sums or not self.may_ask:
                break
        return False

    def follow(self, prover: Prover, hint: FailsError) -> None:
        """Test the points that agree with a hint."""
        domain = hint.domain
        for name, value in hint.point.items():
            domain = domain.fixing(name, value)
        if not self.free(domain):
            self._test_at(prover, domain, {})
        for point in itertools.islice(samples(domain, self.free(domain), 30, 2), 4):
            self._test_at(prover, domain, {name: number(x) for name, x in point.items()})

    def scan(self, prover: Prover, domain: Domain) -> None:
        """Test scattered points; with more effort, go downhill from those with the least slack."""
        effort, free = prover.effort, self.free(domain)
        points = list(samples(domain, free, 30 * 2**effort, (1, 9, 30, 100, 300)[effort]))
        if len(free) == 1 and free <= domain.integers and points and effort:
            (name,), first = free, points[0]
            runs = ({name: first[name] + s * i} for i in range(30 * 4**effort) for s in (1, -1))
            points += [point for point in runs if meets(domain.constraints, point)]
        self.long_sums = 0
        for point in points:
            self.may_ask = self.long_sums < 3 * 3**effort
            self._test_at(prover, domain, {name: number(x) for name, x in point.items()})
        self.may_ask = True

        def slack(point: Point) -> arb:
            prover.tick()
            place = self.completed(domain, {name: number(x) for name, x in point.items()})
            if place is None:
                return NAN
            evaluator = Evaluator(Algebra(prover, {**place, **self.constants}), 100, is_quick=True)
            return evaluator.slack(self.conjecture.statement)

        if effort and free:
            ranked = [(value.mid(), p) for p in points[:40] if (value := slack(p)).is_finite()]
            ranked.sort(key=lambda pair: pair[0])
            for _, start in ranked[: 4 * effort : 2]:
                for place in snapped(downhill(slack, domain, start, 150 * len(start))[0]):
                    self._test_at(prover, domain, place)

    def free(self, domain: Domain) -> frozenset[str]:
        named = frozenset(self.names).union(*(value.names for _, value in domain.fixed))
        return named - {name for name, _ in domain.fixed}

    def completed(self, domain: Domain, values: Place) -> Place | None:
        """With the variables that the domain has fixed."""
        place = dict(values)
        try:
            for name, value in reversed(domain.fixed):
                for other in sorted(value.names):
                    value = at(value, other, place.get(other, ZERO))
                place[name] = simplified(value, Domain())
        except StuckError:
            return None
        return {name: place.get(name, ZERO) for name in self.names}

    def _test_at(self, prover: Prover, domain: Domain, values: Place) -> None:
        if (place := self.completed(domain, values)) is not None:
            self.test(prover, place)

    def extent(self) -> str:
        """How far the search went."""
        count = sum(self.tested.values())
        if not self.names or not count:
            return "no point could be evaluated"
        reach = f"{float(self.farthest):.3g}" if self.farthest < 1e300 else "more than 1e300"
        return f"no counterexample was among {count} points, with values up to {reach} in size"


def snapped(point: Point) -> Iterator[Place]:
    """Exact points near a rational one, the simplest first, and then that one."""
    for digits in (3, 6, 12, 20):
        error = fmpq(1, 10**digits)
        options = [
            [number(x)] if x.q == 1 else list(itertools.islice(recognised(x, error), 2))
            for x in point.values()
        ]
        for values in itertools.islice(itertools.product(*options), 4):
            yield dict(zip(point, values, strict=True))
    yield {name: number(x) for name, x in point.items()}


def exact_values(place: Place) -> dict[str, int | str]:
    """Whole numbers as they are, and the others as text."""
    return {n: text(x, whole=True) if x.integer is None else x.integer for n, x in place.items()}


def at_place(place: Place) -> str:
    """As in "at x = sqrt(2) (about 1.41421), n = 3"."""
    pairs = [f"{name} = {with_digits(value)}" for name, value in place.items()]
    return f"at {', '.join(pairs)}" if pairs else "as it stands"


def with_digits(value: Expr) -> str:
    written = text(value, whole=True)
    if value.integer is not None or (value.rational is not None and len(written) < 12):
        return written
    return f"{written} (about {ball(value, {}).str(10, radius=False)})"
