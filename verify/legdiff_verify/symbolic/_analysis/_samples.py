"""Points of a domain, and the search downhill from one. Nothing here is trusted."""

import contextlib
import functools
import itertools
import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from flint import arb, fmpq, fmpz_mat

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._balls import ball, exact, is_moderate, sign_of
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import PI, Expr, atom, fraction, number, variable
from legdiff_verify.symbolic._analysis._linear import Constraint, eliminated

Point: TypeAlias = Mapping[str, fmpq]

_SIMPLE = [fmpq(n, 2) for n in (0, 2, 1, 4, -2, 6, 3, -1)]


def value_at(expr: Expr, point: Point, terms: int = 200) -> arb:
    """A ball, which is exactly 0 where a polynomial vanishes."""
    if all(one.kind == "var" and -2000 < n < 2000 for m in expr.terms for one, n in m):
        with contextlib.suppress(ZeroDivisionError):
            parts = (
                math.prod((point[one.tag] ** int(n) for one, n in monomial), start=weight)
                for monomial, weight in expr.terms.items()
            )
            return arb(sum(parts, fmpq(0)))
    return ball(expr, {name: arb(point[name]) for name in expr.names}, terms)


def meets(rows: Sequence[Constraint], point: Point) -> bool:
    values = ((value_at(expr, point), strict) for expr, strict in rows)
    return all(value > 0 or (not strict and value == 0) for value, strict in values)


def without(rows: Sequence[Constraint], name: str) -> list[Constraint]:
    """Consequences of the rows that lack the variable."""
    (monomial,) = variable(name).terms
    return [row for row in eliminated(rows, monomial) if name not in row.expr.names][:40]


@functools.lru_cache(maxsize=2000)
def probes(domain: Domain, names: frozenset[str]) -> list[Point]:
    """A few points, always the same."""
    return list(itertools.islice(samples(domain, names, 40, 2), 16))


def samples(domain: Domain, names: frozenset[str], tries: int, reach: int) -> Iterator[Point]:
    """Distinct points, simple ones first. Some lie 10^reach out, or 10^-reach from an end."""
    order = sorted(names | domain.names, key=lambda name: (name not in domain.integers, name))
    rows, bounds = list(domain.constraints), {}
    for name in reversed(order):
        parts = (row.expr.linear_in(atom("var", tag=name)) for row in rows)
        bounds[name], rows = [each for each in parts if each], without(rows, name)
    chance, seen = random.Random(reach), set()
    for attempt in range(tries):
        point: dict[str, fmpq] = {}
        for name in order:
            ends: dict[int, list[fmpq]] = {1: [], -1: [], 0: []}
            for slope, rest in bounds[name]:
                a, b = value_at(slope, point), value_at(rest, point)
                if is_moderate(end := -b / a):
                    ends[sign_of(a)].append(_rational_near(end))
            low, high = max(ends[1], default=None), min(ends[-1], default=None)
            style = attempt if attempt < 5 else chance.randrange(12)
            x = _between(low, high, style, chance, reach)
            point[name] = (
                fmpq(x.ceil() if high is None or x.ceil() <= high else x.floor())
                if name in domain.integers
                else x
            )
        if (key := tuple(map(str, point.values()))) not in seen:
            seen.add(key)
            if meets(domain.constraints, point):
                yield point


def _between(
    low: fmpq | None, high: fmpq | None, style: int, chance: random.Random, reach: int
) -> fmpq:
    inside = [x for x in _SIMPLE if (low is None or x > low) and (high is None or x < high)]
    if style < 2 and (end := (low, high)[style]) is not None:
        return end
    if style < 6 and inside:
        return inside[style % 2 % len(inside)] if style < 4 else chance.choice(inside)
    scale = fmpq(10) ** chance.randint(1, reach)
    share = fmpq(chance.randint(1, 19), 20) if style < 9 else chance.randint(1, 9) / (10 * scale)
    if low is not None and high is not None:
        return chance.choice((low + share * (high - low), high - share * (high - low)))
    step = 8 * share if style < 10 else chance.randint(1, 9) * scale
    if low is not None or high is not None:
        return low + step if low is not None else (high or fmpq(0)) - step
    return step * chance.choice((1, -1))


def _rational_near(value: arb) -> fmpq:
    x = exact(value)
    short = fraction(x).limit_denominator(10**40)
    near = fmpq(short.numerator, short.denominator)
    return near if value.contains(arb(near).mid()) or value.overlaps(arb(near)) else x


def downhill(
    height: Callable[[Point], arb], domain: Domain, start: Point, steps: int
) -> tuple[Point, arb]:
    """A pattern search for a least value, with a stride for each direction."""
    point, least = dict(start), height(start)
    directions = [{name: 1} for name in start]
    directions += [{a: 1, b: s} for a, b in itertools.combinations(start, 2) for s in (1, -1)]
    strides = [fmpq(1, 1 if domain.integers & set(each) else 4) for each in directions]
    for i in itertools.islice(itertools.cycle(range(len(directions))), steps):
        for stride in (strides[i], -strides[i]):
            there = {name: x + stride * directions[i].get(name, 0) for name, x in point.items()}
            if meets(domain.constraints, there) and (value := height(there)) < least:
                point, least, strides[i] = there, value, 2 * stride
                break
        else:
            if abs(strides[i]) > 1 or not domain.integers & set(directions[i]):
                strides[i] /= 2 if domain.integers & set(directions[i]) else 4
    return point, least


def recognised(x: fmpq, error: fmpq) -> Iterator[Expr]:
    """Simple exact numbers that lie about this close to x."""
    value = arb(x) + arb(0, error)
    forms: list[tuple[arb, Callable[[Expr], Expr]]] = [
        (value, lambda r: r),
        (value / arb.pi(), lambda r: r * PI),
        (value**2, lambda r: fn.sqrt(r) * sign_of(value)),
        (value.log(), fn.exp),
        (value.exp(), fn.log),
        *((value**n, functools.partial(fn.abs_power, power=Fraction(1, n))) for n in (3, 4, 5)),
    ]
    for image, back in forms:
        if is_moderate(image) and image.rad() < 0.01 and (sign_of(image) or image is value):
            most = int(exact((0.01 / (image.rad() + arb(2) ** -400)).sqrt()).floor())
            guess = fraction(exact(image)).limit_denominator(max(1, most))
            if image.overlaps(arb(fmpq(guess.numerator, guess.denominator))):
                yield back(number(guess))
    if 0 < error < fmpq(1, 10**12):  # A root of a x^2 + b x + c, by lattice reduction
        rows = [[int(i == j) for j in range(3)] + [(x**i / error).floor()] for i in range(3)]
        c, b, a, _ = map(int, fmpz_mat(rows).lll().tolist()[0])
        if a and b * b > 4 * a * c and max(map(abs, (a, b, c))) ** 4 * error < 1:
            side = 1 if 2 * a * x + b > 0 else -1
            yield (fn.sqrt(number(b * b - 4 * a * c)) * side - b) / (2 * a)
