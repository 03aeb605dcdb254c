"""Decide a conjecture: look for a counterexample and for a proof in turn, with growing effort."""

from collections import deque
from collections.abc import Sequence

from flint import ctx

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._analysis import _tactics as tactics
from legdiff_verify.symbolic._analysis._balls import PRECISION
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import ONE, Expr, factored
from legdiff_verify.symbolic._analysis._goal import FailsError, Goal, Prover
from legdiff_verify.symbolic._analysis._normal import simplified
from legdiff_verify.symbolic._analysis._points import (
    Place,
    Points,
    RefutedError,
    at_place,
    exact_values,
)
from legdiff_verify.symbolic._analysis._range import cover_of, values_of
from legdiff_verify.symbolic._analysis._tactics._cases import each_value
from legdiff_verify.symbolic._analysis._text import case_text, text
from legdiff_verify.symbolic._analysis._translate import NeedsCasesError, Translator
from legdiff_verify.symbolic._conjecture import Conjecture
from legdiff_verify.symbolic._identity import as_integer_identity
from legdiff_verify.symbolic._prover._goal import Step
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Node

MAX_EFFORT = 4


def translated(
    prover: Prover, domain: Domain, nodes: Sequence[Node], names: Place
) -> tuple[list[Expr], list[Step]]:
    """The expressions, and the proofs that they have values throughout the domain."""
    steps = []

    def require(inner: Domain, expr: Expr, op: str, purpose: str) -> None:
        if not (0 not in inner.signs(expr) if op == "!=" else inner.holds(expr, op == ">")):
            if not (step := related(prover, inner, expr, op)):
                raise StuckError(f"it could not be shown that {purpose}")
            steps.append(Step(purpose, [step]))

    translator = Translator(prover, domain, names, require)
    return [translator.value(node) for node in nodes], steps


def related(prover: Prover, domain: Domain, expr: Expr, op: str) -> Step | None:
    """A proof of "expr op 0", for any of the six relations."""
    depth = 1 + prover.effort
    if op[0] in "<>":
        return prover.prove(Goal(domain, expr if op[0] == ">" else -expr, len(op) == 1), depth)
    expr, steps = simplified(expr, domain), []
    if op == "==":
        first = prover.prove(Goal(domain, expr), depth)
        if first and not expr.terms:
            return first
        second = first and prover.prove(Goal(domain, -expr), depth)
        return first and second and Step(f"{text(expr, domain)} == 0: both ways", [first, second])
    if not expr.terms:
        return prover.prove(Goal(domain, expr, True), depth)
    for factor in (factor for factor, times in factored(expr)[1] if times > 0):
        sign, proof = prover.sign(domain, factor, True, depth)
        if not sign:
            if not (step := prover.prove(Goal(domain, factor * factor, True), depth)):
                return None
            proof = [step]
        steps += proof
    return Step(f"{text(expr, domain)} != 0: no factor vanishes", steps)


class Decision:
    """`run` may be called again with a later deadline, and goes on from where it stopped."""

    def __init__(self, conjecture: Conjecture, constants: Place | None = None) -> None:
        self.conjecture, self.points = conjecture, Points(conjecture, constants or {})
        self.open: deque[Domain] | None = None
        self.effort = 0
        self.proofs: list[Step] = []
        self.obstacle = "no proof was found"
        self.counterexample: Place | None = None

    def run(self, deadline: float, max_effort: int = MAX_EFFORT) -> CheckResult:
        opening = "The search ended:"
        try:
            with ctx.workprec(PRECISION):
                while self.effort <= max_effort:
                    if self._round(tactics.prover(self.effort, deadline)):
                        lines = tuple(line for step in self.proofs for line in step.lines())
                        where = " at every point of the range" if self.points.names else ""
                        return CheckResult("proved", f"It holds{where}.", lines)
                    self.effort += 1
        except RefutedError as found:
            self.counterexample = found.place
            with ctx.workprec(PRECISION):
                reason = f"It fails {at_place(found.place)}: {found.fault}."
            return CheckResult("refuted", reason, counterexample=exact_values(found.place))
        except TimeoutError:
            opening = "The time ran out:"
        return CheckResult("undecided", f"{opening} {self.points.extent()}, and {self.obstacle}.")

    def _round(self, prover: Prover) -> bool:
        """Work on each open domain, and say whether none is left."""
        cover = cover_of(prover, self.conjecture).domains
        if self.open is None:
            self.open = deque(cover)
        for domain in cover:
            self.points.scan(prover, domain)
        if not self.points.has_point:
            self._refuse_if_empty(prover, cover)
        waiting = len(self.open)
        while waiting:
            outcome = self._settle(prover, self.open[0])
            domain, waiting = self.open.popleft(), waiting - 1
            if isinstance(outcome, Step):
                self.proofs.append(outcome)
            elif outcome is None:
                self.open.append(domain)
            else:
                self.open.extendleft(reversed(outcome))
                waiting += len(outcome)
        if not self.open and not self.points.has_point:
            self.obstacle = "the range may be empty, though the statement holds at any point it has"
        return not self.open and self.points.has_point

    def _refuse_if_empty(self, prover: Prover, cover: list[Domain]) -> None:
        proofs = []
        for domain in cover:
            try:
                proofs.append(prover.prove(Goal(domain, -ONE), prover.effort))
            except FailsError as hint:
                self.points.follow(prover, hint)
                return
        if all(proofs):
            raise RefusalError("The range is empty: no point meets all its conditions.")

    def _settle(self, prover: Prover, domain: Domain) -> Step | list[Domain] | None:
        free = self.points.free(domain)
        if not free:
            place = self.points.completed(domain, {})
            if place is not None and self.points.test(prover, place):
                return self._case(domain, [Step("evaluated exactly, or in ball arithmetic")])
        try:
            try:
                if step := self._prove_on(prover, domain):
                    return step
            except NeedsCasesError as need:
                return need.parts(domain)
            self.obstacle = f"no proof was found for {case_text(domain).removeprefix('case ')}"
            self.obstacle = self.obstacle.removesuffix(" for of all values")
        except FailsError as hint:
            self.points.follow(prover, hint)
        except StuckError as stuck:
            self.obstacle = str(stuck)
        most = 40 * 5**prover.effort
        options = (each_value(domain, name, most) for name in sorted(free & domain.integers))
        return next((parts for parts in options if parts is not None), None)

    def _prove_on(self, prover: Prover, domain: Domain) -> Step | None:
        links = self.conjecture.statement
        names = {**values_of(domain, self.points.names), **self.points.constants}
        values, steps = translated(prover, domain, [link.difference for link in links], names)
        missing = False
        for link, value in zip(links, values, strict=True):
            step = None
            if value.has("sum") and not self.points.constants:
                step = as_integer_identity(self.conjecture, link, prover.deadline, prover.effort)
            step = step or related(prover, domain, value, link.op)
            steps, missing = [*steps, *([step] if step else [])], missing or step is None
        return None if missing else self._case(domain, steps)

    def _case(self, domain: Domain, steps: list[Step]) -> Step:
        return Step(case_text(domain), steps)
