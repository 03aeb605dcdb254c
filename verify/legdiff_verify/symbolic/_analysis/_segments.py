"""A domain as segments along one variable, and the divisors that simplify a slope along them."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    ONE,
    Expr,
    atom,
    factored,
    product,
    raised,
    term,
    variable,
)
from legdiff_verify.symbolic._prover._ring import StuckError

_MAX_SEGMENTS = 4
_MAX_DIVISORS = 4


class End(NamedTuple):
    """None is infinite."""

    value: Expr | None
    is_closed: bool = False


class Segment(NamedTuple):
    """For each point of `base`, the variable runs from one end to the other."""

    name: str
    low: End
    high: End
    base: Domain

    def end(self, side: int) -> End:
        """The end of which the segment lies on this side."""
        return self.low if side > 0 else self.high

    def points(self, *, interior: bool) -> Domain:
        """All of them; or else the real numbers strictly between the ends."""
        domain = self.base
        if interior:
            domain = replace(domain, integers=domain.integers - {self.name})
        for side in (1, -1):
            value, is_closed = self.end(side)
            if value is not None:
                domain = domain.where(
                    (variable(self.name) - value) * side, interior or not is_closed
                )
        return domain


def segments(domain: Domain, name: str) -> list[Segment]:
    """They cover the domain, and may hold more: a constraint that is not a bound is dropped."""
    base = domain.among(row for row in domain.constraints if name not in row.expr.names)
    ends: dict[int, list[End]] = {1: [], -1: []}
    rows = list(domain.constraints)
    for row in domain.constraints:
        parts = row.expr.linear_in(atom("var", tag=name))
        if parts and (side := base.sign(parts[0])):
            others = [
                each for each in rows if each != row and each.expr.linear_in(atom("var", tag=name))
            ]
            if others and base.among([*base.constraints, *others]).holds(*row):
                rows.remove(row)
            else:
                ends[side].append(End(-parts[1] / parts[0], not row.strict))
    if len(ends[1]) * len(ends[-1]) > _MAX_SEGMENTS:
        raise StuckError(f"{name} has too many bounds")
    found = []
    for low in ends[1] or [End(None)]:
        for high in ends[-1] or [End(None)]:
            part = base
            for side, own in ((1, low), (-1, high)):
                for i, other in enumerate(ends[side]):
                    if own.value and other.value and other is not own:
                        part = part.where(
                            (own.value - other.value) * side, i < ends[side].index(own)
                        )
            if low.value and high.value:
                part = part.where(high.value - low.value, not (low.is_closed and high.is_closed))
            found += [] if part.is_empty else [Segment(name, low, high, part)]
    if not found:
        raise StuckError("the domain is empty")
    return found


def divisors(expr: Expr, name: str) -> list[Expr]:
    """Dividing by one leaves a term constant, or a logarithm alone, so that a slope is simpler."""
    groups = expr.collect(lambda one: name in one.names and one.kind not in ("var", "group"))
    first, later = [], []
    for monomial, weight in groups.items():
        growth = term(pair for pair in monomial if pair[0].kind in ("exp", "abs"))
        rational = product(raised(f, n) for f, n in factored(weight)[1] if name in f.names)
        kinds = {one.kind for one, _ in monomial} - {"exp", "abs", "sin", "cos"}
        first += (
            [(-sum(n for one, n in monomial if one.kind in kinds), growth * rational)]
            if kinds
            else []
        )
        later += [growth * rational, growth]
    ranked = [divisor for _, divisor in sorted(first, key=lambda pair: pair[0])]
    return list(dict.fromkeys([*ranked[:1], ONE, *ranked[1:], *later]))[:_MAX_DIVISORS]
