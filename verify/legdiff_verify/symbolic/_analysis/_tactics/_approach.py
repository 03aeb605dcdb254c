"""The sign of a function of one variable next to a point, where the sides may touch, or far out.

The sign of the slope is found first, in the same way. With the limit it gives the sign of the
function, and a stretch on which that holds.
"""

import contextlib
import itertools
import math
from collections.abc import Iterator

from flint import fmpq

from legdiff_verify.symbolic._analysis._asymptotics import expanded, is_regular, limit
from legdiff_verify.symbolic._analysis._balls import ball, constant_sign, exact, sign_of
from legdiff_verify.symbolic._analysis._calculus import at, derivative, replaced, smoothness
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import ONE, Atom, Expr, factored, term, variable
from legdiff_verify.symbolic._analysis._facts import ACCURACIES, GAMMA_FAMILY, bound
from legdiff_verify.symbolic._analysis._goal import Prover
from legdiff_verify.symbolic._analysis._intervals import interval
from legdiff_verify.symbolic._analysis._normal import shifted, simplified, vanishes
from legdiff_verify.symbolic._analysis._samples import value_at
from legdiff_verify.symbolic._analysis._segments import divisors
from legdiff_verify.symbolic._prover._ring import StuckError

_MAX_DEPTH = 40
_EMPTY = Domain()


