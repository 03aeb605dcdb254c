"""The simplifications that depend on the domain."""

import functools
import math
from collections.abc import Iterator

from flint import fmpq

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._balls import ball
from legdiff_verify.symbolic._analysis._calculus import Sum, applied, mapped, replaced
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    ONE,
    PI,
    ZERO,
    Atom,
    Exponent,
    Expr,
    atom,
    is_zero,
    number,
    of,
    over_one_denominator,
    product,
    term,
    total,
)
from legdiff_verify.symbolic._analysis._roots import root_power

_MAX_MULTIPLE = 24


@functools.lru_cache(maxsize=20_000)
def simplified(expr: Expr, domain: Domain) -> Expr:
    """An equal expression in which related atoms are one, and plain signs are settled."""
    for _ in range(6):
        before, expr = expr, mapped(expr, functools.partial(_settled, domain))
        expr = replaced(expr, dict(_shifts(expr)) or dict(_overlaps(expr, domain)))
        if expr == before:
            break
    return ZERO if is_zero(expr) else expr


def vanishes(expr: Expr, domain: Domain) -> bool:
    """Whether it is zero by algebra and the addition formulas."""
    for _ in range(3):
        if not (expr := simplified(expr, domain)).terms:
            return True
        expr = over_one_denominator(with_basic_angles(expr))[0]
    return not expr.terms


def with_basic_angles(expr: Expr) -> Expr:
    """With sines and cosines of one angle for each monomial, and no sine squared."""
    circular = [one for one in expr.walk() if one.kind in ("sin", "cos")]
    weights: dict[Expr, list[Expr]] = {}
    for one in circular:
        for monomial, weight in one.arg.terms.items():
            weights.setdefault(term(monomial), []).append(number(weight))

    def expanded(angle: Expr) -> tuple[Expr, Expr]:
        c, s = ONE, ZERO
        for monomial, weight in angle.ordered():
            found = [w.terms[()] for w in weights[term(monomial)]]
            unit = number(math.gcd(*(int(w.p) for w in found))) / math.lcm(
                *(int(w.q) for w in found)
            )
            times = (weight / unit).integer or 0
            if abs(times) > _MAX_MULTIPLE or term(monomial) == PI:
                unit, times = number(weight), 1
            step = term(monomial) * unit * (1 if times > 0 else -1)
            for _ in range(abs(times)):
                c, s = c * fn.cos(step) - s * fn.sin(step), s * fn.cos(step) + c * fn.sin(step)
        return c, s

    def unsquared(one: Atom, power: Exponent) -> Expr | None:
        if one.kind != "sin" or power < 2:
            return None
        return of(one, power % 2) * (1 - fn.cos(one.arg) ** 2) ** int(power // 2)

    images = {one: expanded(one.arg)[one.kind == "sin"] for one in circular}
    return mapped(replaced(expr, images), unsquared)


def _settled(domain: Domain, one: Atom, power: Exponent) -> Expr | None:
    if one.kind in ("var", "pi", "sum") or (one.kind == "abs" and one.arg.rational is not None):
        return None
    args = [simplified(arg, domain) for arg in one.args]
    if tuple(args) != one.args:
        return applied(one, args, power)
    if one.kind == "abs" and not 0 < power < 1:
        sign = domain.sign(one.arg, strict=False)
        whole = math.floor(power) if sign else 2 * int(power / 2)
        return (one.arg * (sign or 1)) ** whole * of(one, power - whole) if whole else None
    if one.kind == "floor":
        parts = [term(*each) for each in one.arg.ordered()]
        whole_part = (
            one.arg if domain.is_integer(one.arg) else total(filter(domain.is_integer, parts))
        )
        if whole_part.terms:
            return (whole_part + fn.floor(one.arg - whole_part)) ** int(power)
        if not one.names and (below := ball(of(one), {}).unique_fmpz()) is not None:
            return number(fmpq(below)) ** int(power)
    if one.kind == "root":
        return root_power(one, int(power))
    if one.kind == "P" and args[2] == ONE and domain.holds(args[0] - args[1]):
        return peak(args[0], args[1]) ** int(power)
    if one.kind == "P" and args[2] == ZERO and domain.is_integer((args[0] + args[1] + 1) / 2):
        return ZERO ** int(power)
    if one.kind in ("sin", "cos"):
        parts = [term(*each) for each in one.arg.ordered()]
        turns = [part for part in parts if part.names and domain.is_integer(part / PI)]
        odd = (term(m) for part in turns for m, weight in part.terms.items() if weight.p % 2)
        if turns and all(weight.q == 1 for part in turns for weight in part.terms.values()):
            sign_power = product(of(atom("cos", turn), power % 2) for turn in odd)
            return sign_power * applied(one, [one.arg - total(turns)], power)
    return None


def peak(degree: Expr, order: Expr) -> Expr:
    """The derivative of P_degree at 1, for an order that is a number or at most the degree."""
    if order.integer is not None and order.integer <= fn.MAX_SHIFT:
        return fn.legendre(degree, order, ONE)
    logs = fn.lgamma(degree + order + 1) - fn.lgamma(degree - order + 1) - fn.lgamma(order + 1)
    return fn.exp(logs - order * fn.log(number(2)))


def shifted(one: Atom, count: int) -> Expr:
    """An atom of the gamma family, written by its recurrence with the argument moved by `count`."""
    u = one.args[-1]
    steps = [u + i for i in range(min(count, 0), max(count, 0))]
    if one.kind == "zeta":
        rise = -total(fn.exp(-one.arg * fn.log(x)) for x in steps)
    else:
        rise = total(fn.log(x) if one.kind == "lgamma" else 1 / x for x in steps)
    return of(atom(one.kind, *one.args[:-1], u + count)) - rise * (1 if count > 0 else -1)


def _shifts(expr: Expr) -> Iterator[tuple[Atom, Expr]]:
    family = [one for one in expr.walk() if one.kind in ("lgamma", "digamma", "zeta")]
    for one in family:
        kin = (each for each in family if (each.kind, each.args[:-1]) == (one.kind, one.args[:-1]))
        gaps = ((each.args[-1] - one.args[-1]).integer or 0 for each in kin)
        if count := min(gap for gap in gaps if gap >= -fn.MAX_SHIFT):
            yield one, shifted(one, count)


def _overlaps(expr: Expr, domain: Domain) -> Iterator[tuple[Atom, Expr]]:
    """One sum that holds another with the same term, as that one plus the rest."""
    sums = list(dict.fromkeys(one for one in expr.walk() if one.kind == "sum"))
    for one, other in ((a, b) for a in sums for b in sums if a is not b and a.arg == b.arg):
        outer, inner = domain.opened(one, expr.names), Sum.opened(other)
        early = (inner.first - outer.first).integer
        if early is None or not 0 <= early <= fn.MAX_SHIFT:
            continue
        if early and (outer.last is None or domain.holds(outer.last - inner.first + 1)):
            yield one, outer.head(early) + outer.but(first=inner.first).closed()
            return
        if not early and inner.last and (not outer.last or domain.holds(outer.last - inner.last)):
            yield one, of(other) + outer.but(first=inner.last + 1).closed()
            return
