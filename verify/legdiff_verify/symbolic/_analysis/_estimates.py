"""Lower bounds on a sum. An upper bound is minus a lower bound on the sum of the negated terms."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from flint import arb, fmpq

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._asymptotics import LEVELS, expanded, limit
from legdiff_verify.symbolic._analysis._balls import NAN, ball
from legdiff_verify.symbolic._analysis._calculus import Sum, at, derivative, replaced, smoothness
from legdiff_verify.symbolic._analysis._closed_forms import without_sums
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    HALF,
    ONE,
    ZERO,
    Expr,
    of,
    variable,
)
from legdiff_verify.symbolic._analysis._facts import bound
from legdiff_verify.symbolic._analysis._goal import Goal, Prover
from legdiff_verify.symbolic._analysis._integrals import antiderivative
from legdiff_verify.symbolic._analysis._normal import simplified, vanishes
from legdiff_verify.symbolic._analysis._series import alternation, converges
from legdiff_verify.symbolic._prover._ring import StuckError


class Estimate(NamedTuple):
    """The sum is at least `value` if the premises hold.

    If `can_be_strict`, it is more whenever the first premise holds strictly.
    """

    value: Expr
    fact: str
    premises: Sequence[Goal]
    can_be_strict: bool = False


def estimates(prover: Prover, domain: Domain, series: Sum) -> Iterator[Estimate]:
    """For a sum that has a value, and at least one term if it is finite."""
    for family in (_integrals, _single_terms, _ratios, _comparisons):
        with contextlib.suppress(StuckError):
            yield from family(prover, domain, series)


def _integrals(prover: Prover, domain: Domain, series: Sum) -> Iterator[Estimate]:
    body, k, first, last = series
    slope = derivative(body, k)
    line = replace(domain, integers=domain.integers - {k})
    if (area := antiderivative(body, k, line.where(variable(k) - first))) is None:
        return
    top = ZERO
    if last is None:
        top, is_infinite = limit(area, k, None, -1, domain)
        if is_infinite:
            return
    start, end = series.at(first), ZERO if last is None else series.at(last)
    test = "the integral test"
    for early, late, extra, premise, fact in (
        (ONE, ZERO, ZERO, slope, test),
        (ZERO, ONE, ZERO, -slope, test),
        (ZERO, ZERO, start, slope, test),
        (ZERO, ZERO, end, -slope, test),
        (ZERO, ZERO, (start + end) / 2, derivative(slope, k), "the trapezoidal rule"),
        (HALF, HALF, ZERO, -derivative(slope, k), "the midpoint rule"),
    ):
        low, high = first - early, last and last + late
        reach = line.where(variable(k) - low)
        reach = reach if high is None else reach.where(high - variable(k))
        with contextlib.suppress(StuckError):
            if (
                prover.shows(reach, smoothness(body, k) + smoothness(area, k))
                and prover.has_values(reach, area)
                and vanishes(derivative(area, k) - body, reach)
            ):
                value = (top if high is None else at(area, k, high)) - at(area, k, low) + extra
                is_wide = high is None or domain.holds(high - low, strict=True)
                yield Estimate(value, fact, [Goal(reach, premise)], is_wide)


def _single_terms(prover: Prover, domain: Domain, series: Sum) -> Iterator[Estimate]:
    body, k, first, last = series
    inner = domain.inside(series)
    yield Estimate(ZERO, "the sign of its terms", [Goal(inner, body)], True)
    if last is not None:
        for end in (first, last):
            least = series.at(end)
            yield Estimate(
                least * (last - first + 1), "its least term", [Goal(inner, body - least)]
            )
        endless = series.but(last=None)
        beyond = domain.inside(endless.but(first=last + 1))
        if body.has("lgamma") and prover.has_values(beyond, body) and converges(endless, domain):
            yield Estimate(endless.closed(), "the sign of later terms", [Goal(beyond, -body)], True)
    if (parts := alternation(series)) and not parts[0].terms:
        steps = inner if last is None else inner.where(last - 1 - variable(k))
        for size in (parts[1], -parts[1]):
            premises = [Goal(inner, size), Goal(steps, size - at(size, k, variable(k) + 1))]
            start = series.at(first)
            yield Estimate((start - fn.abs_power(start, 1)) / 2, "Leibniz's test", premises)


def _ratios(prover: Prover, domain: Domain, series: Sum) -> Iterator[Estimate]:
    """Terms that fall at least as fast as a geometric series."""
    body, k, first, last = series
    inner, start = domain.inside(series), fn.abs_power(series.at(first), 1)
    if not body.has("exp"):
        return
    steps = inner if last is None else inner.where(last - 1 - variable(k))
    size = simplified(fn.abs_power(body, 1), inner)
    ratio = simplified(at(size, k, variable(k) + 1) / size, steps)
    if prover.shows(inner, [(body, "!=")]):
        far = limit(ratio, k, None, -1, domain).value
        for q in dict.fromkeys((at(ratio, k, first), far, (1 + far) / 2)):
            if prover.has_values(domain, q) and prover.shows(domain, [(1 - q, ">"), (q, ">=")]):
                yield Estimate(-start / (1 - q), "a geometric series", [Goal(steps, q - ratio)])


def _comparisons(prover: Prover, domain: Domain, series: Sum) -> Iterator[Estimate]:
    """Another sum with smaller terms: by a known bound on an atom, or by the leading term."""
    body, k, _, last = series
    inner, smaller = domain.inside(series), []
    for one in (one for one in body.atoms if k in one.names):
        for side in (1, -1):
            if one.kind in ("floor", "sin", "cos", "P") and (
                found := bound(one, side, inner, (0, 0))
            ):
                smaller.append(replaced(body, {one: found.value}))
        if (
            one.kind == "abs"
            and (lone := one.arg.lone_atom)
            and (found := bound(lone, -1, inner, (0, 0)))
        ):
            smaller.append(replaced(body, {lone: found.value}))
    with contextlib.suppress(StuckError):
        scale, weight, _ = expanded(body, k, None, -1, domain, lambda e, s: e.lead(s))
        x = variable(k)
        for level in LEVELS:
            scale, x = at(scale, level.tag, x), fn.log(x)
        smaller += [weight * fn.exp(scale) * times for times in (1, 2, fmpq(1, 2))]
    for other in (simplified(each, inner) for each in smaller):
        lower = series.but(body=other)
        if (
            simplified(other - body, inner).terms
            and (other / body).rational is None
            and prover.has_values(inner, other)
            and (last is not None or converges(lower, domain))
        ):
            yield Estimate(lower.closed(), "smaller terms", [Goal(inner, body - other)], True)


def enclosure(prover: Prover, expr: Expr, terms: int) -> arb:
    """A ball around a constant that holds long sums: the first terms, and bounds on the rest."""
    domain, point = Domain(), {}
    expr = without_sums(prover, domain, expr)[0]
    for i, one in enumerate(dict.fromkeys(one for one in expr.walk() if one.kind == "sum")):
        series = Sum.opened(one)
        point[f"%s{i}"] = value = ball(of(one), {}, terms)
        if not value.is_finite():
            rest = series.but(first=series.first + terms)
            if rest.last is not None and not domain.holds(rest.last - rest.first):
                return NAN
            head = ball(series.but(last=rest.first - 1).closed(), {}, terms)
            low, high = (_least(prover, rest.but(body=rest.body * s), 1) for s in (1, -1))
            point[f"%s{i}"] = head + low.union(-high)
        expr = replaced(expr, {one: variable(f"%s{i}")})
    return ball(expr, point)


def _least(prover: Prover, series: Sum, depth: int) -> arb:
    """The best lower bound that can be proved, or NaN."""
    found = []
    for estimate in estimates(prover, Domain(), series):
        value = ball(without_sums(prover, Domain(), estimate.value)[0], {})
        if value.is_finite():
            found.append((value.lower(), estimate.premises))
    for value, premises in sorted(found, key=lambda pair: pair[0], reverse=True):
        if prover.attempt_all(premises, depth) is not None:
            return value
    return NAN
