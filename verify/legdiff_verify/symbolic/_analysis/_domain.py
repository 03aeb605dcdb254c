"""A set of points, and the signs that an expression can be seen to have on it without a search."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from flint import arb, fmpq

from legdiff_verify.symbolic._analysis._balls import ball, constant_sign, exact, is_moderate
from legdiff_verify.symbolic._analysis._calculus import Sum, at
from legdiff_verify.symbolic._analysis._expr import (
    PI,
    POSITIVE,
    ZERO,
    Atom,
    Exponent,
    Expr,
    atom,
    content_of,
    factored,
    is_zero,
    number,
    term,
    variable,
)
from legdiff_verify.symbolic._analysis._intervals import LINE, Interval, interval
from legdiff_verify.symbolic._analysis._linear import Constraint, is_infeasible
from legdiff_verify.symbolic._prover._ring import StuckError

Signs = frozenset[int]
ANY = frozenset({-1, 0, 1})


@dataclass(frozen=True)
class Domain:
    """The points that meet the constraints, where the `integers` are whole and the rest real.

    `fixed` records the variables that equations have removed, in that order. What is said of an
    expression is said of those points only at which it has a value.
    """

    constraints: tuple[Constraint, ...] = ()
    integers: frozenset[str] = frozenset()
    fixed: tuple[tuple[str, Expr], ...] = ()

    @functools.cached_property
    def names(self) -> frozenset[str]:
        return frozenset[str]().union(*(row.expr.names for row in self.constraints))

    @property
    def taken(self) -> frozenset[str]:
        """The names that a new variable must avoid."""
        return self.names | self.integers | {name for name, _ in self.fixed}

    def where(self, expr: Expr, strict: bool = False) -> Domain:
        row = self._tightened(expr, strict)
        if row in self.constraints or (row.expr.rational is not None and not row.is_absurd):
            return self
        slope, height = _apart(row.expr)
        parallel = [each for each in self.constraints if _apart(each.expr)[0] == slope]
        if any((_apart(e.expr)[1], not e.strict) <= (height, not row.strict) for e in parallel):
            return self
        return replace(self, constraints=(*(e for e in self.constraints if e not in parallel), row))

    def among(self, rows: Iterable[Constraint]) -> Domain:
        """The domain with these constraints instead of its own."""
        return functools.reduce(lambda d, row: d.where(*row), rows, replace(self, constraints=()))

    def fixing(self, name: str, value: Expr) -> Domain:
        """A set that includes the points at which the variable has this value."""
        rows = []
        for expr, strict in self.constraints:
            try:
                rows.append(Constraint(at(expr, name, value), strict))
            except StuckError:
                continue
        if name in self.integers and not value.names and _is_fractional(value):
            rows.append(Constraint(ZERO, True))
        return replace(self, fixed=(*self.fixed, (name, value))).among(rows)

    def where_zero(self, expr: Expr) -> Domain:
        """By solving for a variable, if that is plain. `reduced` then removes it."""
        for name in sorted(expr.names, key=lambda name: (name in self.integers, name)):
            parts = expr.linear_in(atom("var", tag=name))
            if parts and 0 not in self.signs(parts[0]) and not is_zero(parts[0]):
                value = -parts[1] / parts[0]
                if name not in self.integers or not value.names or self.is_integer(value):
                    return self.fixing(name, value)
        return self.where(expr).where(-expr)

    def reduced(self, expr: Expr, start: int = 0) -> Expr:
        """Without the variables that were fixed, from the one with this number on."""
        for name, value in self.fixed[start:]:
            expr = at(expr, name, value)
        return expr

    def by_sign(self, expr: Expr) -> list[Domain]:
        """Parts where the expression is negative, zero and positive."""
        parts = {
            -1: lambda: self.where(-expr, True),
            0: lambda: self.where_zero(expr),
            1: lambda: self.where(expr, True),
        }
        return [part for s in sorted(self.signs(expr)) if not (part := parts[s]()).is_empty]

    def inside(self, series: Sum) -> Domain:
        """With the index of a sum as one more integer variable."""
        index = variable(series.index)
        inner = replace(self, integers=self.integers | {series.index}).where(index - series.first)
        return inner if series.last is None else inner.where(series.last - index)

    def opened(self, one: Atom, others: Collection[str] = ()) -> Sum:
        return Sum.opened(one, {*self.taken, *others})

    @functools.cached_property
    def is_empty(self) -> bool:
        """True only if that is plain."""
        return self._refutes(())

    @functools.cached_property
    def box(self) -> dict[str, Interval]:
        """Bounds on each variable, passed along the constraints."""
        box: dict[str, Interval] = {}
        bounds = [
            (name, parts[0].rational > 0, parts[1] * (-1 / parts[0].rational))
            for row in self.constraints
            for name in sorted(row.expr.names)
            if (parts := row.expr.linear_in(atom("var", tag=name))) and parts[0].rational
        ]
        for _ in self.names:
            for name, is_lower, bound in bounds:
                (low, high), reach = box.get(name, LINE), interval(bound, box)
                low, high = (
                    (max(low, reach.low), high) if is_lower else (low, min(high, reach.high))
                )
                box[name] = Interval(low, high) if low <= high else box.get(name, LINE)
        return box

    def is_integer(self, expr: Expr) -> bool:
        """True only if it is whole at every point."""
        if not all(self._is_whole(*pair) for monomial in expr.terms for pair in monomial):
            return False
        if all(weight.q == 1 for weight in expr.terms.values()):
            return True
        if any(one.kind != "var" for one in expr.atoms):
            return False
        top = int(max((n for monomial in expr.terms for _, n in monomial), default=0))
        if (top + 1) ** len(expr.names) > 200:
            return False
        grid = itertools.product(map(number, range(top + 1)), repeat=len(expr.names))
        fixings = (tuple(zip(expr.names, point, strict=True)) for point in grid)
        return all(Domain(fixed=each).reduced(expr).integer is not None for each in fixings)

    def _is_whole(self, one: Atom, power: Exponent) -> bool:
        if power < 0 or power.denominator > 1:
            return False
        if one.kind == "exp":  # b^n for a whole b and a whole n >= 0
            for each in one.arg.atoms:
                if each.kind == "log" and (parts := one.arg.linear_in(each)):
                    whole = self.is_integer(each.arg) and self.is_integer(parts[0])
                    return whole and self.holds(parts[0])
        if one.kind == "abs":
            return self.is_integer(one.arg)
        return one.kind == "floor" or (one.kind == "var" and one.tag in self.integers)

    def holds(self, expr: Expr, strict: bool = False) -> bool:
        return self.signs(expr) <= ({1} if strict else {0, 1})

    def sign(self, expr: Expr, strict: bool = True) -> int:
        """1 or -1 if that is its sign throughout, where a zero counts unless `strict`; else 0."""
        signs = self.signs(expr) - (set() if strict else {0})
        return 1 if signs <= {1} else -1 if signs <= {-1} else 0

    def signs(self, expr: Expr) -> Signs:
        """The signs that it may have."""
        if (value := expr.rational) is not None:
            return frozenset([int(value > 0) - int(value < 0)])
        if expr not in self._signs:
            self._signs[expr] = ANY  # A question that leads back to itself gets no answer.
            self._signs[expr] = self._find_signs(expr)
        return self._signs[expr]

    @functools.cached_property
    def _signs(self) -> dict[Expr, Signs]:
        return {}

    def _find_signs(self, expr: Expr) -> Signs:
        if is_zero(expr):
            return frozenset([0])
        if not expr.names and (sign := constant_sign(expr)):
            return frozenset([sign])
        low, high = interval(expr, self.box)
        found = frozenset(
            s for s, can in ((-1, low < 0), (0, low <= 0 <= high), (1, high > 0)) if can
        )
        if len(found) > 1:
            terms = [
                self._term_signs(((self._atom_signs(a), n) for a, n in m), weight)
                for m, weight in expr.terms.items()
            ]
            for side in (1, -1):
                if all(each <= {0, side} for each in terms):
                    found &= {side} if frozenset([side]) in terms else {0, side}
        if len(found) > 1 and any(
            m in r.expr.terms for r in self.constraints for m in expr.terms if m
        ):
            for side in (1, -1):
                if 0 in found and self._refutes([Constraint(expr * -side, False)]):
                    found &= {side}
                elif -side in found and self._refutes([Constraint(expr * -side, True)]):
                    found -= {-side}
        if len(found) > 1 and len(expr.terms) > 1:
            content, factors = factored(expr)
            if len(factors) > 1 or any(n != 1 for _, n in factors):
                found &= self._term_signs(((self.signs(f), n) for f, n in factors), content)
        return found

    @staticmethod
    def _term_signs(powers: Iterable[tuple[Signs, Exponent]], weight: fmpq) -> Signs:
        found = {1 if weight > 0 else -1}
        for signs, power in powers:
            even = power.denominator > 1 or power % 2 == 0
            found = {a * (b * b if even else b) for a in found for b in signs if b or power > 0}
        return frozenset(found)

    def _atom_signs(self, one: Atom) -> Signs:
        if one.kind in POSITIVE or (one.kind == "zeta" and self.holds(one.arg - 1)):
            return frozenset([1])
        match one.kind:
            case "group" | "atan":
                return self.signs(one.arg)
            case "abs":
                return frozenset(map(abs, self.signs(one.arg)))
            case "log" if side := self.sign(one.arg, strict=False):
                return self.signs(one.arg * side - 1)
            case "sin" | "cos":
                angle = one.arg if one.kind == "sin" else one.arg + PI / 2
                for start, side in ((0, 1), (-1, -1), (1, -1)):
                    ends = self.signs(angle - PI * start) | self.signs(PI * (start + 1) - angle)
                    if -1 not in ends:
                        return frozenset({side} | (ends & {0}))
            case "sum":
                series = self.opened(one)
                signs = self.inside(series).signs(series.body)
                has_terms = series.last is None or self.holds(series.last - series.first)
                return ANY if {1, -1} <= signs else signs if has_terms else signs | {0}
        return self.signs(term([(one, 1)])) if one.kind != "group" else ANY

    def _refutes(self, extra: Iterable[Constraint]) -> bool:
        """Whether these rows contradict ours, given an interval for each monomial."""
        rows = [*self.constraints, *(self._tightened(*row) for row in extra)]
        for monomial in dict.fromkeys(m for row in rows for m in row.expr.terms if m):
            unknown = term(monomial)
            if not ((lone := unknown.lone_atom) and lone.kind == "var"):
                is_positive = all(one.kind in POSITIVE for one, _ in monomial)
                rows += [Constraint(unknown, True)] if is_positive else []
                for side, end in zip((1, -1), interval(unknown, self.box), strict=True):
                    if is_moderate(end):
                        rows.append(Constraint((unknown - exact(end)) * side, False))
        return is_infeasible(rows)

    def _tightened(self, expr: Expr, strict: bool) -> Constraint:
        """With coprime weights; and between integers, with a whole constant and not strict."""
        parts = expr.collect(lambda one: bool(one.names))
        height = parts.get((), ZERO)
        slope = expr - height
        if not slope.terms:
            sign = 0 if expr.rational is not None else constant_sign(expr)
            return Constraint(number(sign) if sign else expr, strict)
        scale = 1 / abs(content_of(slope))
        slope, height = slope * scale, height * scale
        if slope.names <= self.integers and all(one.kind == "var" for one in slope.atoms):
            if height.rational is not None and Domain((), self.integers).is_integer(slope):
                whole = height.rational.ceil() - 1 if strict else height.rational.floor()
                return Constraint(slope + int(whole), False)
            value = ball(height, {})
            if is_moderate(value) and Domain((), self.integers).is_integer(slope):
                below = (value + arb(0, 1e-30)).floor().unique_fmpz()
                if below is not None:
                    return Constraint(slope + int(below), False)
        return Constraint(slope + height, strict)


def _is_fractional(constant: Expr) -> bool:
    """True only if it is not whole."""
    if constant.rational is not None:
        return constant.integer is None
    value = ball(constant, {})
    return is_moderate(value) and not value.contains_integer()


def _apart(expr: Expr) -> tuple[Expr, fmpq]:
    height = expr.terms.get((), fmpq(0))
    return expr - height, height