class Approach:
    """The stretch from `edge`, which belongs to it, to the end, which does not. It only shrinks."""

    def __init__(self, prover: Prover, name: str, end: Expr | None, side: int, edge: fmpq) -> None:
        self.prover, self.name, self.end, self.side, self.edge = prover, name, end, side, edge
        self.signed = Domain()
        self.signs: dict[Expr, int] = {}
        self.facts: list[str] = []
        self.budget = 150 * 3**prover.effort

    def sign(self, expr: Expr, depth: int = _MAX_DEPTH) -> int:
        """Its strict sign throughout the stretch; 0 only if it vanishes identically."""
        if expr not in self.signs:
            self.prover.tick()
            self.budget -= 1
            if min(depth, self.budget) < 0:
                raise StuckError("the sign near an end was not found")
            self.signs[expr] = self._find(expr, depth - 1)
        return self.signs[expr]

    def _domain(self, edge: fmpq) -> Domain:
        x = variable(self.name)
        domain = self.signed.where((edge - x) * self.side)
        return domain if self.end is None else domain.where((x - self.end) * self.side, True)

    def _edges(self) -> Iterator[fmpq]:
        yield self.edge
        for power in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 1024):
            if self.end is None:
                yield -self.side * (abs(self.edge) + 1) * 2 ** (power - 1)
                continue
            near = self.end.rational
            near = exact(ball(self.end, {})) if near is None else near
            edge = near + (self.edge - near) / 2**power
            if constant_sign(edge - self.end) == self.side:
                yield edge

    def _find(self, expr: Expr, depth: int) -> int:
        if not expr.has("floor"):
            for u, op in smoothness(expr, self.name):
                if not (sign := self.sign(u, depth)) or (op != "!=" and sign < 0):
                    raise StuckError("it has no value near an end")
                if u.names:
                    self.signed = self.signed.where(u * sign, strict=True)
        expr = simplified(expr, self._domain(self.edge))
        if not expr.terms:
            return 0
        content, factors = factored(expr)
        if not expr.has("floor") and [times for _, times in factors] != [1]:
            signs = [(self.sign(factor, depth), times) for factor, times in factors]
            odd = (sign if n.denominator == 1 and n % 2 else abs(sign) for sign, n in signs)
            return math.prod(odd, start=1 if content > 0 else -1)
        if sign := self._plain(expr, 4):
            return sign
        is_smooth = self.end is not None and is_regular(expr, self.name, self.end, _EMPTY)
        if not is_smooth and (rough := [one for one in expr.walk() if self._is_rough(one)]):
            sign = self._by_bounds(expr, rough, depth)
        elif vanishes(expr, self._domain(self.edge)):
            return 0
        elif expr.names and (
            is_smooth or any(one.kind != "var" and one.names for one in expr.atoms)
        ):
            sign = self._by_slope(expr, is_smooth, depth)
        if sign := sign or self._plain(expr, 99):
            return sign
        raise StuckError("the sign near an end was not found")

    def _plain(self, expr: Expr, tries: int) -> int:
        """By intervals, perhaps after dividing by a term."""
        terms = [term(m) for m in expr.collect(lambda one: bool(one.names)) if m]
        terms = terms if len(terms) <= 8 else [terms[0], terms[-1]]
        for edge in itertools.islice(self._edges(), tries):
            domain = self._domain(edge)
            signs = (
                interval(expr / t, domain.box).sign * s for t in terms if (s := domain.sign(t))
            )
            if sign := domain.sign(expr) or next(filter(None, signs), 0):
                self.edge = edge
                return sign
        return 0

    def _by_slope(self, expr: Expr, is_smooth: bool, depth: int) -> int:
        if is_smooth and self.end is not None and constant_sign(at(expr, self.name, self.end)):
            return 0
        options = divisors(expr, self.name)
        if not expr.has("log", "atan"):  # Only a divisor that makes a term constant is progress.
            options = sorted(
                options,
                key=lambda d: (
                    not (expr / d).collect(lambda one: bool(one.names)).get(())
                    or ONE == d != options[-1]
                ),
            )
        for divisor in [ONE] if is_smooth else options[:2]:
            with contextlib.suppress(StuckError):
                factor, quotient = self.sign(divisor, depth), expr / divisor
                start = limit(quotient, self.name, self.end, self.side, _EMPTY).value
                away = self.sign(derivative(quotient, self.name), depth) * self.side
                if vanishes(start, _EMPTY):
                    return away * factor
                sign = constant_sign(start)
                for edge in self._edges() if sign else ():
                    if sign == away or sign_of(value_at(quotient, {self.name: edge})) == sign:
                        self.edge = edge
                        return sign * factor
        return 0

    def _is_rough(self, one: Atom) -> bool:
        """Whether differentiating it would never end."""
        if self.name not in one.names or one.kind not in (*GAMMA_FAMILY, "floor", "sin", "cos"):
            return False
        if one.kind == "floor" or (one.kind == "zeta" and self.name in one.arg.names):
            return True
        far = limit(one.args[-1], self.name, self.end, self.side, _EMPTY)
        return far.is_infinite or (one.kind in GAMMA_FAMILY and not far.value.terms)

    def _by_bounds(self, expr: Expr, rough: list[Atom], depth: int) -> int:
        poles = [
            one
            for one in rough
            if one.kind in GAMMA_FAMILY
            and not limit(one.args[-1], self.name, self.end, self.side, _EMPTY).value.terms
        ]
        if poles:
            return self.sign(replaced(expr, {one: shifted(one, 1) for one in poles}), depth)
        accuracies = ACCURACIES[2:] + ACCURACIES[:2]  # A crude bound may hold only very far out.
        is_fine = any(one.kind in GAMMA_FAMILY for one in rough)
        for accuracy, side in itertools.product(accuracies if is_fine else [(0, 0)], (1, -1)):
            with contextlib.suppress(StuckError):
                lower, facts, strict = expr * side, list[str](), False
                for one in rough:
                    if not (parts := lower.linear_in(one)):
                        raise StuckError("it is not linear in an atom")
                    sign = self.sign(parts[0], depth) or 1
                    found = bound(one, sign, self._domain(self.edge), accuracy)
                    assert found
                    lower, facts = parts[0] * found.value + parts[1], [*facts, found.fact]
                    strict |= found.strict and self.sign(parts[0], depth) != 0
                lower = simplified(lower, self._domain(self.edge))
                if not lower.terms and not strict:
                    continue
                if not lower.terms or (self._leads(lower) > 0 and self.sign(lower, depth) > 0):
                    self.facts += facts
                    return side
        return 0

    def _leads(self, expr: Expr) -> int:
        return expanded(expr, self.name, self.end, self.side, _EMPTY, lambda e, s: e.lead(s)[2])
