"""Linear consequences of constraints, by Fourier-Motzkin elimination. A monomial is an unknown."""

from collections.abc import Iterable
from typing import NamedTuple

from legdiff_verify.symbolic._analysis._expr import Expr, Monomial

_MAX_ROWS = 120


class Constraint(NamedTuple):
    """expr > 0 if it is strict, and else expr >= 0."""

    expr: Expr
    strict: bool

    @property
    def negation(self) -> "Constraint":
        return Constraint(-self.expr, not self.strict)

    @property
    def is_absurd(self) -> bool:
        value = self.expr.rational
        return value is not None and (value < 0 or (self.strict and value == 0))


def eliminated(rows: Iterable[Constraint], unknown: Monomial) -> list[Constraint]:
    """Consequences of the rows that lack the monomial."""
    kept, lower, upper = [], [], []
    for row in rows:
        if (weight := row.expr.terms.get(unknown)) is None:
            kept.append(row)
        else:
            scaled = Constraint(row.expr * (1 / abs(weight)), row.strict)
            lower += [scaled] if weight > 0 else []
            upper += [scaled] if weight < 0 else []
    sums = (Constraint(a.expr + b.expr, a.strict or b.strict) for a in lower for b in upper)
    return [*kept, *(row for row in sums if row.expr.rational is None or row.is_absurd)]


def is_infeasible(rows: list[Constraint]) -> bool:
    """True only if no numbers meet all the rows."""
    while not any(row.is_absurd for row in rows):
        counts: dict[Monomial, list[int]] = {}
        for row in rows:
            for monomial, weight in row.expr.terms.items():
                counts.setdefault(monomial, [0, 0])[weight > 0] += 1
        counts.pop((), None)
        if not counts or len(rows) > _MAX_ROWS:
            return False
        rows = eliminated(rows, min(counts, key=lambda each: counts[each][0] * counts[each][1]))
    return True
