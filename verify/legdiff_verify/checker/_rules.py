"""The rules of natural deduction, and one for arithmetic. Each keeps this true of every line:

for all values of the free names, if the line's open assumptions hold, so does its formula.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._normal import SIGNS, ZERO, Formula, formula, negative, plus, real, times
from ._terms import (
    Apply,
    Lambda,
    RejectedError,
    Term,
    apply,
    call,
    free_names,
    need,
    parse,
    substitute,
)


@dataclass(frozen=True)
class Line:
    term: Term
    form: Formula
    """The normal form of `term`."""
    assumptions: frozenset[int]
    """The numbers of the `assume` lines that are still open."""


def infer(step: Mapping[str, Any], lines: Sequence[Line], known: Mapping[str, Term]) -> Line:
    """The line that a step adds. `known` has the axioms, and the theorems replayed so far."""
    numbers = step.get("from", [])
    need(isinstance(numbers, list), "the premises are a list")
    premises = [_pick(lines, number) for number in numbers]
    assumptions = frozenset[int]().union(*(line.assumptions for line in premises))
    match step, [line.term for line in premises]:
        case {"rule": "assume", "formula": text}, []:
            result, assumptions = parse(text), frozenset({len(lines)})
        case {"rule": "discharge"}, [*hypotheses, result]:
            assumptions = premises[-1].assumptions - set(numbers[:-1])
            for hypothesis in reversed(hypotheses):
                result = apply("implies", hypothesis, result)
        case {"rule": "apply"}, [_, *_]:
            return Line(*_detached(premises[0], premises[1:]), assumptions)
        case {"rule": "both"}, [left, right]:
            result = apply("and", left, right)
        case {"rule": "part", "index": 0 | 1 as index}, [Apply("and", parts)]:
            return Line(_pick(parts, index), premises[0].form[1 + index], assumptions)
        case {"rule": "every", "name": str(name)}, [body]:
            need(name.removesuffix("()").isidentifier(), f"{name[:60]!r} is not a name")
            assumed = (free_names(lines[number].term) for number in assumptions)
            need(all(name not in names for names in assumed), f"an open assumption mentions {name}")
            result = apply("all", Lambda((name,), body))
        case {"rule": "at", "value": text}, [Apply("all", (Lambda((name,), _) as body,))]:
            value = _value(text)
            need(name.endswith("()") == isinstance(value, Lambda), "the value is of another sort")
            result = call(body, [value])
        case {"rule": "use", "name": str(name), "with": dict(given)}, []:
            need(name in known, f"{name[:60]!r} is no axiom, and no earlier theorem")
            need(all(key.isidentifier() for key in given), "only names can be replaced")
            values = {key: _value(text) for key, text in given.items()}
            values = {key + "()" * isinstance(x, Lambda): x for key, x in values.items()}
            result = substitute(known[name], values)
        case {"rule": "weaken"}, [Apply("at most", (quantity, small)), Apply(">=", (large, x))]:
            need(real(x) == real(small), "the inequality is about another bound")
            result = apply("at most", quantity, large)
        case {"rule": "arithmetic", "formula": text, "certificates": list(certificates)}, _:
            result = parse(text)
            denials = denials_of(formula(result))
            need(len(denials) == len(certificates), "each denial needs one certificate")
            for denial, certificate in zip(denials, certificates, strict=True):
                _refute([denial, *(line.form for line in premises)], certificate)
        case _:
            raise RejectedError("no rule fits this step and its premises")
    return Line(result, formula(result), assumptions)


def _pick(items: Sequence[Any], number: object) -> Any:
    if type(number) is not int or not 0 <= number < len(items):
        raise RejectedError(f"{number!r:.60} is not the number of a line or premise before this")
    return items[number]


def _value(text: object) -> Term:
    """A real, or a function. A function's sort is checked where it is applied."""
    value = parse(text)
    if not isinstance(value, Lambda):
        real(value)
    return value


def _detached(implication: Line, premises: Sequence[Line]) -> tuple[Term, Formula]:
    """Modus ponens, once for each premise."""
    term, form = implication.term, implication.form
    for premise in premises:
        if not isinstance(term, Apply) or form[:2] != ("implies", premise.form):
            raise RejectedError("a premise is not the one that the implication asks for")
        term, form = term.arguments[1], form[2]
    return term, form


def denials_of(goal: Formula) -> list[Formula]:
    """The ways in which a comparison can be false."""
    need(goal[0] in SIGNS, "arithmetic concludes a comparison of reals")
    if goal[0] == "==":
        return [(">", goal[1]), (">", negative(goal[1]))]
    return [(">" if goal[0] == ">=" else ">=", negative(goal[1]))]


def _refute(facts: Sequence[Formula], certificate: object) -> None:
    """Check a sum that the facts make positive, although it is identically zero.

    Each fact compares a real with 0. Each summand is a multiplier times some of those reals.
    """
    need(all(fact[0] in SIGNS for fact in facts), "arithmetic takes comparisons of reals")
    total, positive = ZERO, False
    for entry in certificate if isinstance(certificate, list) else []:
        need(isinstance(entry, list) and entry, "a summand is a multiplier and numbers of facts")
        summand, factors = real(parse(entry[0])), [_pick(facts, number) for number in entry[1:]]
        signs = {sign for sign, _ in factors}
        if "==" not in signs:  # or else the summand is 0, whatever the multiplier
            is_positive = summand and all(c > 0 and not atoms for (atoms, _), c in summand)
            need(is_positive, "a multiplier is not a sum of positive exponentials")
            positive = positive or ">=" not in signs
        for _, factor in factors:
            summand = times(summand, factor)
        total = plus(total, summand)
    need(positive and total == ZERO, "the certificate does not add up to a contradiction")
