"""The step that the checks share: a proof, or else a counterexample, or else `undecided`."""

from collections.abc import Callable, Iterable, Iterator
from decimal import ROUND_CEILING, Context
from itertools import chain

import sympy as sp

from legdiff_verify.claims._checks._exact import (
    Enclosure,
    Point,
    admits,
    completed,
    truth,
    value,
)
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError, named, whole
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain

_LARGEST_HINT = 100  # beyond it, evaluating from the definitions is slow
_LONGEST_NUMBER = 24


def settle(
    statement: Statement,
    argue: Callable[[Proof], str],
    points: Iterable[Point],
) -> Outcome:
    """`argue` derives the statement, and returns the evidence.

    The statement is evaluated at the `points` even if it is proved, as a second route.
    """
    proof = Proof(statement)
    try:
        evidence = argue(proof)
    except GapError as gap:
        found = refutations(statement, chain(points, _hinted(statement, gap)))
        neither = f"No counterexample was found, and the proof stops at {gap}."
        return next(found, Outcome("undecided", neither))
    for refutation in refutations(statement, points):
        return Outcome("undecided", f"The proof and an exact case disagree. {refutation.evidence}")
    return Outcome("proved", evidence, proof.lines, rests_on=proof.rests_on)


def refutations(statement: Statement, points: Iterable[Point]) -> Iterator[Outcome]:
    """One for each point that is in the statement's range, and at which its formula is false."""
    for given in points:
        point = completed(statement, given)
        if admits(statement, point) and truth(statement.formula, point) is False:
            evidence = f"At this point the hypotheses hold. {_failure(statement.formula, point)}."
            yield Outcome("refuted", evidence, counterexample=named(given))


def _hinted(statement: Statement, gap: GapError) -> list[Point]:
    hint = {x: sp.S(gap.hint.get(x.name)) for x in sp.ordered(whole(statement).free_symbols)}
    small = all(number is not None and abs(number) <= _LARGEST_HINT for number in hint.values())
    return [hint] * small


def _failure(formula: sp.Basic, point: Point) -> str:
    if isinstance(formula, sp.Equivalent):
        holding = next(part for part in formula.args if truth(part, point))
        return f"Of the conditions said to be equivalent, only {plain(holding)} is true"
    if not formula.is_Relational:
        return "The statement does not"
    left, right = (_shown(side, point) for side in formula.args)
    return f"The left side is {left} and the right side is {right}".removesuffix(",")


def _shown(side: sp.Expr, point: Point) -> str:
    if isinstance(ends := point.get(side), Enclosure):
        return f"{'at most' if ends.low == 0 else 'about'} {_rounded_up(ends.high)}"
    number = value(side, point)
    text, rounded = plain(number), f"about {number.evalf(6)!s}"
    if len(text) > _LONGEST_NUMBER:
        return rounded
    return text if number.is_Rational else f"{text}, {rounded},"


def _rounded_up(number: sp.Expr) -> str:
    return f"{Context(prec=6, rounding=ROUND_CEILING).create_decimal(str(number.evalf(20))):g}"
