"""Read the parts of a statement, and the values that it fixes."""

from collections.abc import Mapping

import sympy as sp

from legdiff_verify.claims._model import Statement
from legdiff_verify.claims.paper.notation import Together


def definitions(statement: Statement) -> dict[sp.Basic, sp.Basic]:
    """Each hypothesis `symbol = value`, with earlier definitions put into later ones."""
    known: dict[sp.Basic, sp.Basic] = {}
    for condition in statement.where:
        if isinstance(condition, sp.Eq) and condition.lhs.is_Symbol:
            known[condition.lhs] = condition.rhs.xreplace(known)
    return known


def parts(formula: sp.Basic) -> tuple[sp.Basic, ...]:
    """What must all hold for the formula to hold."""
    return tuple(formula.args) if isinstance(formula, Together) else (formula,)


def named(point: Mapping[sp.Symbol, sp.Expr]) -> dict[str, int | str]:
    """A point as the report gives a counterexample."""
    return {x.name: int(value) if value.is_Integer else str(value) for x, value in point.items()}
