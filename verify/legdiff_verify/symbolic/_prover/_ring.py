"""Polynomials over the rationals, and their quotients, in one fixed ring.

The first generators are *slots*: integer parameters and indices of sums. The others stand for
atoms, whose meaning an `Algebra` holds.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Poly: TypeAlias = fmpq_mpoly
Substitution: TypeAlias = Mapping[int, Poly]
Point: TypeAlias = Mapping[int, int]

SLOTS, ATOMS = 12, 28
RING = fmpq_mpoly_ctx.get(("g", SLOTS + ATOMS), "deglex")
GENS: Sequence[Poly] = RING.gens()
ZERO, ONE = RING.constant(0), RING.constant(1)

_MAX_TERMS = 200_000
_MAX_BITS = 4_000_000
_MAX_DEGREE = 10_000


class StuckError(Exception):
    """The prover has no method for something. The message says what."""


def used(poly: Poly) -> list[int]:
    """The generators that occur."""
    return [gen for gen, power in enumerate(poly.degrees()) if power > 0]


def is_linear(poly: Poly) -> bool:
    """Whether it is a constant plus multiples of slots."""
    return bool(poly.total_degree() <= 1) and all(gen < SLOTS for gen in used(poly))


def linear_parts(form: Poly) -> tuple[dict[int, fmpq], fmpq]:
    """The multiple of each slot, and the constant."""
    weights = {slot: form.derivative(slot).leading_coefficient() for slot in used(form)}
    return weights, form[(0,) * len(GENS)]


def primitive(poly: Poly) -> Poly:
    """The positive multiple whose coefficients are coprime integers."""
    weights = poly.coeffs()
    above, below = math.gcd(*(w.p for w in weights)), math.lcm(*(w.q for w in weights))
    return poly * fmpq(below, above or 1)


def substitute(poly: Poly, images: Substitution) -> Poly:
    """Replace generators, all at once."""
    moved = [gen for gen in used(poly) if gen in images]
    if not moved:
        return poly
    gens = list(GENS)
    for gen in moved:
        gens[gen] = ZERO + images[gen]
    return poly.compose(*gens)


def at_slots(poly: Poly, point: Point) -> Poly:
    """The polynomial with integers for these slots."""
    return poly.subs({slot: value for slot, value in point.items()})  # noqa: C416


def by_monomials(poly: Poly, gens: Sequence[int]) -> dict[tuple[int, ...], Poly]:
    """The coefficient of each product of powers of these generators."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = {}
    for powers, weight in poly.terms():
        rest = list(powers)
        for gen in gens:
            rest[gen] = 0
        groups.setdefault(tuple(int(powers[gen]) for gen in gens), {})[tuple(rest)] = weight
    return {key: RING.from_dict(terms) for key, terms in groups.items()}


def by_powers(poly: Poly, gen: int) -> dict[int, Poly]:
    """The coefficient of each power of one generator."""
    return {power: part for (power,), part in by_monomials(poly, [gen]).items()}


def monomial(gens: Sequence[int], powers: Sequence[int]) -> Poly:
    return math.prod(
        (GENS[gen] ** power for gen, power in zip(gens, powers, strict=True)), start=ONE
    )


class Ratio:
    """A quotient in lowest terms.

    Whoever divides has shown that the divisor is nowhere zero. Cancelling keeps that true of
    `den`, so a ratio has a value wherever the expression that it came from has one.
    """

    def __init__(self, num: Any, den: Poly = ONE) -> None:
        num = ZERO + num
        if not den.is_one():
            common = num.gcd(den)
            common *= den.leading_coefficient() / common.leading_coefficient()
            num, den = num / common, den / common
        self.num, self.den = num, den

    @property
    def gens(self) -> list[int]:
        return sorted({*used(self.num), *used(self.den)})

    @property
    def form(self) -> Poly | None:
        """The ratio as a linear form in the slots, if it is one."""
        return self.num if self.den.is_one() and is_linear(self.num) else None

    def factors(self) -> tuple[Any, list[tuple[Poly, int]]]:
        """A rational, and irreducible factors with their powers, negative in the denominator."""
        (above, upper), (below, lower) = self.num.factor(), self.den.factor()
        return above / below, [(f, int(n)) for f, n in upper] + [(f, -int(n)) for f, n in lower]

    def __eq__(self, other: object) -> bool:
        other = _ratio(other)
        return bool(self.num == other.num and self.den == other.den)

    def __neg__(self) -> Ratio:
        return Ratio(-self.num, self.den)

    def __add__(self, other: Any) -> Ratio:
        other = _ratio(other)
        if self.den == other.den:
            return Ratio(self.num + other.num, self.den)
        return Ratio(self.num * other.den + other.num * self.den, self.den * other.den)

    def __sub__(self, other: Any) -> Ratio:
        return self + -_ratio(other)

    def __mul__(self, other: Any) -> Ratio:
        other = _ratio(other)
        return Ratio(self.num * other.num, self.den * other.den)

    def __truediv__(self, other: Any) -> Ratio:
        other = _ratio(other)
        if other.num.is_zero():
            raise StuckError("a divisor vanishes")
        return Ratio(self.num * other.den, self.den * other.num)

    def __pow__(self, power: int) -> Ratio:
        if power < 0:
            return Ratio(1) / self**-power
        return Ratio(_power(self.num, power), _power(self.den, power))


def rising(first: Poly, count: int) -> Poly:
    """first (first + 1) ..., with `count` factors."""
    return math.prod((first + i for i in range(count)), start=ONE)


def _ratio(value: Any) -> Ratio:
    return value if isinstance(value, Ratio) else Ratio(value)


def _power(poly: Poly, power: int) -> Poly:
    if power > 1 and not poly.is_zero():
        degree, count = int(poly.total_degree()) * power, len(used(poly))
        bits = power * max(weight.height_bits() - 1 for weight in poly.coeffs())
        if (
            degree > _MAX_DEGREE
            or bits > _MAX_BITS
            or min(math.comb(degree + count, count), math.comb(power + len(poly) - 1, power))
            > _MAX_TERMS
        ):
            raise StuckError("a power is too large to expand")
    return poly**power if power else ONE
