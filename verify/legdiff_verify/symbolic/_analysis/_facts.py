"""The classical facts that the prover may use. A certificate names each one that it relies on."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._calculus import replaced
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    HALF,
    ONE,
    PI,
    ZERO,
    Atom,
    Expr,
    atom,
    number,
    of,
    product,
    term,
    total,
)
from legdiff_verify.symbolic._analysis._linear import Constraint
from legdiff_verify.symbolic._analysis._normal import peak, shifted

GAMMA_FAMILY = ("lgamma", "digamma", "zeta")

ACCURACIES = [(0, -1), (0, 0), (1, -1), (1, 0), (2, 0), (2, 3), (4, 0), (4, 12)]
"""For the gamma family: pairs of terms of the series, and steps of the recurrence before it."""


class Bound(NamedTuple):
    value: Expr
    strict: bool
    fact: str


def bound(one: Atom, side: int, domain: Domain, accuracy: tuple[int, int]) -> Bound | None:
    """A lower bound on the atom if `side` is 1, and an upper one if it is -1."""
    u = one.args[-1] if one.args else ZERO
    match one.kind:
        case "floor":
            return Bound(u - int(side > 0), side > 0, "x - 1 < floor(x) <= x")
        case "sin" | "cos":
            return Bound(number(-side), False, f"|{one.kind}| <= 1")
        case "P" if domain.holds(1 - u) and domain.holds(1 + u):
            degree, order, _ = one.args
            if (order.integer or 0) <= fn.MAX_SHIFT and (
                not order.names or domain.holds(degree - order)
            ):
                return Bound(peak(degree, order) * -side, False, _PEAK)
    if one.kind not in GAMMA_FAMILY:
        return None
    pairs, count = accuracy
    count = count if domain.holds(u + count, strict=True) else 0
    moved = atom(one.kind, *one.args[:-1], u + count)
    # The remainder has the sign of the first term left out, and the signs alternate.
    is_even = (side > 0) == (one.kind != "digamma")
    if pairs or one.kind == "lgamma":
        value = asymptotic_series(moved, max(0, 2 * pairs - 1) + (is_even == bool(pairs)))
    else:  # The integral test: none or all of the term that the series halves
        value = asymptotic_series(moved, 0, ZERO if is_even else ONE)
    name = "the Euler-Maclaurin series" if one.kind == "zeta" else "Stirling's series"
    fact = f"{name}, whose partial sums are bounds"
    return Bound(replaced(shifted(one, count), {moved: value}), True, fact)


def asymptotic_series(one: Atom, terms: int, half: Expr = HALF) -> Expr:
    """Of an atom of the gamma family, with this many Bernoulli numbers."""
    u, ks = one.args[-1], range(1, terms + 1)
    if one.kind == "lgamma":
        tail = (u ** (1 - 2 * k) * (fmpq.bernoulli(2 * k) / (2 * k * (2 * k - 1))) for k in ks)
        return (u - HALF) * fn.log(u) - u + fn.log(2 * PI) / 2 + total(tail)
    if one.kind == "digamma":
        tail = (u ** (-2 * k) * (fmpq.bernoulli(2 * k) / (2 * k)) for k in ks)
        return fn.log(u) - half / u - total(tail)
    s = one.arg
    tail = (
        product(s + i for i in range(2 * k - 1))
        * u ** (1 - 2 * k)
        * (fmpq.bernoulli(2 * k) / math.factorial(2 * k))
        for k in ks
    )
    return fn.exp(-s * fn.log(u)) * (u / (s - 1) + half + total(tail))


class Law(NamedTuple):
    """At least one of the alternatives holds."""

    fact: str
    alternatives: Sequence[Constraint]


_PEAK = "the bound |P(n, x, r)| <= P(n, 1, r) on [-1, 1]"
_SONIN = "Sonin's bound n (n + 1) (1 - P^2) >= (1 - x^2) P'^2 on [-1, 1]"
_MAX_PAIRED = 4


def laws(exprs: Sequence[Expr], domain: Domain) -> Iterator[Law]:
    """Polynomial facts on the transcendental atoms of these expressions."""
    atoms = [one for one in dict.fromkeys(a for expr in exprs for a in expr.walk()) if one.names]
    for one in atoms:
        for side in (1, -1):
            if one.kind in ("floor", "P") and (found := bound(one, side, domain, (0, 0))):
                yield Law(found.fact, [Constraint((of(one) - found.value) * side, found.strict)])
        if one.kind == "P":
            yield from _legendre_laws(one, domain)
    inner = [*exprs, *(one.arg for one in atoms if one.kind == "exp")]
    growths = dict.fromkeys(m for e in inner for m in e.collect(lambda one: one.kind == "exp"))
    pairs = [(ZERO, ONE), *((fn.log(term(m)), term(m)) for m in growths if term(m).names)]
    sizes = (fn.abs_power(one.arg, 1) for one in atoms if one.kind == "log")
    pairs += [(fn.log(size), size) for size in sizes]
    for (a, x), (b, y) in itertools.permutations(pairs[:_MAX_PAIRED], 2):
        gap, fact = x - y * (1 + a - b), "exp lies above its tangents"
        yield Law(fact, [Constraint(gap, False)])
        yield Law(fact, [Constraint(gap, True), Constraint(b - a, False)])
        yield Law(fact, [Constraint(gap, True), Constraint(a - b, False)])
    family = [one for one in atoms if one.kind in ("digamma", "zeta")][:_MAX_PAIRED]
    for one, other in itertools.permutations(family, 2):
        if one.kind == other.kind and one.args[:-1] == other.args[:-1]:
            step, fact = one.args[-1] - other.args[-1], f"{one.kind} is monotone"
            rise = (of(one) - of(other)) * (1 if one.kind == "digamma" else -1)
            yield Law(fact, [Constraint(-step, False), Constraint(rise, True)])
            yield Law(fact, [Constraint(-step, True), Constraint(rise, False)])
        elif one.kind == other.kind and one.args[1] == other.args[1] == ONE:
            unless = [Constraint(1 - one.arg, False), Constraint(one.arg - other.arg, False)]
            yield Law("zeta falls beyond 1", [*unless, Constraint(of(one) - of(other), True)])
    for kind in ("sin", "cos", "atan"):
        angles = [ZERO, *(one.arg for one in atoms if one.kind == kind)][:_MAX_PAIRED]
        for a, b in itertools.permutations(angles, 2):
            rise, fact = getattr(fn, kind)(a) - getattr(fn, kind)(b), f"the slope of {kind}"
            for slope in (a - b - rise, rise + (ZERO if kind == "atan" else a - b)):
                yield Law(fact, [Constraint(b - a, False), Constraint(slope, True)])
            for side in (1, -1):
                yield Law(
                    fact,
                    [
                        *(Constraint(d, True) for d in (a - b, b - a)),
                        Constraint(rise * side, False),
                    ],
                )


def _legendre_laws(one: Atom, domain: Domain) -> Iterator[Law]:
    n, order, x = one.args
    if order.integer is not None and order.integer <= fn.MAX_SHIFT:
        fact = "P(n, x, r) >= P(n, 1, r) for x >= 1"
        yield Law(fact, [Constraint(1 - x, True), Constraint(of(one) - peak(n, order), False)])
    if order == ONE and domain.holds(1 - x) and domain.holds(1 + x):
        slack = n * (n + 1) * (1 - fn.legendre(n, ZERO, x) ** 2) - (1 - x * x) * of(one) ** 2
        yield Law(_SONIN, [Constraint(slack, False)])
