"""Antiderivatives, guessed by substitution and by parts. Each is checked by differentiating."""

import contextlib

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._calculus import derivative
from legdiff_verify.symbolic._analysis._closed_forms import partial_fractions
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    ZERO,
    Expr,
    cancelled,
    of,
    term,
    total,
    variable,
)
from legdiff_verify.symbolic._analysis._normal import simplified, vanishes
from legdiff_verify.symbolic._prover._ring import StuckError

_MAX_PARTS = 4
_ELEMENTARY = ("var", "group", "abs", "exp", "log")


def antiderivative(expr: Expr, name: str, domain: Domain) -> Expr | None:
    """G with G' = expr wherever both are analytic in the domain."""
    if any(name in one.names and one.kind not in _ELEMENTARY for one in expr.walk()):
        return None
    with contextlib.suppress(StuckError):
        guess = _Guesser(name, domain).whole(expr, _MAX_PARTS)
        if vanishes(derivative(guess, name) - expr, domain):
            return guess
    return None


class _Guesser:
    def __init__(self, name: str, domain: Domain) -> None:
        self.name, self.domain = name, domain

    def whole(self, expr: Expr, depth: int) -> Expr:
        x = variable(self.name)
        with contextlib.suppress(StuckError):
            poly, poles = partial_fractions(expr, self.name)
            parts = [
                r * fn.log(x + c) if m == 1 else r / (x + c) ** (m - 1) / (1 - m)
                for c, m, r in poles
            ]
            powers = poly.collect(lambda one: self.name in one.names).items()
            return total(parts) + total(
                w * term(m) * x / int(sum(n for _, n in m) + 1) for m, w in powers
            )
        with contextlib.suppress(StuckError):
            return self._single(expr, 0)
        groups = expr.collect(lambda one: self.name in one.names)
        return total(self._single(term(monomial), depth) * w for monomial, w in groups.items())

    def _tidy(self, expr: Expr) -> Expr:
        return simplified(cancelled(simplified(expr, self.domain)), self.domain)

    def _single(self, expr: Expr, depth: int) -> Expr:
        name, x = self.name, variable(self.name)
        atoms = [one for one in dict.fromkeys(expr.walk()) if name in one.names]
        bases = [x, *(one.arg for one in atoms if one.kind in ("log", "abs", "group"))]
        bases += [of(one) for one in atoms if one.kind in ("log", "exp")]
        partial = []
        for u in dict.fromkeys(bases):
            slope = derivative(u, name)
            raw = self._tidy(expr * u / slope)
            if name not in raw.names:
                return raw * fn.log(u)
            ratio = self._tidy(derivative(raw, name) / expr)
            groups = ratio.collect(lambda one: name in one.names)
            steady = groups.get((), ZERO)
            if steady.terms and ratio == steady:
                return raw / steady
            partial += [raw / steady] if steady.terms and len(groups) == 2 else []
            gap = self._tidy(slope * slope - 2 * u * derivative(slope, name))  # b^2 - 4 a c
            if name not in (gap.names | self._tidy(expr * u).names) and self.domain.sign(gap) < 0:
                return 2 * self._tidy(expr * u) / fn.sqrt(gap) * fn.atan(slope / fn.sqrt(gap))
        for guess in partial[:1] if depth else ():
            with contextlib.suppress(StuckError):
                return guess + self.whole(self._tidy(expr - derivative(guess, name)), depth - 1)
        raise StuckError("no antiderivative was found")
