"""Exact arithmetic on real numbers built from rationals by + - * / and square roots."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq, fmpz

Exact: TypeAlias = Any
"""An `fmpq`, or a `Surd` when square roots remain."""

_MAX_PRODUCTS = 20_000


class TooCostlyError(Exception):
    """The exact value would take too much time or memory."""


@dataclass(frozen=True, order=True)
class _Root:
    """The root of a positive number. It sorts after every root that occurs inside it."""

    depth: int
    text: str
    radicand: Exact = field(compare=False)


class Surd:
    """A rational combination of products of distinct roots.

    The roots need not be independent: sqrt(2) sqrt(3) - sqrt(6) keeps two terms. So only
    `sign` can tell whether a surd is zero.
    """

    def __init__(self, terms: dict[frozenset[_Root], Any]) -> None:
        self.terms = terms

    def __add__(self, other: Exact) -> Exact:
        total = dict(self.terms)
        for roots, weight in _terms(other).items():
            if weight := total.pop(roots, 0) + weight:
                total[roots] = weight
        return Surd(total) if any(total) else _collect(total)

    def __mul__(self, other: Exact) -> Exact:
        if not isinstance(other, Surd):
            return _collect({roots: weight * other for roots, weight in self.terms.items()})
        if len(self.terms) * len(_terms(other)) > _MAX_PRODUCTS:
            raise TooCostlyError
        total: dict[frozenset[_Root], Any] = {}
        for ours, a in self.terms.items():
            for theirs, b in _terms(other).items():
                product = _collect({ours ^ theirs: a * b})
                for root in ours & theirs:
                    product *= root.radicand
                for roots, weight in _terms(product).items():
                    total[roots] = total.get(roots, 0) + weight
        return _collect(total)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Exact:
        return self * -1

    def __sub__(self, other: Exact) -> Exact:
        return self + -other

    def __rsub__(self, other: Exact) -> Exact:
        return -self + other

    def __pow__(self, exponent: int) -> Exact:
        if exponent < 2:
            return self if exponent else fmpq(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __str__(self) -> str:
        """Text that the expression parser reads back."""
        parts = []
        for roots, weight in sorted(self.terms.items(), key=lambda term: sorted(term[0])):
            factors = [f"sqrt({root.text})" for root in sorted(roots)]
            if abs(weight.p) != 1 or not factors:
                factors.insert(0, str(abs(weight.p)))
            below = "" if weight.q == 1 else f"/{weight.q}"
            parts.append(("- " if weight < 0 else "+ ") + "*".join(factors) + below)
        text = " ".join(parts)
        return text[2:] if text[0] == "+" else "-" + text[2:]

    def split(self) -> tuple[Exact, Exact, Exact]:
        """(a, b, s) with self = a + b s, where s is a root that occurs in neither a nor b."""
        last = max(root for roots in self.terms for root in roots)
        a = {roots: weight for roots, weight in self.terms.items() if last not in roots}
        b = {roots - {last}: weight for roots, weight in self.terms.items() if last in roots}
        return _collect(a), _collect(b), Surd({frozenset([last]): fmpq(1)})


def sqrt(value: Exact) -> Exact:
    """The root of a number that is not negative."""
    if sign(value) == 0:
        return fmpq(0)
    if isinstance(value, Surd):
        depth = 1 + max(root.depth for roots in value.terms for root in roots)
        return Surd({frozenset([_Root(depth, str(value), value)]): fmpq(1)})
    outside, inside = fmpz(1), fmpz(1)
    for factor, times in cheap_factors(value.p * value.q):
        outside, inside = outside * factor ** (times // 2), inside * factor ** (times % 2)
    roots = [] if inside == 1 else [_Root(0, str(inside), fmpq(inside))]
    return _collect({frozenset(roots): fmpq(outside, value.q)})


def cheap_factors(number: Any) -> list[tuple[Any, int]]:
    """A positive integer as a product of powers. A large factor may be left composite."""
    factors = number.factor_smooth(12) if number.bit_length() < 4096 else [(number, 1)]
    return [(f.isqrt(), 2 * times) if f.is_square() else (f, times) for f, times in factors]


def inverse(value: Exact) -> Exact:
    """The reciprocal of a number that is not zero."""
    if not isinstance(value, Surd):
        return 1 / value
    a, b, s = value.split()
    norm = a * a - b * b * (s * s)
    return inverse(2 * a) if sign(norm) == 0 else (a - b * s) * inverse(norm)


def sign(value: Exact) -> int:
    """-1, 0 or 1: from an enclosure if that excludes zero, and else by squaring the roots away."""
    if not isinstance(value, Surd):
        return int(value > 0) - int(value < 0)
    with ctx.workprec(256):
        enclosure = ball(value)
    if enclosure > 0 or enclosure < 0:
        return 1 if enclosure > 0 else -1
    a, b, s = value.split()
    first, second = sign(a), sign(b)
    if first * second >= 0:
        return first or second
    return first * sign(a * a - b * b * (s * s))


def floor(value: Exact) -> Any:
    """The greatest integer that is not above the number."""
    if not isinstance(value, Surd):
        return fmpq(value.floor())
    with ctx.workprec(64 + 2 * bits(value)):
        guess = fmpq(ball(value).mid().floor().unique_fmpz())
    for whole in (guess, guess - 1, guess + 1):
        if sign(value - whole) >= 0 > sign(value - whole - 1):
            return whole
    raise TooCostlyError


def ball(value: Exact) -> Any:
    """An enclosure at the working precision."""
    total = arb(0)
    for roots, weight in _terms(value).items():
        term = arb(weight)
        for root in roots:
            term *= ball(root.radicand).sqrt()
        total += term
    return total


def bits(value: Exact) -> int:
    """Roughly the space that each further power of the number takes."""
    return max(
        int(weight.height_bits()) - 1 + sum(bits(root.radicand) for root in roots)
        for roots, weight in _terms(value).items()
    )


def _terms(value: Exact) -> dict[frozenset[_Root], Any]:
    return value.terms if isinstance(value, Surd) else {frozenset(): fmpq(value)}


def _collect(terms: dict[frozenset[_Root], Any]) -> Exact:
    terms = {roots: weight for roots, weight in terms.items() if weight}
    return Surd(terms) if any(terms) else terms.get(frozenset(), fmpq(0))
