"""Decide a conjecture: look for a counterexample and for a proof in turn, with growing effort."""

from collections import deque
from collections.abc import Iterator, Mapping

from legdiff_verify.symbolic._conjecture import Conjecture, at_point
from legdiff_verify.symbolic._evaluate import MAX_TERMS
from legdiff_verify.symbolic._prover._cases import prove_on
from legdiff_verify.symbolic._prover._goal import FalseGoalError, Step
from legdiff_verify.symbolic._prover._pointwise import shrink
from legdiff_verify.symbolic._prover._range import regions_of
from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import Point, StuckError
from legdiff_verify.symbolic._prover._search import Search
from legdiff_verify.symbolic._prover._text import region_text
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._surds import TooCostlyError

MAX_EFFORT = 5


class _RefutedError(Exception):
    def __init__(self, point: Mapping[str, int], fault: str) -> None:
        self.point, self.fault = point, fault


def decide_on_integers(
    conjecture: Conjecture, deadline: float, *, max_effort: int = MAX_EFFORT
) -> CheckResult:
    """The verdict. `deadline`, on the monotonic clock, is looked at between steps."""
    return IntegerDecision(conjecture).run(deadline, max_effort)


def sample(region: Region, effort: int) -> Iterator[Point]:
    """Points near the region's corner, and some far out; more of both with greater effort."""
    reach = max(2, round((16 * 6**effort) ** (1 / max(1, len(region.free)))))
    yield region.some_point()
    yield from sorted(region.points(reach), key=lambda point: sum(point.values()))
    for power in range(3, 16 * effort):
        yield from region.rays(2**power)


class IntegerDecision:
    """`run` may be called again with a later deadline, and goes on from where it stopped."""

    def __init__(self, conjecture: Conjecture) -> None:
        self.conjecture = conjecture
        self.open = deque(regions_of(conjecture))
        self.effort = 0
        self.proofs: list[Step] = []
        self.obstacle = "no proof was found"

    @property
    def is_exhausted(self) -> bool:
        return self.effort > MAX_EFFORT

    def run(self, deadline: float, max_effort: int = MAX_EFFORT) -> CheckResult:
        try:
            while self.effort <= max_effort:
                if self._round(Search(self.effort, deadline)):
                    lines = tuple(line for step in self.proofs for line in step.lines())
                    reason = "It holds at every integer point of the range."
                    return CheckResult("proved", reason, lines, has_parameters=True)
                self.effort += 1
            reason = "No counterexample was found"
        except _RefutedError as found:
            reason = f"It fails {at_point(found.point)}: {found.fault}."
            return CheckResult("refuted", reason, counterexample=found.point)
        except TimeoutError:
            reason = "The time ran out with no counterexample"
        return CheckResult("undecided", f"{reason}, and {self.obstacle}.")

    def _round(self, search: Search) -> bool:
        """Work on each open region, and say whether none is left."""
        if search.effort:
            self._scan(search)
        waiting = len(self.open)
        while waiting:
            search.tick()
            outcome = self._settle(search, self.open[0])
            region, waiting = self.open.popleft(), waiting - 1
            if isinstance(outcome, Step):
                self.proofs.append(outcome)
            elif outcome is None:
                self.open.append(region)
            else:
                self.open.extendleft(reversed(outcome))
                waiting += len(outcome)
        return not self.open

    def _scan(self, search: Search) -> None:
        for region in self.open:
            for point in sample(region, search.effort):
                search.tick()
                self._test(region.at(point), min(MAX_TERMS, 20_000 * search.effort))

    def _settle(self, search: Search, region: Region) -> Step | list[Region] | None:
        if region.size <= 1 and (step := self._exhaust(search, region)):
            return step
        bounds = [(bound, s) for s in region.free if (bound := region.bound(s)) is not None]
        few = [(bound, slot) for bound, slot in bounds if bound < 16 * 3**search.effort]
        try:  # Where a parameter has few values, trying each is better than a deep search.
            return prove_on(search, self.conjecture, region, 0 if few else 2 + search.effort)
        except FalseGoalError as false:
            point = false.goal.region.at(shrink(false.goal, false.point))
            if not self._test(point, MAX_TERMS):
                self.obstacle = (
                    f"it seems to fail {at_point(point)}, where the numbers are too large to "
                    "confirm that exactly"
                )
        except StuckError as stuck:
            self.obstacle = f"for {region_text(region)}: {stuck}"
        if region.size <= 500 * 6**search.effort and (step := self._exhaust(search, region)):
            return step
        if not few:
            return None
        bound, slot = min(few)
        return [part for value in range(bound + 1) for part in region.put(slot, value)]

    def _exhaust(self, search: Search, region: Region) -> Step | None:
        count = 0
        for point in region.points():
            search.tick()
            if not self._test(region.at(point), MAX_TERMS):
                return None
            count += 1
        where = "" if count == 1 else f" at each of its {count} points"
        return Step(f"case {region_text(region)}", [Step(f"evaluated exactly{where}")])

    def _test(self, point: Mapping[str, int], terms: int) -> bool:
        """Raise if the point is a counterexample. Otherwise say whether it could be evaluated."""
        try:
            fault = self.conjecture.fault(point, terms=terms)
        except TooCostlyError:
            return False
        if fault and self.conjecture.contains(point):
            raise _RefutedError(point, fault)
        return fault is None
