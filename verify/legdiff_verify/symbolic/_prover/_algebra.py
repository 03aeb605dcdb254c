"""Atoms: the roots, factorials, powers and sums that polynomials cannot express.

Each is a generator of the ring. Related atoms share one, so that (n + 1)! is (n + 1) n! and
4^n is (2^n)^2. A relation that is missed can cost a proof, but cannot make a false one.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from legdiff_verify.symbolic._prover._ring import (
    ATOMS,
    GENS,
    SLOTS,
    ZERO,
    Poly,
    Ratio,
    StuckError,
    Substitution,
    by_monomials,
    by_powers,
    is_linear,
    linear_parts,
    rising,
    substitute,
    used,
)
from legdiff_verify.symbolic._prover._scope import Index, Scope
from legdiff_verify.symbolic._surds import cheap_factors

MAX_FACTORS = 200
"""The longest product that is multiplied out."""

_MAX_FACTORIAL = 100_000


@dataclass(frozen=True)
class Root:
    """The square root of a polynomial that is >= 0 throughout the scope."""

    radicand: Poly


@dataclass(frozen=True)
class Factorial:
    """Of a linear form that is an integer >= 0 throughout the scope."""

    argument: Poly


@dataclass(frozen=True)
class Power:
    """A base that is positive throughout the scope, to the power of a slot."""

    base: Ratio
    slot: int


@dataclass(frozen=True)
class NormRatio:
    """l2norm(k, r) / supnorm(k, r), where k >= r >= 0 throughout the scope."""

    k: Poly
    r: Poly


@dataclass(frozen=True)
class Total:
    """The sum of `body` over the innermost index of its own algebra. It is nowhere empty."""

    body: Ratio
    algebra: Algebra

    @property
    def index(self) -> Index:
        return self.algebra.scope.indices[-1]


Atom: TypeAlias = Root | Factorial | Power | NormRatio | Total


class Algebra:
    """The atoms met so far in one scope. An atom's parts hold only earlier atoms."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.atoms: dict[int, Atom] = {}

    def __eq__(self, other: object) -> bool:
        """Equal sums share an atom, though each was read in an algebra of its own."""
        return (
            isinstance(other, Algebra)
            and self.scope.indices == other.scope.indices
            and self.atoms == other.atoms
        )

    def atom(self, atom: Atom) -> Ratio:
        for gen, existing in self.atoms.items():
            if existing == atom:
                return Ratio(GENS[gen])
        if len(self.atoms) == ATOMS:
            raise StuckError("there are too many different roots, powers and factorials")
        self.atoms[SLOTS + len(self.atoms)] = atom
        return self.atom(atom)

    def factorial(self, argument: Poly) -> Ratio:
        if argument.is_constant():
            if argument.leading_coefficient() > _MAX_FACTORIAL:
                return self.atom(Factorial(argument))
            return Ratio(fmpz.fac_ui(fmpz(int(argument.leading_coefficient()))))
        for gen, existing in self.atoms.items():
            if isinstance(existing, Factorial) and (argument - existing.argument).is_constant():
                gap = int((argument - existing.argument).leading_coefficient())
                if abs(gap) <= MAX_FACTORS:
                    above, below = rising(existing.argument + 1, gap), rising(argument + 1, -gap)
                    return Ratio(GENS[gen] * above, below)
        return self.atom(Factorial(argument))

    def power(self, base: Ratio, exponent: Poly) -> Ratio:
        """A positive base to the power of a linear form with integer coefficients."""
        weights, constant = linear_parts(exponent)
        result = base ** int(constant)
        content, factors = base.factors()
        parts, rest = [], Ratio(1 if content > 0 else -1)
        for factor, times in factors:
            sign = self.sign(factor, strict=True)
            rest *= Ratio(sign or factor) ** times
            parts += [(Ratio(sign * factor), times)] if sign else []
        parts += [(Ratio(prime), times) for prime, times in _primes(abs(content))]
        for part, times in parts if rest == 1 else [*parts, (rest, 1)]:
            for slot, weight in weights.items():
                result *= self.atom(Power(part, slot)) ** (times * int(weight))
        return result

    def sqrt(self, value: Ratio) -> Ratio:
        """The root of a value that is >= 0, as a product of simpler roots where that is valid."""
        content, factors = (Ratio(self.reduce(value.num)) / self.reduce(value.den)).factors()
        if content == 0:
            return Ratio(0)
        signs = [self.sign(factor) for factor, _ in factors]
        if content * math.prod(s ** abs(n) for s, (_, n) in zip(signs, factors, strict=True)) <= 0:
            # Where one factor vanishes the rest may be negative, as in k (k - 1) at k = 0.
            signs = [self.sign(factor, strict=True) for factor, _ in factors]
        parts = [(ZERO + prime, times) for prime, times in _primes(abs(content))]
        rest = Ratio(1 if content > 0 else -1)
        for sign, (factor, times) in zip(signs, factors, strict=True):
            rest *= Ratio(sign or factor) ** times
            parts += [(sign * factor, times)] if sign else []
        result = Ratio(1)
        for part, times in [*parts, (rest.num * rest.den, 1), (rest.den**2, -1)]:
            if not part.is_one():
                root = self.atom(Root(self.reduce(part))) if times % 2 else 1
                result *= Ratio(part) ** (times // 2) * root
        return result

    def reduce(self, poly: Poly) -> Poly:
        """An equal polynomial in which no root is squared."""
        for gen, atom in reversed(self.atoms.items()):
            if isinstance(atom, Root) and poly.degrees()[gen] > 1:
                parts = by_powers(poly, gen).items()
                terms = (c * atom.radicand ** (n // 2) * GENS[gen] ** (n % 2) for n, c in parts)
                poly = sum(terms, ZERO)
        return poly

    def sign(self, poly: Poly, *, strict: bool = False) -> int:
        """1 if it is plainly >= 0 (or > 0), -1 if its negative is, and else 0."""
        return next((sign for sign in (1, -1) if self.evident(sign * poly, strict=strict)), 0)

    def evident(self, poly: Poly, *, strict: bool = False) -> bool:
        """Whether it is >= 0 (or > 0) because it is linear, or has no negative coefficient."""
        if is_linear(poly):
            return self.scope.holds(poly, strict=strict)
        atoms = {gen: self.atoms[gen] for gen in used(poly) if gen >= SLOTS}
        poly = substitute(poly, self.scope.from_first())
        if any(weight < 0 for weight in poly.coeffs()) or not all(
            atom.algebra.evident(atom.body.num) and atom.algebra.evident(atom.body.den)
            for atom in atoms.values()
            if isinstance(atom, Total)
        ):
            return False
        if not strict:
            return True
        may_vanish = [
            gen
            for gen, atom in atoms.items()
            if isinstance(atom, Total)
            or (isinstance(atom, Root) and not self.evident(atom.radicand, strict=True))
        ]
        return not poly.subs(dict.fromkeys([*range(SLOTS), *may_vanish], 0)).is_zero()

    def needs(self, *polys: Poly) -> list[int]:
        """The generators on which the polynomials depend, directly or inside atoms, ascending."""
        found = {gen for poly in polys for gen in used(poly)}
        for gen, atom in reversed(self.atoms.items()):
            match atom if gen in found else None:
                case Root(part) | Factorial(part):
                    found.update(used(part))
                case Power(base, slot):
                    found.update(base.gens, [slot])
                case NormRatio(k, r):
                    found.update(used(k), used(r))
                case Total(body, algebra) as total:
                    slot, first, last = total.index
                    inner = algebra.needs(body.num, body.den, first, last)
                    found.update(other for other in inner if other < SLOTS and other != slot)
        return sorted(found)

    def adopt(self, value: Ratio, source: Algebra, images: Substitution) -> Ratio:
        """A value of another algebra, at slots given by `images`.

        The images must take each point of this scope to a point of the source's scope: what is
        known of an atom there then holds here.
        """
        atoms: dict[int, Ratio] = {}

        def moved(poly: Poly) -> Ratio:
            gens = [gen for gen in used(poly) if gen >= SLOTS]
            total = Ratio(0)
            for powers, part in (by_monomials(poly, gens) if gens else {(): poly}).items():
                term = Ratio(substitute(part, images))
                for gen, power in zip(gens, powers, strict=True):
                    term *= atoms[gen] ** power
                total += term
            return total

        for gen in source.needs(value.num, value.den):
            match source.atoms.get(gen):
                case Root(radicand):
                    atoms[gen] = self.sqrt(moved(radicand))
                case Factorial(argument):
                    atoms[gen] = self.factorial(substitute(argument, images))
                case Power(base, slot):
                    exponent = substitute(GENS[slot], images)
                    atoms[gen] = self.power(moved(base.num) / moved(base.den), exponent)
                case NormRatio(k, r):
                    atoms[gen] = self.atom(NormRatio(substitute(k, images), substitute(r, images)))
                case Total() as total:
                    atoms[gen] = self._adopt_total(total, images)
        return moved(value.num) / moved(value.den)

    def total(self, body: Ratio, inner: Algebra) -> Ratio:
        """The sum over the inner algebra's last index, whose range must be nowhere empty."""
        slot, first, last = inner.scope.indices[-1]
        has_roots = any(isinstance(atom, Root) for atom in inner.atoms.values())
        span = last - first
        if span.is_constant() and span.leading_coefficient() < (16 if has_roots else MAX_FACTORS):
            count = int(span.leading_coefficient()) + 1
            return sum((self.adopt(body, inner, {slot: first + i}) for i in range(count)), Ratio(0))
        return self.atom(Total(body, inner)) if body != 0 else body

    def _adopt_total(self, total: Total, images: Substitution) -> Ratio:
        slot, first, last = total.index
        inner = Algebra(self.scope.inside(substitute(first, images), substitute(last, images)))
        renamed = {**images, slot: GENS[inner.scope.indices[-1].slot]}
        return self.total(inner.adopt(total.body, total.algebra, renamed), inner)


def _primes(number: Any) -> list[tuple[Any, int]]:
    """A positive rational as a product of powers. A large factor may be left composite."""
    return [
        (fmpq(factor), sign * int(times))
        for sign, part in ((1, number.p), (-1, number.q))
        for factor, times in cheap_factors(part)
    ]
