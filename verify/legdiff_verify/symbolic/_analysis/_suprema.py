"""Values and limits of a function that may be its supremum on a domain. Each is a lower bound."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import arb, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from legdiff_verify.symbolic._analysis._asymptotics import limit
from legdiff_verify.symbolic._analysis._balls import ball, exact
from legdiff_verify.symbolic._analysis._calculus import at, derivative
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    ONE,
    Expr,
    cancelled,
    factored,
    product,
    raised,
)
from legdiff_verify.symbolic._analysis._goal import Prover
from legdiff_verify.symbolic._analysis._normal import simplified
from legdiff_verify.symbolic._analysis._points import Place, snapped
from legdiff_verify.symbolic._analysis._roots import as_poly, cells, is_rational, root_near
from legdiff_verify.symbolic._analysis._samples import Point, downhill, samples, value_at
from legdiff_verify.symbolic._analysis._segments import End, Segment, segments
from legdiff_verify.symbolic._analysis._text import text
from legdiff_verify.symbolic._prover._ring import StuckError

_EMPTY = Domain()


class Candidate(NamedTuple):
    """A value that is taken at a place; or else, approached along a path."""

    value: Expr
    place: Place | None
    path: str = ""
    is_infinite: bool = False


def candidates(
    prover: Prover, domain: Domain, expr: Expr, free: frozenset[str], starts: Sequence[Place] = ()
) -> Iterator[Candidate]:
    """At the summits inside the domain, and on its faces, where there is one variable fewer."""
    prover.tick()
    for place in _summits(prover, domain, expr, free, starts):
        with contextlib.suppress(StuckError):
            if _holds(domain, place):
                yield Candidate(_value(expr, place), place)
    if len(free) == 2 and is_rational(expr):  # If it is homogeneous, a slice holds every value.
        for name, value in itertools.product(sorted(free), (ONE, -ONE)):
            with contextlib.suppress(StuckError):
                line, rest = domain.fixing(name, value), at(expr, name, value)
                for each in candidates(prover, line, rest, free - {name}):
                    if each.place is not None:
                        yield each._replace(place={**each.place, name: value})
    for name in sorted(expr.names) if len(free) <= 3 else ():
        with contextlib.suppress(StuckError):
            for part, side in itertools.product(_exact_segments(domain, name), (1, -1)):
                with contextlib.suppress(StuckError):
                    yield from _on_face(prover, part, side, expr, free - {name})


def _holds(domain: Domain, place: Place) -> bool:
    whole = all(place[name].integer is not None for name in domain.integers & set(place))
    return whole and all(
        _EMPTY.holds(_value(expr, place), strict) for expr, strict in domain.constraints
    )


def _value(expr: Expr, place: Place) -> Expr:
    if len(expr.names) == 1 and is_rational(expr):
        (x,) = (place[name] for name in expr.names)
        if x.rational is None and (found := _algebraic_value(expr, x)):
            return found
    for name, value in place.items():
        expr = at(expr, name, value)
    return simplified(cancelled(simplified(expr, _EMPTY)), _EMPTY)


def _algebraic_value(expr: Expr, x: Expr) -> Expr | None:
    """The value of a rational function at a critical point, as a root of a resultant."""
    (name,), ring = expr.names, fmpq_mpoly_ctx.get(("x", "y"))
    near = ball(x, {})

    def lifted(part: Expr) -> fmpq_mpoly:
        return ring.from_dict({(n, 0): w for n, w in enumerate(as_poly(part).coeffs())})

    content, factors = factored(expr)
    above, below = (product(raised(f, n * s) for f, n in factors if n * s > 0) for s in (1, -1))
    for factor, times in factored(derivative(expr, name))[1]:
        if times > 0 and root_near(as_poly(factor), near) == x:
            graph = lifted(below) * ring.gen(1) - lifted(above) * content
            weights = {int(n): w for (_, n), w in lifted(factor).resultant(graph, "x").terms()}
            poly = fmpq_poly([weights.get(n, 0) for n in range(max(weights) + 1)])
            return root_near(poly, ball(expr, {name: near}))
    return None


def _summits(
    prover: Prover, domain: Domain, expr: Expr, free: frozenset[str], starts: Sequence[Place]
) -> Iterator[Place]:
    if not free:
        yield {}
        return
    if len(free) == 1 and not free & domain.integers and is_rational(expr):
        (name,) = free
        rows = (row.expr for row in domain.constraints if is_rational(row.expr))
        yield from ({name: place} for place, _ in cells([derivative(expr, name), *rows]))
        return

    def depth(point: Point) -> arb:
        prover.tick()
        return -value_at(expr, point)

    points = [p for p in samples(domain, free, 60, 2) if depth(p).is_finite()]
    points = sorted(points, key=lambda point: depth(point).mid())[:6:2]
    given = [{name: exact(ball(p[name], {})) for name in free} for p in starts if free <= set(p)]
    for start in (*given, *points):
        yield {name: ONE * x for name, x in start.items()}
        summit, _ = downhill(depth, domain, start, 200 * len(start) ** 2)
        if all(abs(x) < 10**9 for x in summit.values()):
            yield from (place for place in snapped(summit) if _is_short(place))


def _is_short(place: Place) -> bool:
    return all(weight.height_bits() < 40 for x in place.values() for weight in x.terms.values())


def _exact_segments(domain: Domain, name: str) -> list[Segment]:
    """Segments that lie inside the domain."""
    rows = [row for row in domain.constraints if name in row.expr.names]
    exprs = [row.expr for row in rows]
    if domain.names == {name} - domain.integers and rows and all(map(is_rational, exprs)):
        found = list(cells(exprs))
        count = (len(found) + 1) // 2
        if all(one.kind == "var" for expr in exprs for one in expr.atoms):
            roots = [End(None), *(End(place) for place, _ in found[count:]), End(None)]
            return [
                Segment(name, roots[i], roots[i + 1], domain.among(()))
                for i, (_, signs) in enumerate(found[:count])
                if all(sign > 0 for sign in signs)
            ]
    return [
        part
        for part in segments(domain, name)
        if all(part.points(interior=False).holds(*row) for row in rows)
        and (
            name not in domain.integers
            or all(_is_whole(part, end) for end in (part.low, part.high))
        )
    ]


def _is_whole(part: Segment, end: End) -> bool:
    return end.value is None or (end.is_closed and part.base.is_integer(end.value))


def _on_face(
    prover: Prover, part: Segment, side: int, expr: Expr, free: frozenset[str]
) -> Iterator[Candidate]:
    name, base, (end, is_closed) = part.name, part.base, part.end(side)
    if end is not None and is_closed:
        for each in candidates(prover, base, simplified(at(expr, name, end), base), free):
            if each.place is None:
                yield each._replace(path=f"{each.path}, with {name} = {text(end, base)}")
            else:
                yield each._replace(place={**each.place, name: _value(end, each.place)})
        return
    value, is_infinite = limit(expr, name, end, side, base)
    path = f"as {name} tends to {text(end, base) if end else '-' * (side > 0) + 'oo'}"
    for each in candidates(prover, base, simplified(value, base), free):
        if each.place is None:
            rest = f", and then {each.path}"
        else:
            rest = "".join(f", with {n} = {text(x, whole=True)}" for n, x in each.place.items())
        if not is_infinite or value == ONE:
            yield Candidate(each.value, None, path + rest, is_infinite or each.is_infinite)
