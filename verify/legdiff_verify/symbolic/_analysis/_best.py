"""The best constant, where the variables may be real and the functions transcendental.

The statement is factor * c >= need. Each value or limit of need / factor, where the factor is
positive, is a lower bound on c. The greatest that is found is then proved to be enough.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from flint import ctx

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._analysis import _tactics as tactics
from legdiff_verify.symbolic._analysis._balls import PRECISION, ball, constant_sign
from legdiff_verify.symbolic._analysis._calculus import at
from legdiff_verify.symbolic._analysis._closed_forms import without_sums
from legdiff_verify.symbolic._analysis._decide import MAX_EFFORT, Decision, translated
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    ZERO,
    Expr,
    cancelled,
    factored,
)
from legdiff_verify.symbolic._analysis._goal import FailsError, seen_signs
from legdiff_verify.symbolic._analysis._normal import simplified, vanishes
from legdiff_verify.symbolic._analysis._points import (
    Algebra,
    Place,
    Points,
    at_place,
    exact_values,
    with_digits,
)
from legdiff_verify.symbolic._analysis._range import cover_of, values_of
from legdiff_verify.symbolic._analysis._suprema import Candidate, candidates
from legdiff_verify.symbolic._analysis._text import text
from legdiff_verify.symbolic._analysis._translate import NeedsCasesError
from legdiff_verify.symbolic._conjecture import Conjecture, Relation
from legdiff_verify.symbolic._constant import ZERO as _ZERO
from legdiff_verify.symbolic._constant import Unknown
from legdiff_verify.symbolic._enclose import Evaluator, UnknownError
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Binary, Call, walk
from legdiff_verify.symbolic._vocabulary import INFINITY, variables

_ROUNDS = 6


def find_best(conjecture: Conjecture, name: str, deadline: float) -> CheckResult:
    """`proved` with the best constant, `refuted` if there is none, or `undecided`."""
    finder = _Finder(conjecture, name, deadline)
    try:
        with ctx.workprec(PRECISION):
            result = finder.run()
    except TimeoutError:
        result = CheckResult("undecided", "The time ran out.")
    except StuckError as stuck:
        result = CheckResult("undecided", f"No value was found to try: {stuck}.")
    if result.verdict == "undecided":
        return replace(result, reason=f"{finder.necessary_bound} {result.reason}".strip())
    return result


class _Finder:
    def __init__(self, conjecture: Conjecture, name: str, deadline: float) -> None:
        self.unknown, self.deadline = Unknown(conjecture, name), deadline
        self.prover, self.points = tactics.prover(1, deadline), Points(conjecture, {name: ZERO})
        self.necessary_bound = ""

    def run(self) -> CheckResult:
        unknown, starts = self.unknown, list[Place]()
        try:
            pieces, is_exact = self._pieces()
        except (FailsError, StuckError):
            return self._without_values()
        if all(vanishes(factor, domain) for domain, _, factor in pieces):
            raise RefusalError(f"In this range the statement does not depend on {unknown.name}.")
        if not any(self._positive(domain, factor) for domain, _, factor in pieces):
            unknown.direction = -1
        best: Candidate | None = None
        for _ in range(_ROUNDS):
            found = [
                each
                for domain, need, factor in pieces
                for part, is_positive in self._positive(domain, factor * unknown.direction)
                for each in self._candidates(part, need, factor, starts, domain)
                if each.place is not None or (is_exact and is_positive)
            ]
            top = _greatest(found)
            if unknown.link.op == "==":
                top = next((each for each in found if each.place is not None), None)
            if top is None:
                raise StuckError("no extreme point or limit has a closed form")
            if best is not None and not constant_sign(top.value - best.value) > 0:
                raise StuckError("the point that demands most has no simple form")
            best, value = top, top.value * unknown.direction
            if best.is_infinite:
                return unknown.unbounded(best.path)
            where = best.path if best.place is None else at_place(best.place)
            self.necessary_bound = unknown.needs(with_digits(value), where)
            result, failure = self._try(best, value)
            if failure is None:
                return result
            if self._is_beyond_help(failure, value):
                return unknown.impossible(self.necessary_bound, result)
            starts.append(failure)
        raise StuckError("points that demand more were found without end")

    def _pieces(self) -> tuple[list[tuple[Domain, Expr, Expr]], bool]:
        """(domain, need, factor) for the parts of the range."""
        pending, is_exact = cover_of(self.prover, self.unknown.with_zero)
        if not pending:
            raise RefusalError("The range is empty: no point meets all its conditions.")
        found, nodes = [], [self.unknown.need, self.unknown.factor]
        while pending:
            domain = pending.pop(0)
            try:
                values, _ = translated(
                    self.prover, domain, nodes, values_of(domain, self.points.names)
                )
                need, factor = (
                    simplified(without_sums(self.prover, domain, v)[0], domain) for v in values
                )
                found.append((domain, need, factor))
            except NeedsCasesError as cases:
                pending += cases.parts(domain)
        return found, is_exact

    def _without_values(self) -> CheckResult:
        """Perhaps the statement has no value somewhere, whatever the constant."""
        for node in walk(self.unknown.link.difference):
            is_endless = isinstance(node, Call) and INFINITY in walk(node)
            if is_endless and self.unknown.name in variables(node):
                raise StuckError(f"whether a sum converges may depend on {self.unknown.name}")
        both = Binary("*", _ZERO, Binary("+", self.unknown.need, self.unknown.factor))
        has_values = replace(self.unknown.with_zero, statement=(Relation(both, "==", _ZERO),))
        result = Decision(has_values).run(self.deadline, max_effort=2)
        if result.verdict == "refuted":
            return replace(result, reason=f"No {self.unknown.name} works. {result.reason}")
        raise StuckError("the statement could not be analysed")

    def _positive(self, domain: Domain, factor: Expr) -> list[tuple[Domain, bool]]:
        """The parts where the factor may be positive, and whether it surely is."""
        parts = [domain]
        for each, _ in factored(factor)[1]:
            inner = one.arg if (one := each.lone_atom) and one.kind == "abs" else each
            if not self.prover.sign(domain, inner, True)[0]:
                parts = [p.where(inner * side, True) for p in parts for side in (1, -1)]
        signs = [(p, self.prover.sign(p, factor, True, 1)[0]) for p in parts if not p.is_empty]
        return [
            (p, sign > 0)
            for p, sign in signs
            if sign >= 0 and (1 in seen_signs(p, factor) or not p.names)
        ]

    def _candidates(
        self, part: Domain, need: Expr, factor: Expr, starts: list[Place], whole: Domain
    ) -> Iterator[Candidate]:
        quotient = simplified(cancelled(need / (factor * self.unknown.direction)), part)
        for each in candidates(self.prover, part, quotient, self.points.free(whole), starts):
            if each.place is None:
                yield each
            elif (place := self.points.completed(whole, each.place)) is not None:
                with contextlib.suppress(StuckError):
                    if self._contains(place) and self._sign_at(factor, place) > 0:
                        yield each._replace(place=place)

    def _contains(self, place: Place) -> bool:
        conjecture = self.unknown.conjecture
        with contextlib.suppress(UnknownError):
            is_whole = all(x.integer is not None or n in conjecture.reals for n, x in place.items())
            return is_whole and Evaluator(Algebra(self.prover, place), 1000).meets(
                conjecture.conditions
            )
        return False

    def _sign_at(self, factor: Expr, place: Place) -> int:
        for name, value in place.items():
            factor = at(factor, name, value)
        return constant_sign(factor) * self.unknown.direction

    def _is_beyond_help(self, place: Place, value: Expr) -> bool:
        """Whether a failure with this constant is one that a more generous one would share."""
        unknown, constants = self.unknown, {**place, self.unknown.name: value}
        evaluator = Evaluator(Algebra(self.prover, constants), 1000)
        helps = Relation(unknown.factor, ">" if unknown.direction > 0 else "<", _ZERO)
        own = unknown.link._replace(op=unknown.link.op[0] + "=")
        with contextlib.suppress(UnknownError):
            return own.op == "==" or not evaluator.meets([helps]) or evaluator.meets([own])
        return False

    def _try(self, best: Candidate, value: Expr) -> tuple[CheckResult, Place | None]:
        unknown, written = self.unknown, text(value, whole=True)
        constants = {unknown.name: value}
        decision = Decision(unknown.with_relation(strict=False), constants)
        proof = decision.run(self.deadline)
        if proof.verdict != "proved":
            return proof, decision.counterexample
        place = best.place
        if place is None:
            harder = unknown.with_relation(strict=True)
            matters = () if unknown.is_strict else (Relation(unknown.factor, "!=", _ZERO),)
            strictly = Decision(replace(harder, conditions=harder.conditions + matters), constants)
            strict = strictly.run(self.deadline, max_effort=MAX_EFFORT if unknown.is_strict else 1)
            place = strictly.counterexample
            if place is None:
                return unknown.approached(proof, strict, written, best.path), None
        return unknown.attained(proof, written, at_place(place), exact_values(place)), None


def _greatest(found: list[Candidate]) -> Candidate | None:
    """Among equals, one that is attained."""
    top = next((each for each in found if each.is_infinite), None)
    for each in (
        () if top else sorted(found, key=lambda each: (each.place is None, len(each.value.key)))
    ):
        if ball(each.value, {}).is_finite() and (
            not top or constant_sign(each.value - top.value) > 0
        ):
            top = each
    return top
