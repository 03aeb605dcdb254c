"""Limits, from expansions with remainders in a variable X that grows without bound.

A term is a coefficient times exp(scale). A scale is a combination of products of powers of X,
log X, log log X, ..., so that two are compared by the sign of one coefficient. Coefficients may
hold other variables; whatever depends on their signs must be settled by the domain.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeVar

from flint import fmpq

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._calculus import applied, at, derivative, smoothness
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    ONE,
    PI,
    ZERO,
    Atom,
    Exponent,
    Expr,
    atom,
    cancelled,
    fraction,
    number,
    of,
    term,
    total,
    variable,
)
from legdiff_verify.symbolic._analysis._facts import GAMMA_FAMILY, asymptotic_series
from legdiff_verify.symbolic._analysis._normal import shifted, simplified
from legdiff_verify.symbolic._prover._ring import StuckError

LEVELS = [atom("var", tag=f"%{level}") for level in range(5)]
"""X, log X, log log X, ..."""

_MAX_TERMS = 400
_T = TypeVar("_T")


class Limit(NamedTuple):
    """If it is infinite, the value is its sign."""

    value: Expr
    is_infinite: bool = False


class Series(NamedTuple):
    """The sum of coefficient exp(scale) over the terms, plus O(exp(scale)) for each error."""

    terms: Mapping[Expr, Expr]
    errors: tuple[Expr, ...] = ()

    @property
    def scales(self) -> list[Expr]:
        return [*self.terms, *self.errors]


class _TooCoarseError(StuckError):
    """More terms may settle it."""


def limit(expr: Expr, name: str, end: Expr | None, side: int, domain: Domain) -> Limit:
    """As the variable tends to the end, or to infinity, from above if `side` is 1.

    The expression must have values near there. Raises `StuckError` if it cannot be told.
    """
    if end is not None and is_regular(expr, name, end, domain):
        return Limit(at(expr, name, end))
    return expanded(expr, name, end, side, domain, Expansion.limit)


def is_regular(expr: Expr, name: str, place: Expr, domain: Domain) -> bool:
    """Whether it is plainly analytic in the variable at that place."""
    try:
        return all(
            not domain.signs(simplified(at(u, name, place), domain)) & {0, -(op != "!=")}
            for u, op in smoothness(expr, name)
        )
    except StuckError:
        return False


def expanded(
    expr: Expr,
    name: str,
    end: Expr | None,
    side: int,
    domain: Domain,
    question: Callable[["Expansion", Series], _T],
) -> _T:
    """The answer to a question on the expansion, with as many terms as it takes."""
    x = of(LEVELS[1])
    start = Series({x: number(-side)} if end is None else {ZERO: end, -x: number(side)})
    for order in (2, 4, 7, 12):
        expansion = Expansion(name, start, domain, order)
        try:
            return question(expansion, expansion.of(expr))
        except _TooCoarseError:
            continue
    raise StuckError("a limit was not found")


class Expansion:
    def __init__(self, name: str, start: Series, domain: Domain, order: int) -> None:
        self.name, self.domain, self.order = name, domain, order
        self.found: dict[tuple[Atom, Exponent], Series] = {}
        self.growths: dict[Expr, int | None] = {}
        self.start = self._tidy(start.terms.items(), ())

    def growth(self, scale: Expr) -> int | None:
        """1, 0 or -1 if exp(scale) grows, is 1 or decays; None if that is not known."""
        if scale not in self.growths:
            parts = scale.collect(LEVELS.__contains__)
            ranked = sorted(parts, key=lambda m: [-dict(m).get(level, 0) for level in LEVELS])
            signs = (self.domain.signs(parts[monomial]) for monomial in ranked)
            first = next((each for each in signs if each != {0}), frozenset([0]))
            self.growths[scale] = min(first) if len(first) == 1 else None
        return self.growths[scale]

    def lead(self, series: Series) -> tuple[Expr, Expr, int]:
        """The scale, coefficient and sign of the term that outgrows all else."""
        for scale, weight in series.terms.items():
            if all(self.growth(other - scale) == -1 for other in series.terms if other != scale):
                if not (sign := self.domain.sign(weight)):
                    raise StuckError("the sign of a leading term is not known")
                if all(self.growth(error - scale) == -1 for error in series.errors):
                    return scale, weight, sign
        raise (_TooCoarseError if series.errors else StuckError)("no term leads")

    def limit(self, series: Series) -> Limit:
        if all(self.growth(s) == -1 for s in [*filter(ZERO.__ne__, series.terms), *series.errors]):
            return Limit(series.terms.get(ZERO, ZERO))
        scale, _, sign = self.lead(series)
        if self.growth(scale) != 1:
            raise StuckError("a limit depends on the other variables")
        return Limit(number(sign), is_infinite=True)

    def of(self, expr: Expr) -> Series:
        parts = []
        for monomial, weight in expr.collect(lambda one: self.name in one.names).items():
            part = Series({ZERO: weight})
            exponent = total(a.arg * number(n) for a, n in monomial if a.kind == "exp")
            for pair in (pair for pair in monomial if pair[0].kind != "exp"):
                if pair not in self.found:
                    self.found[pair] = self._power(*pair)
                part = self._times(part, self.found[pair])
            parts.append(
                self._times(part, self._exp(self.of(exponent))) if exponent.terms else part
            )
        return self._sum(*parts)

    def _tidy(self, pairs: Iterable[tuple[Expr, Expr]], errors: Iterable[Expr]) -> Series:
        kept: list[Expr] = []
        for error in errors:
            if not any(self.growth(error - other) in (0, -1) for other in kept):
                kept = [other for other in kept if self.growth(other - error) != -1] + [error]
        terms: dict[Expr, Expr] = {}
        for scale, weight in pairs:
            terms[scale] = terms.get(scale, ZERO) + weight
        if len(terms) > _MAX_TERMS:
            raise StuckError("an expansion is too long")
        seen = (s for s in terms if not any(self.growth(s - error) in (0, -1) for error in kept))
        weights = {scale: simplified(cancelled(terms[scale]), self.domain) for scale in seen}
        return Series({scale: w for scale, w in weights.items() if w.terms}, tuple(kept))

    def _sum(self, *parts: Series) -> Series:
        pairs = (pair for part in parts for pair in part.terms.items())
        return self._tidy(pairs, (error for part in parts for error in part.errors))

    def _times(self, a: Series, b: Series) -> Series:
        pairs = ((s + t, x * y) for s, x in a.terms.items() for t, y in b.terms.items())
        errors = [s + t for s in a.errors for t in b.scales]
        return self._tidy(pairs, errors + [s + t for s in a.terms for t in b.errors])

    def _taylor(self, small: Series, coefficient: Callable[[int], Expr]) -> Series:
        """A function that is analytic at 0, of a series that tends to 0."""
        rest = Series({}, tuple(scale * self.order for scale in small.scales))
        parts, power = [rest], Series({ZERO: ONE})
        for j in range(self.order if small.scales else 1):
            parts.append(self._times(power, Series({ZERO: coefficient(j)})))
            power = self._sum(self._times(power, small), rest)
        return self._sum(*parts)

    def _split(self, series: Series) -> tuple[Mapping[Expr, Expr], Expr, Series]:
        """The terms that grow, the constant, and the rest, which tends to 0."""
        if any(self.growth(error) != -1 for error in series.errors):
            raise _TooCoarseError
        if any(self.growth(scale) in (None, 0) for scale in series.terms if scale != ZERO):
            raise StuckError("the growth of a term is not known")
        large, small = (
            {s: w for s, w in series.terms.items() if self.growth(s) == g} for g in (1, -1)
        )
        return large, series.terms.get(ZERO, ZERO), Series(small, series.errors)

    def _relative(self, series: Series) -> tuple[Expr, Expr, Series]:
        """(s, c, r) with series = c exp(s) (1 + r), where r tends to 0."""
        scale, weight, _ = self.lead(series)
        rest = Series({s: w for s, w in series.terms.items() if s != scale}, series.errors)
        return scale, weight, self._times(rest, Series({-scale: 1 / weight}))

    def _exp(self, series: Series) -> Series:
        large, height, small = self._split(series)
        scale = total(_as_product(each) * weight for each, weight in large.items())
        near = self._taylor(small, lambda j: number(fmpq(1, math.factorial(j))))
        return self._times(near, Series({scale: fn.exp(height)}))

    def _power(self, one: Atom, power: Exponent) -> Series:
        base = self.of(one.arg) if one.kind in ("abs", "group") else self._atom(one)
        if power == 1 and one.kind != "abs":
            return base
        if one.kind != "abs" and 0 < power <= 8:
            return self._times(self._power(one, power - 1), base)
        scale, weight, small = self._relative(base)
        size = fn.abs_power(weight, power) if one.kind == "abs" else weight ** int(power)
        near = self._taylor(small, lambda j: number(_binomial(power, j)))
        return self._times(near, Series({scale * number(power): size}))

    def _atom(self, one: Atom) -> Series:
        if one.kind == "var":
            return self.start
        if one.kind in ("sum", "P") or any(self.name in arg.names for arg in one.args[:-1]):
            raise StuckError("it has no expansion")
        u, bounded = self.of(one.args[-1]), Series({}, (ZERO,))
        if one.kind == "floor":
            return self._sum(u, bounded)
        if one.kind == "log":
            scale, weight, small = self._relative(u)
            near = self._taylor(small, lambda j: number(fmpq((-1) ** (j + 1), j)) if j else ZERO)
            return self._sum(near, Series({ZERO: fn.log(weight)}), _as_series(scale))
        large, height, small = self._split(u)
        if large and one.kind in ("sin", "cos"):
            return bounded
        if large:
            scale, _, sign = self.lead(u)
            if one.kind == "atan":
                return self.of(PI * sign / 2 - fn.atan(1 / one.arg))
            if sign < 0:
                raise StuckError("it has no value far out")
            decay = 2 * self.order + 1 + (one.arg if one.kind == "zeta" else 0)
            return self._sum(
                self.of(asymptotic_series(one, self.order)), Series({}, (-scale * decay,))
            )
        if one.kind in GAMMA_FAMILY and not height.terms:
            return self.of(shifted(one, 1))
        slopes = [applied(one, [*one.args[:-1], variable("%z")], 1)]
        if not is_regular(slopes[0], "%z", height, self.domain):
            raise StuckError("a function is singular at the limit")
        for j in range(1, self.order):
            slopes.append(derivative(slopes[-1], "%z") / j)
        return self._taylor(small, lambda j: at(slopes[j], "%z", height))


def _binomial(top: Exponent, count: int) -> Fraction:
    return _binomial(top, count - 1) * (top - count + 1) / count if count else Fraction(1)


def _as_product(scale: Expr) -> Expr:
    """exp(scale) as a product of powers of the levels."""
    powers = []
    for monomial, weight in scale.terms.items():
        if (lone := term(monomial).lone_atom) not in LEVELS[1:] or lone is None:
            raise StuckError("an exponent grows too fast, or at a rate that is not a number")
        powers.append((LEVELS[LEVELS.index(lone) - 1], fraction(weight)))
    return term(powers)


def _as_series(scale: Expr) -> Series:
    parts = scale.collect(LEVELS.__contains__)
    if LEVELS[-1] in scale.atoms:
        raise StuckError("logarithms are nested too deeply")
    return Series(
        {
            total(of(LEVELS[LEVELS.index(level) + 1]) * number(n) for level, n in monomial): weight
            for monomial, weight in parts.items()
        }
    )
