"""The best constant of an inequality.

The search finds the point that demands most of the constant, and proves the statement with that
value. A counterexample demands more, and the search goes on from there. If the demand keeps
growing far out, its limit is the candidate. SymPy is loaded only for limits and irrational values.
"""

from dataclasses import replace
from fractions import Fraction

from legdiff_verify import RefusalError
from legdiff_verify.symbolic import _surds as surds
from legdiff_verify.symbolic._conjecture import Conjecture, Relation, at_point, brief
from legdiff_verify.symbolic._decide import decide_on_integers
from legdiff_verify.symbolic._demand import ZERO, Demand, Place
from legdiff_verify.symbolic._evaluate import UndefinedError, evaluate
from legdiff_verify.symbolic._prover._search import Search
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Name, Node, Number
from legdiff_verify.symbolic._vocabulary import validate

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
        self.demand = Demand(conjecture, name)
        self.necessary_bound = ""  # What has been shown of the constant so far

    def run(self) -> CheckResult:
        demand = self.demand
        if not demand.orient() and (result := self._seek_dependence()):
            return result
        place, limit_tried, is_equation = demand.highest(self.search), False, demand.link.op == "=="
        for attempt in range(_ROUNDS):
            place, far_out = (place, False) if is_equation else demand.climb(self.search, place)
            height: surds.Exact = demand.exactly(place)
            result = None
            where = "far out" if far_out else at_point(place)
            self._learn(brief(demand.direction * height), where)
            if (far_out or attempt > 1) and not limit_tried:
                limit_tried, result = True, self._try_limit(height)
            result = result or self._try_point(place, demand.direction * height)
            if result.counterexample is None:
                return result
            needed = None if is_equation else demand.exactly(result.counterexample)
            if needed is None or surds.sign(needed - height) <= 0:
                reason = f"No {self.name} works. {self.necessary_bound} Take that value."
                return replace(result, reason=f"{reason} {result.reason}")
            place = result.counterexample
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
            evaluate(demand.factor, result.counterexample)
        except UndefinedError:
            return result
        demand.samples.append(result.counterexample)
        if not demand.orient():
            raise surds.TooCostlyError
        return None

    def _learn(self, value: str, where: str) -> None:
        op = "=" if self.demand.link.op == "==" else ">=" if self.demand.direction > 0 else "<="
        self.necessary_bound = f"The statement needs {self.name} {op} {value} {where}."

    def _try_point(self, place: Place, value: surds.Exact) -> CheckResult:
        if isinstance(value, surds.Surd):
            from legdiff_verify.symbolic._sympy import as_text, from_exact, to_node

            node, text = to_node(from_exact(value)), as_text(from_exact(value))
        else:
            node, text = Number(Fraction(int(value.p), int(value.q))), str(value)
        result = decide_on_integers(self._with(node, "<=", ">="), self.deadline)
        return self._conclude(result, text, place) if result.verdict == "proved" else result

    def _try_limit(self, height: surds.Exact) -> CheckResult | None:
        from legdiff_verify.symbolic._limits import Horizon
        from legdiff_verify.symbolic._sympy import as_text, from_exact, to_node

        demand = self.demand
        horizon = Horizon(self.search, demand.need, demand.factor, demand.regions)
        limit = horizon.greatest_limit()
        if limit is None or not limit.value > from_exact(height):
            return None
        value = demand.direction * limit.value
        text = as_text(value)
        if value.is_infinite:
            reason = f"No {self.name} works: the value needed is unbounded {limit.path}."
            return CheckResult("refuted", reason)
        self._learn(text, limit.path)
        try:
            validate(node := to_node(value))
        except RefusalError:  # A number such as pi can only be approached.
            rises = (
                horizon.rises() if limit.is_close and len(self.conjecture.statement) == 1 else None
            )
            if rises is None:
                return CheckResult("undecided", "That this is enough could not be proved.")
            return self._conclude(
                CheckResult("proved", "", tuple(rises.lines())), text, None, limit.path
            )
        result = decide_on_integers(self._with(node, "<=", ">="), self.deadline)
        if result.verdict != "proved":
            return result
        strict = self._strictly(node)
        if strict.verdict == "undecided" and demand.link.op in ("<", ">"):
            return strict
        if strict.verdict == "undecided":
            reason = f"It is approached {limit.path}; whether any point attains it was not decided."
            return replace(result, reason=f"{self._headline(text)}. {reason}", best=text)
        if strict.counterexample is not None:
            return self._conclude(result, text, strict.counterexample)
        certificate = (*result.certificate, "and it is strict wherever the constant matters:")
        certificate += tuple("  " + line for line in strict.certificate)
        return self._conclude(replace(result, certificate=certificate), text, None, limit.path)

    def _strictly(self, value: Node) -> CheckResult:
        """Decide the strict inequality; if it is not the user's, skip where the factor is zero."""
        conjecture, factor = self._with(value, "<", ">"), self.demand.factor
        for _ in range(4):
            result = decide_on_integers(conjecture, self.deadline, max_effort=2)
            place = result.counterexample
            if (
                place is None
                or self.demand.link.op in ("<", ">")
                or surds.sign(evaluate(factor, place))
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

    def _with(self, value: Node, below: str, above: str) -> Conjecture:
        """The conjecture with this constant, and with one of these for its relation."""
        link = self.demand.link
        changed = link._replace(op={"<": below, ">": above, "=": "=="}[link.op[0]])
        statement = tuple(changed if each == link else each for each in self.conjecture.statement)
        return replace(self.conjecture, statement=statement).with_value(self.name, value)

    def _headline(self, value: str) -> str:
        return f"The {self._best} {self.name} is {value}"

    @property
    def _best(self) -> str:
        if self.demand.link.op == "==":
            return "only"
        return "least" if self.demand.direction > 0 else "greatest"

    def _conclude(
        self, proof: CheckResult, value: str, place: Place | None, path: str = ""
    ) -> CheckResult:
        """The answer, given that the value is needed, and enough if equality is allowed."""
        if place is None:
            reason = f"{self._headline(value)}. It is not attained, only approached {path}."
            return replace(proof, reason=reason, best=value)
        if self.demand.link.op in ("<", ">"):
            reason = (
                f"There is no {self._best} {self.name}. With {self.demand.link.op}= it would be "
                f"{value}, but that makes the sides equal {at_point(place)}."
            )
            return CheckResult("refuted", reason)
        reason = f"{self._headline(value)}, attained {at_point(place)}."
        return replace(proof, reason=reason, best=value, attained_at=place)
