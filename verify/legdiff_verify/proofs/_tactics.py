"""The commands of a proof script, and the routine steps that they supply themselves."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from legdiff_verify.checker.internal import (
    SIGNS,
    UNIT,
    Formula,
    Real,
    Term,
    apply,
    call,
    denials_of,
    formula,
    free_names,
    real,
)
from legdiff_verify.proofs._certificates import certificate
from legdiff_verify.proofs._derivation import Derivation, GapError, arguments, as_term, head
from legdiff_verify.proofs._printing import plain_name, show, show_atom, show_real

_EFFORTS = ((1, 1), (1, 2), (2, 1), (1, 3), (2, 2), (3, 1))
"""The degrees and rounds that are tried in turn when there are hints."""


class Proof(Derivation):
    """A hint is a line's number, or the text of a fact that is routine."""

    def __init__(self, known: Mapping[str, Term]) -> None:
        super().__init__(known)
        self._goals: list[Term] = []
        self.last = -1
        """The line that the latest `with` block concluded."""

    def prove(self, goal: str | Term) -> int:
        """A routine step: logic, integers, linear arithmetic, signs, and weaker bounds."""
        term = as_term(goal)
        if (found := self.find(term)) is not None:
            return found
        match head(term):
            case "and":
                return self.keep(self.step("both", *map(self.prove, arguments(term))))
            case "all" | "implies":
                with self.showing(term):
                    pass
                return self.last
            case "integer":
                return self._integer(real(arguments(term)[0]))
            case "at most":
                return self._weakened(term)
            case sign if sign in SIGNS:
                return self.have(term)
        raise GapError(f"not in scope: {show(term)}")

    def have(self, goal: str | Term, *hints: str | int) -> int:
        """A comparison, from sums of the facts in scope and from products of the hints."""
        term = as_term(goal)
        form = formula(term)
        numbers = list(dict.fromkeys(x if isinstance(x, int) else self.prove(x) for x in hints))
        self._sign_atoms([form[1], *(self.lines[number].form[1] for number in numbers)], set())
        if (found := self._arithmetic(show(term), form, numbers)) is None:
            raise GapError(f"no certificate for {goal if isinstance(goal, str) else show(term)}")
        return found

    def use(self, name: str, **given: object) -> int:
        """An axiom or a lemma whose premises are routine. A name not given stands for itself."""
        return self.detach(self.instance(name, **given))

    @contextmanager
    def using(self, name: str, **given: object) -> Iterator[None]:
        """As `use`, where the block supplies what the last "for all" among them needs."""
        number = self.instance(name, **given)
        with self.showing([x for x in self._premises(number) if head(x) == "all"][-1]):
            yield
        self.last = self.detach(number)

    def instance(self, name: str, **given: object) -> int:
        if name not in self.known:
            raise GapError(f"{name} is not yet proved")
        return self.step("use", name=name, **{"with": {k: str(x) for k, x in given.items()}})

    def at(self, fact: str, *values: str) -> int:
        """A fact in scope, at these values of its variables and with its premises supplied."""
        number = self.prove(fact)
        for value in values:
            number = self.step("at", number, value=value)
        return self.detach(number)

    def detach(self, number: int) -> int:
        """The conclusion of an implication whose premises are routine."""
        premises = list(map(self.prove, self._premises(number)))
        return self.keep(self.step("apply", number, *premises) if premises else number)

    @contextmanager
    def showing(self, goal: str | Term) -> Iterator[None]:
        """Take the goal's variables and hypotheses. After the block, its conclusion is routine."""
        term, frames = as_term(goal), list[str | list[int]]()
        taken = free_names(term).union(*(free_names(self.lines[n].term) for n in self._assumed()))
        with self.scope():
            while head(term) in ("all", "implies"):
                if head(term) == "all":
                    (body,) = arguments(term)
                    frames.append(name := plain_name(body.names[0], taken))
                    taken.add(name)
                    term = call(body, [name])
                    continue
                hypothesis, term = arguments(term)
                number = self.keep(self.step("assume", formula=show(hypothesis)))
                if frames and isinstance(frames[-1], list):
                    frames[-1].append(number)
                else:
                    frames.append([number])
            self._goals.append(term)
            yield
            number = self.prove(self._goals.pop())
        for frame in reversed(frames):
            if isinstance(frame, str):
                number = self.step("every", number, name=frame)
            else:
                number = self.step("discharge", *frame, number)
        self.last = self.keep(number)

    def admit(self) -> None:
        """Take each hypothesis of a claim whose guards, such as s > 0 for 1/s, are now routine."""
        for form, number in list(self.facts.items()):
            is_guarded = form[0] == "implies" and self.lines[number].assumptions == {number}
            while form[0] == "implies":
                form = form[2]
            if is_guarded and form not in self.facts:
                with suppress(GapError):
                    self.detach(number)

    def cases(self) -> list[Term]:
        """The conjuncts of the present conclusion that have hypotheses of their own."""
        parts, found = [self._goals[-1]], []
        while parts:
            part = parts.pop(0)
            parts[:0] = arguments(part) if head(part) == "and" else ()
            found += [part] * (head(part) == "implies")
        return found

    def _assumed(self) -> set[int]:
        return set().union(*(self.lines[number].assumptions for number in self.facts.values()))

    def _premises(self, number: int) -> list[Term]:
        term, premises = self.lines[number].term, []
        while head(term) == "implies":
            premise, term = arguments(term)
            premises.append(premise)
        return premises

    def _arithmetic(self, text: str, form: Formula, hints: Sequence[int]) -> int | None:
        if form in self.facts:
            return self.facts[form]
        numbers = [*hints, *(n for f, n in self.facts.items() if f[0] in SIGNS and n not in hints)]
        facts, found = [self.lines[number].form for number in numbers], []
        for denial in denials_of(form):
            efforts = ((0, 0), *_EFFORTS) if hints else ((0, 0),)
            tries = (certificate([denial, *facts], len(hints), *effort) for effort in efforts)
            if (summands := next(filter(None, tries), None)) is None:
                return None
            found.append(summands)
        used = sorted({0} | {n for summands in found for entry in summands for n in entry[1:]})
        found = [[[entry[0], *map(used.index, entry[1:])] for entry in each] for each in found]
        premises = (numbers[place - 1] for place in used[1:])
        return self.keep(self.step("arithmetic", *premises, formula=text, certificates=found))

    def _sign_atoms(self, sums: Sequence[Real], tried: set[Any]) -> None:
        """Put in scope what is routine about the sign of each atom of these sums."""
        atoms = {atom for total in sums for (powers, _), _ in total for atom, _ in powers}
        for atom in sorted(atoms - tried, key=show_atom):
            tried.add(atom)
            text = show_atom(atom)
            positive, not_negative = (formula(as_term(f"{text} {s} 0")) for s in (">", ">="))
            if positive in self.facts:
                continue
            self._describe(atom)
            (monomial,) = positive[1]
            defining = [f[1] for f in self.facts if f[0] == "==" and monomial in f[1]]
            self._sign_atoms(defining, tried)
            if self._arithmetic(f"{text} > 0", positive, []) is None:
                self._arithmetic(f"{text} >= 0", not_negative, [])

    def _describe(self, atom: Any) -> None:
        parts = [] if isinstance(atom, str) else list(map(show_real, atom[1:]))
        try:
            match atom:
                case "max", _, _:
                    self.use("maximum", x=parts[0], y=parts[1])
                case "factorial", _:
                    self.use("factorial_positive", r=parts[0])
                case "peak" | "l2", _, _:
                    self.use("legendre_signs", k=parts[0], r=parts[1])
        except GapError:
            pass  # its sign may not be needed

    def _integer(self, total: Real) -> int:
        """Build an integer combination of integers, one unit at a time."""
        text = show_real(total)
        if (found := self.find(f"integer({text})")) is not None:
            return found
        if text in ("0", "1"):
            return self.use("integer_one") if total else self.use("integer_difference", x=1, y=1)
        monomial, number = min(total, key=lambda summand: show_real(frozenset({summand})))
        unit = show_real(frozenset({(monomial, 1)}))
        if number.denominator != 1 or (monomial != UNIT and self.find(f"integer({unit})") is None):
            raise GapError(f"not an integer: {text}")
        rule, undo = ("integer_sum", "-") if number > 0 else ("integer_difference", "+")
        return self.use(rule, x=f"{text} {undo} {unit}", y=unit)

    def _weakened(self, term: Term) -> int:
        quantity, bound = formula(term)[1], arguments(term)[1]
        for form, number in reversed(list(self.facts.items())):
            if form[:2] == ("at most", quantity):
                wanted = apply(">=", bound, arguments(self.lines[number].term)[1])
                try:
                    with self.scope():  # an equal fact may be written another way
                        line = self.have(wanted)
                except GapError:
                    continue
                certificates = [[["1", 0], ["1", 1]]]
                line = self.step(
                    "arithmetic", line, formula=show(wanted), certificates=certificates
                )
                return self.keep(self.step("weaken", number, line))
        raise GapError(f"no bound in scope gives {show(term)}")
