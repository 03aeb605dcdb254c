"""Take a statement apart. What has not the expected form is a gap, and is never guessed at."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp

from legdiff_verify.claims._model import Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import AtMostOrder, SameOrder, Together, k_i


class GapError(Exception):
    """An argument does not reach the statement. `hint` is a point where it may be false."""

    def __init__(self, step: str, hint: Mapping[str, object] | None = None) -> None:
        super().__init__(step)
        self.hint = hint or {}


class Inequality(NamedTuple):
    lesser: sp.Expr
    greater: sp.Expr
    strict: bool


def inequality(formula: sp.Basic) -> Inequality:
    """The sides of an inequality, whichever way it is written."""
    if not formula.is_Relational or formula.rel_op in ("==", "!="):
        raise GapError(f"{plain(formula)} is not an inequality")
    return Inequality(formula.lts, formula.gts, "=" not in formula.rel_op)


def parts(formula: sp.Basic) -> tuple[sp.Basic, ...]:
    """What must all hold for the formula to hold."""
    return tuple(formula.args) if isinstance(formula, Together) else (formula,)


def bounded_ratios(formula: sp.Basic) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Pairs (small, large) such that the formula fails if small > 0 and large / small -> 0."""
    for part in parts(formula):
        if isinstance(part, AtMostOrder | SameOrder):
            yield from pairwise(part.args)
        if isinstance(part, SameOrder):
            yield from pairwise(reversed(part.args))
        if part.is_Relational and part.rel_op not in ("==", "!="):
            yield part.lts, part.gts


def definitions(statement: Statement) -> dict[sp.Basic, sp.Basic]:
    """Each hypothesis `symbol = value`, with earlier definitions put into later ones."""
    known: dict[sp.Basic, sp.Basic] = {}
    for condition in statement.where:
        if isinstance(condition, sp.Eq) and isinstance(condition.lhs, sp.Symbol):
            known.setdefault(condition.lhs, condition.rhs.xreplace(known))
    return known


def whole(statement: Statement) -> sp.Tuple:
    """The formula and the hypotheses as one object, to be searched for symbols."""
    return sp.Tuple(statement.formula, *statement.where)


def named(point: Mapping[sp.Basic, Any]) -> dict[str, int | str]:
    """A point as the report gives a counterexample."""
    shown: dict[str, int | str] = {
        symbol.name: int(number) if number.is_Integer else plain(number)
        for symbol, number in point.items()
        if isinstance(symbol, sp.Symbol) and isinstance(number, sp.Expr)
    }
    if indices := point.get(k_i.base):
        shown["k_N"] = indices[-1]
        if len(indices) > 1:
            consecutive = indices[-1] - indices[0] == len(indices) - 1
            listed = ", ".join(map(str, indices))
            shown["indices"] = f"{indices[0]} to {indices[-1]}" if consecutive else listed
    return shown
