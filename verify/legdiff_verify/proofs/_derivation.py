"""A derivation as it is built: its steps, and the facts that are in scope."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from legdiff_verify.checker.internal import Formula, Line, Term, formula, infer, parse
from legdiff_verify.proofs._printing import show


class GapError(Exception):
    """A step of a script was not found. That says nothing of whether it is true."""


class Derivation:
    """Every step goes through the checker's own `infer`, so a wrong one fails where it is made."""

    def __init__(self, known: Mapping[str, Term]) -> None:
        self.known = known
        self.lines: list[Line] = []
        self.facts: dict[Formula, int] = {}
        self._steps: list[dict[str, Any]] = []

    def step(self, rule: str, *premises: int, **data: Any) -> int:
        step = {"rule": rule, **({"from": list(premises)} if premises else {}), **data}
        self.lines.append(infer(step, self.lines, self.known))
        self._steps.append(step)
        return len(self.lines) - 1

    def keep(self, number: int) -> int:
        """Bring a line into scope, with its conjuncts and what it gives with the bounds there."""
        form = self.lines[number].form
        if form in self.facts:
            return number
        self.facts[form] = number
        if form[0] == "and":
            for index in (0, 1):
                self.keep(self.step("part", number, index=index))
        for other in list(self.facts.values()):
            self._squeeze(number, other)
            self._squeeze(other, number)
        return number

    def _squeeze(self, lower: int, upper: int) -> None:
        """A lower and an upper bound on one quantity are in that order."""
        match self.lines[lower].form, self.lines[upper]:
            case ("all", ("implies", ("at most", one, _), _)), Line(term, ("at most", other, _)):
                if one == other:
                    instance = self.step("at", lower, value=show(arguments(term)[1]))
                    self.keep(self.step("apply", instance, upper))

    def find(self, goal: str | Term) -> int | None:
        return self.facts.get(formula(as_term(goal)))

    @contextmanager
    def scope(self) -> Iterator[None]:
        outer = dict(self.facts)
        try:
            yield
        finally:
            self.facts = outer

    def steps_to(self, last: int) -> list[dict[str, Any]]:
        """The steps that a line needs, renumbered."""
        needed = {last}
        for number in range(last, -1, -1):
            if number in needed:
                needed.update(self._steps[number].get("from", ()))
        places = {number: place for place, number in enumerate(sorted(needed))}
        steps = [self._steps[number] for number in places]
        return [s | {"from": [places[n] for n in s["from"]]} if "from" in s else s for s in steps]


def as_term(goal: str | Term) -> Term:
    return parse(goal) if isinstance(goal, str) else goal


def head(term: Term) -> str:
    return getattr(term, "head", "")


def arguments(term: Term) -> tuple[Any, ...]:
    return getattr(term, "arguments", ())
