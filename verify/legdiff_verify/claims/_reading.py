"""Read the values that a statement fixes."""

import sympy as sp

from legdiff_verify.claims._model import Statement


def definitions(statement: Statement) -> dict[sp.Basic, sp.Basic]:
    """Each hypothesis `symbol = value`, with earlier definitions put into later ones."""
    known: dict[sp.Basic, sp.Basic] = {}
    for condition in statement.where:
        if isinstance(condition, sp.Eq) and condition.lhs.is_Symbol:
            known[condition.lhs] = condition.rhs.xreplace(known)
    return known
