"""Expressions: rational combinations of products of powers of atoms.

Nothing here knows the range. Every rule holds wherever its operands have a value, because an atom
`log` means log|u| and a root is one of |u|: both then split over the factors of u, of any sign.
"""

from __future__ import annotations

import functools
import math
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from legdiff_verify.symbolic._prover._ring import StuckError

Exponent: TypeAlias = int | Fraction
Monomial: TypeAlias = "tuple[tuple[Atom, Exponent], ...]"
Operand: TypeAlias = "Expr | int | fmpq"

POSITIVE = ("pi", "exp")
"""The kinds of atom that are positive. They and `abs` may have any rational power."""

_MAX_PRODUCTS = 200_000
_MAX_BITS = 1_000_000
_MAX_DEGREE = 4000


class Atom:
    """A variable, or a function of expressions. Equal atoms are one object: make them by `atom`.

    `group` is its argument, and has only negative powers. `tag` is a variable's name, or the
    index that a `sum` binds. `P` has a degree, the order of a derivative, and a point. `root` is
    a real root of the polynomial whose coefficients are its arguments, and `tag` counts from 0.
    """

    def __init__(self, kind: str, args: tuple[Expr, ...], tag: str) -> None:
        self.kind, self.args, self.tag = kind, args, tag
        inside = frozenset[str]().union(*(arg.names for arg in args))
        self.names: frozenset[str] = frozenset([tag]) if kind == "var" else inside - {tag}
        self.key: str = f"{kind != 'var':d}{kind}{tag}({','.join(arg.key for arg in args)})"

    @property
    def arg(self) -> Expr:
        return self.args[0]


_ATOMS: weakref.WeakValueDictionary[object, Atom] = weakref.WeakValueDictionary()


def atom(kind: str, *args: Expr, tag: str = "") -> Atom:
    found = _ATOMS.get((kind, args, tag))
    if found is None:
        found = _ATOMS[kind, args, tag] = Atom(kind, args, tag)
    return found


