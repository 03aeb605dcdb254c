"""The best constant of an inequality.

The search finds the point that demands most of the constant, and proves the statement with that
value. A counterexample demands more, and the search goes on from there. If the demand keeps
growing far out, its limit is the candidate. SymPy is loaded only for limits and irrational values.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from legdiff_verify import RefusalError
from legdiff_verify.symbolic import _surds as surds
from legdiff_verify.symbolic._conjecture import Conjecture, Relation, at_point, brief
from legdiff_verify.symbolic._constant import ZERO, Unknown
from legdiff_verify.symbolic._decide import decide_on_integers
from legdiff_verify.symbolic._demand import Demand, Place
from legdiff_verify.symbolic._evaluate import UndefinedError, evaluate
from legdiff_verify.symbolic._prover._search import Search
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Name, Node, Number
from legdiff_verify.symbolic._vocabulary import is_algebraic, validate

_ROUNDS = 25


def find_best(conjecture: Conjecture, name: str, deadline: float) -> CheckResult:
    """`proved` with the best constant, `refuted` if there is none, or `undecided`."""
    finder = _Finder(conjecture, name, deadline)
    try:
        result = finder.run()
    except (TimeoutError, surds.TooCostlyError):
        result = CheckResult("undecided", "The search ran out of time or space.")
    if result.verdict == "undecided":
        return replace(result, reason=f"{finder.necessary_bound} {result.reason}".strip())
    return result


class _Finder:
    def __init__(self, conjecture: Conjecture, name: str, deadline: float) -> None:
        self.conjecture, self.name, self.deadline = conjecture, name, deadline
        self.search = Search(0, deadline)
        self.unknown = Unknown(conjecture, name)
        self.demand = Demand(self.unknown)
        self.necessary_bound = ""  # What has been shown of the constant so far

    def run(self) -> CheckResult:
        demand = self.demand
        if not demand.orient() and (result := self._seek_dependence()):
            return result
        place, limit_tried, is_equation = (
            demand.highest(self.search),
            False,
            self.unknown.link.op == "==",
        )
        for attempt in range(_ROUNDS):
            place, far_out = (place, False) if is_equation else demand.climb(self.search, place)
            height: surds.Exact = demand.exactly(place)
            result = None
            where = "far out" if far_out else at_point(place)
            self.necessary_bound = self.unknown.needs(brief(self.unknown.direction * height), where)
            if (far_out or attempt > 1) and not limit_tried:
                limit_tried, result = True, self._try_limit(height)
            result = result or self._try_point(place, self.unknown.direction * height)
            if result.counterexample is None:
                return result
            needed = None if is_equation else demand.exactly(_whole(result.counterexample))
            if needed is None or surds.sign(needed - height) <= 0:
                return self.unknown.impossible(self.necessary_bound, result)
            place = _whole(result.counterexample)
        return CheckResult("undecided", "Points that demand more were found without end.")

    def _seek_dependence(self) -> CheckResult | None:
        """Find a point where the constant matters, or else return why there is no answer."""
        demand = self.demand
        vanishes = replace(demand.conjecture, statement=(Relation(demand.factor, "==", ZERO),))
        result = decide_on_integers(vanishes, self.deadline)
        if result.verdict == "proved":
            raise RefusalError(f"In this range the statement does not depend on {self.name}.")
        if result.counterexample is None:
            return result
        try:
            evaluate(demand.factor, _whole(result.counterexample))
        except UndefinedError:
            return result
        demand.samples.append(_whole(result.counterexample))
        if not demand.orient():
            raise surds.TooCostlyError
        return None

    def _try_point(self, place: Place, value: surds.Exact) -> CheckResult:
        if isinstance(value, surds.Surd):
            from legdiff_verify.symbolic._sympy import as_text, from_exact, to_node

            node, text = to_node(from_exact(value)), as_text(from_exact(value))
        else:
            node, text = Number(Fraction(int(value.p), int(value.q))), str(value)
        result = decide_on_integers(self._with(node, strict=False), self.deadline)
        if result.verdict != "proved":
            return result
        return self.unknown.attained(result, text, at_point(place), place)

    def _try_limit(self, height: surds.Exact) -> CheckResult | None:
        from legdiff_verify.symbolic._limits import Horizon
        from legdiff_verify.symbolic._sympy import as_text, from_exact, to_node

        demand = self.demand
        horizon = Horizon(self.search, demand.need, demand.factor, demand.regions)
        limit = horizon.greatest_limit()
        if limit is None or not limit.value > from_exact(height):
            return None
        value = self.unknown.direction * limit.value
        text = as_text(value)
        if value.is_infinite:
            return self.unknown.unbounded(limit.path)
        self.necessary_bound = self.unknown.needs(text, limit.path)
        try:
            validate(node := to_node(value))
            if not is_algebraic(node):
                raise RefusalError
        except RefusalError:  # A number such as pi can only be approached.
            rises = (
                horizon.rises() if limit.is_close and len(self.conjecture.statement) == 1 else None
            )
            if rises is None:
                return CheckResult("undecided", "That this is enough could not be proved.")
            proof = CheckResult("proved", "", tuple(rises.lines()), has_parameters=True)
            return self.unknown.approached(proof, CheckResult("proved", ""), text, limit.path)
        result = decide_on_integers(self._with(node, strict=False), self.deadline)
        if result.verdict != "proved":
            return result
        strict = self._strictly(node)
        if strict.counterexample is None:
            return self.unknown.approached(result, strict, text, limit.path)
        place = _whole(strict.counterexample)
        return self.unknown.attained(result, text, at_point(place), place)

    def _strictly(self, value: Node) -> CheckResult:
        """Decide the strict inequality; if it is not the user's, skip where the factor is zero."""
        conjecture, factor = self._with(value, strict=True), self.demand.factor
        for _ in range(4):
            result = decide_on_integers(conjecture, self.deadline, max_effort=2)
            place = result.counterexample
            if (
                place is None
                or self.unknown.is_strict
                or surds.sign(evaluate(factor, _whole(place)))
            ):
                return result
            for name, at in place.items():
                plane = Relation(Name(name), "==", Number(Fraction(at)))
                flat = Conjecture((Relation(factor, "==", ZERO),), (*conjecture.conditions, plane))
                if decide_on_integers(flat, self.deadline, max_effort=0).verdict == "proved":
                    conjecture = replace(
                        conjecture, conditions=(*conjecture.conditions, plane._replace(op="!="))
                    )
                    break
        return CheckResult("undecided", "")

    def _with(self, value: Node, *, strict: bool) -> Conjecture:
        return self.unknown.with_relation(strict=strict).with_value(self.name, value)


def _whole(point: Mapping[str, int | str]) -> Place:
    return {name: int(value) for name, value in point.items()}