class Expr:
    """Immutable. `==` compares the written form; `is_zero` also clears denominators."""

    def __init__(self, terms: Mapping[Monomial, fmpq]) -> None:
        self.terms = terms

    @functools.cached_property
    def atoms(self) -> tuple[Atom, ...]:
        """Those that occur outside other atoms."""
        found = {each for monomial in self.terms for each, _ in monomial}
        return tuple(sorted(found, key=lambda each: each.key))

    @functools.cached_property
    def names(self) -> frozenset[str]:
        return frozenset[str]().union(*(each.names for each in self.atoms))

    @functools.cached_property
    def key(self) -> str:
        return "+".join(f"{weight}*{_spelt(monomial)}" for monomial, weight in self.ordered())

    @functools.cached_property
    def _hash(self) -> int:
        return hash(frozenset((monomial, int(w.p)) for monomial, w in self.terms.items()))

    @property
    def rational(self) -> fmpq | None:
        return None if any(self.terms) else self.terms.get((), fmpq(0))

    @property
    def integer(self) -> int | None:
        value = self.rational
        return int(value.p) if value is not None and value.q == 1 else None

    @property
    def lone_atom(self) -> Atom | None:
        """The atom, if the expression is just that."""
        return self.atoms[0] if len(self.atoms) == 1 and self == of(self.atoms[0]) else None

    def ordered(self) -> list[tuple[Monomial, fmpq]]:
        """The terms, in an order that does not depend on how they came about."""
        return sorted(self.terms.items(), key=lambda term: _order(term[0]))

    def walk(self) -> Iterator[Atom]:
        """Every atom, inner ones first, but none from inside the term of a sum."""
        for each in self.atoms:
            for arg in each.args[each.kind == "sum" :]:
                yield from arg.walk()
            yield each

    def has(self, *kinds: str) -> bool:
        return any(each.kind in kinds for each in self.walk())

    def collect(self, wanted: Callable[[Atom], bool]) -> dict[Monomial, Expr]:
        """The coefficient of each product of the wanted atoms."""
        groups: dict[Monomial, dict[Monomial, fmpq]] = {}
        for monomial, weight in self.ordered():
            ours = tuple(pair for pair in monomial if wanted(pair[0]))
            groups.setdefault(ours, {})[tuple(p for p in monomial if p not in ours)] = weight
        return {monomial: Expr(terms) for monomial, terms in groups.items()}

    def linear_in(self, unknown: Atom) -> tuple[Expr, Expr] | None:
        """(a, b), free of the atom, such that this is a * atom + b."""
        parts = self.collect(lambda each: each is unknown)
        slope, rest = parts.pop(((unknown, 1),), None), parts.pop((), ZERO)
        if slope is None or parts:
            return None
        if unknown.kind == "var" and unknown.tag in slope.names | rest.names:
            return None
        return None if unknown in (*slope.walk(), *rest.walk()) else (slope, rest)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expr) and self.terms == other.terms

    def __add__(self, other: Operand) -> Expr:
        return total((self, number(other)))

    def __neg__(self) -> Expr:
        return Expr({monomial: -weight for monomial, weight in self.terms.items()})

    def __sub__(self, other: Operand) -> Expr:
        return self + -number(other)

    def __rsub__(self, other: Operand) -> Expr:
        return -self + other

    def __mul__(self, other: Operand) -> Expr:
        other = number(other)
        if (scale := other.rational) is not None:
            return Expr({m: weight * scale for m, weight in self.terms.items()} if scale else {})
        if (count := len(self.terms) * len(other.terms)) > 500:
            ring = _Ring([self, other])
            if count > (_MAX_PRODUCTS if len(ring.units) > 1 else _MAX_DEGREE**2):
                raise StuckError("a product is too large to expand")
            if all(power > 0 for e in (self, other) for m in e.terms for _, power in m):
                return ring.read(ring.write(self) * ring.write(other))
        pairs = ((a, x, b, y) for a, x in self.terms.items() for b, y in other.terms.items())
        return total(term((*a, *b), x * y) for a, x, b, y in pairs)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Operand) -> Expr:
        return self * number(other) ** -1

    def __rtruediv__(self, other: Operand) -> Expr:
        return self**-1 * other

    def __pow__(self, times: int) -> Expr:
        if times < 0 and is_zero(self):
            raise StuckError("a divisor vanishes")
        if len(self.terms) == 1:
            ((monomial, weight),) = self.terms.items()
            return term(((each, n * times) for each, n in monomial), _power(weight, times))
        if times < 0:
            content, factors = factored(self)
            powers = ((f.lone_atom or atom("group", f), n * times) for f, n in factors)
            return term(powers, _power(content, times))
        if times < 2:
            return self if times else ONE
        half = self ** (times // 2)
        return half * half * self if times % 2 else half * half


def number(value: Operand | Fraction) -> Expr:
    if isinstance(value, Expr):
        return value
    if isinstance(value, Fraction):
        value = fmpq(value.numerator, value.denominator)
    return Expr({(): fmpq(value)} if value else {})


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def of(one: Atom, power: Exponent = 1) -> Expr:
    return term([(one, power)])


def variable(name: str) -> Expr:
    return of(atom("var", tag=name))


def term(powers: Iterable[tuple[Atom, Exponent]], weight: fmpq | None = None) -> Expr:
    """A product of powers, in which an atom may occur more than once."""
    merged: dict[Atom, Exponent] = {}
    for each, power in powers:
        merged[each] = merged.get(each, 0) + power
    kept, expanded, weight = [], [], fmpq(1) if weight is None else weight
    for each, power in merged.items():
        if each.kind == "abs" and (base := each.arg.rational) is not None:
            weight, power = weight * _power(base, math.floor(power)), power % 1
        if each.kind == "group" and power > 0:
            expanded.append(each.arg ** int(power))
        elif power:
            kept.append((each, int(power) if power.denominator == 1 else power))
    product = Expr({tuple(sorted(kept, key=lambda pair: pair[0].key)): weight})
    return math.prod(expanded, start=product) if expanded else product


def total(parts: Iterable[Expr]) -> Expr:
    terms: dict[Monomial, fmpq] = {}
    for part in parts:
        for monomial, weight in part.terms.items():
            terms[monomial] = terms[monomial] + weight if monomial in terms else weight
    return Expr({monomial: weight for monomial, weight in terms.items() if weight})


def product(parts: Iterable[Expr]) -> Expr:
    return math.prod(parts, start=ONE)


def is_zero(expr: Expr) -> bool:
    """Whether it vanishes as a rational function of its atoms."""
    return not expr.terms or (len(expr.terms) > 1 and not over_one_denominator(expr)[0].terms)


@functools.lru_cache(maxsize=20_000)
def over_one_denominator(expr: Expr) -> tuple[Expr, Monomial]:
    """A polynomial in the atoms, and the product of powers by which it is to be multiplied."""
    rows = [dict(monomial) for monomial in expr.terms]
    common = tuple((a, n) for a in expr.atoms if (n := min(row.get(a, 0) for row in rows)))
    opposite = [(each, -power) for each, power in common]
    return total(term((*m, *opposite), weight) for m, weight in expr.terms.items()), common


@functools.lru_cache(maxsize=20_000)
def factored(expr: Expr) -> tuple[fmpq, tuple[tuple[Expr, Exponent], ...]]:
    """A rational, and powers of atoms and of irreducible polynomials in atoms."""
    above, common = over_one_denominator(expr)
    powers: dict[Expr, Exponent] = {a.arg if a.kind == "group" else of(a): n for a, n in common}
    content, factors = _irreducibles(above)
    for factor, times in factors:
        if len(factor.terms) == 1:
            ((monomial, weight),) = factor.terms.items()
            parts = [(of(each), power * times) for each, power in monomial]
        else:
            weight = content_of(factor)
            parts = [(factor * (1 / weight), times)]
        content *= weight**times
        for part, power in parts:
            powers[part] = powers.get(part, 0) + power
    ordered = sorted(powers.items(), key=lambda pair: pair[0].key)
    return content, tuple(pair for pair in ordered if pair[1] and content)


def raised(factor: Expr, power: Exponent) -> Expr:
    """A power that `factored` gave."""
    return of(lone, power) if (lone := factor.lone_atom) else factor ** int(power)


def cancelled(expr: Expr) -> Expr:
    """The same in lowest terms."""
    if not any(each.kind == "group" for each in expr.atoms):
        return expr
    content, factors = factored(expr)
    return product(raised(*pair) for pair in factors) * content


def content_of(expr: Expr) -> fmpq:
    """Dividing by it leaves coprime integer weights, of which the first is positive."""
    weights = [weight for _, weight in expr.ordered()]
    size = fmpq(math.gcd(*(int(w.p) for w in weights)), math.lcm(*(int(w.q) for w in weights)))
    return size if weights[0] > 0 else -size


class _Ring:
    """FLINT's polynomials, for expressions without negative powers. A generator may be a root."""

    def __init__(self, exprs: Iterable[Expr]) -> None:
        self.units: dict[Atom, int] = {}
        for one, power in (pair for e in exprs for monomial in e.terms for pair in monomial):
            self.units[one] = math.lcm(self.units.get(one, 1), power.denominator)
        self.context = fmpq_mpoly_ctx.get(("g", len(self.units)))

    def write(self, expr: Expr) -> fmpq_mpoly:
        rows = ((dict(monomial), weight) for monomial, weight in expr.terms.items())
        return self.context.from_dict(
            {tuple(int(row.get(a, 0) * n) for a, n in self.units.items()): w for row, w in rows}
        )

    def read(self, poly: fmpq_mpoly) -> Expr:
        rows = ((zip(self.units.items(), row, strict=True), w) for row, w in poly.terms())
        return total(
            term(((one, Fraction(int(n), unit)) for (one, unit), n in row if n), weight)
            for row, weight in rows
        )


def _irreducibles(expr: Expr) -> tuple[fmpq, list[tuple[Expr, int]]]:
    if (value := expr.rational) is not None:
        return value, []
    ring = _Ring([expr])
    poly, is_plain = ring.write(expr), [one.kind for one in ring.units] == ["var"]
    if max(poly.degrees()) > (_MAX_DEGREE if is_plain else 120):
        return fmpq(1), [(expr, 1)]
    content, factors = poly.factor()
    return content, [(ring.read(factor), int(times)) for factor, times in factors]


def _order(monomial: Monomial) -> tuple[Exponent, list[tuple[str, Exponent]]]:
    return -sum(power for _, power in monomial), [(each.key, -power) for each, power in monomial]


def _spelt(monomial: Monomial) -> str:
    return "*".join(f"{each.key}^{power}" for each, power in monomial)


def _power(base: fmpq, times: int) -> fmpq:
    if abs(base) == 1:
        return base ** (times % 2)
    if abs(times) * base.height_bits() > _MAX_BITS:
        raise StuckError("a power is too large to expand")
    return base**times


ZERO, ONE, HALF, PI = number(0), number(1), number(fmpq(1, 2)), of(atom("pi"))
