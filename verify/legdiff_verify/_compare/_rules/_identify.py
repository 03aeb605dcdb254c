"""Tell which rule a listing is: its family, its size and its interval."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from legdiff_verify._compare._request import STANDARD, Interval, Request
from legdiff_verify._compare._rules._listing import Fit, Listing
from legdiff_verify._compare._rules._rule import ACCURATE_UP_TO, UNIT, Rule, families
from legdiff_verify._errors import RefusalError

_SIZES_OFF = (0, 1, -1, 2, -2)  # Rows may have been lost or doubled.
_SPARE_DIGITS = 3


def identify(
    listing: Listing, request: Request, *, n: int | None = None, hints: Sequence[Rule] = ()
) -> Fit | None:
    """The rule that fits best among those that the request allows, however ill it fits."""
    count = len(listing)
    sizes = [n] if n is not None else [count + off for off in _SIZES_OFF]
    if n is None:
        sizes[1:1] = [2 * count, 2 * count - 1]
        sizes += [2 * (count + off) - odd for off in _SIZES_OFF[1:3] for odd in (0, 1)]
    usual = [request.interval] if request.interval else [STANDARD, UNIT]
    rules = [
        Rule(family, size, interval, request.weight_sum)
        for size in dict.fromkeys(sizes)
        for interval in usual
        for family in families(request.rule)
    ]
    best = _best(Fit(listing, rule, n is not None) for rule in [*hints, *rules] if rule.exists)
    if request.interval or (best and (best.decisive or best.score == best.size)):
        return best
    # Any two nodes are those of some interval, and so are any three that are evenly spaced.
    elsewhere = _best(
        Fit(listing, rule, n is not None)
        for rule in mapped(listing, request, n)
        if count > 3 or listing.weights
    )
    if elsewhere and elsewhere.score > max(0, best.score if best else 0):
        return elsewhere
    return best


def _best(fits: Iterable[Fit]) -> Fit | None:
    best = None
    for fit in fits:
        if fit.decisive:
            return fit
        if (
            best is None
            or fit.score > best.score
            or (fit.score == best.score and fit.rank > best.rank)
        ):
            best = fit
    return best


def mapped(listing: Listing, request: Request, n: int | None) -> Iterator[Rule]:
    """Whole rules on the intervals that the numbers themselves suggest, if the ends are simple."""
    for rule, ends, error in _estimated_intervals(listing, request, n):
        if (a := _simple(ends[0], error)) and (b := _simple(ends[1], error)) and a != b:
            yield replace(rule, interval=(a, b))


def _estimated_intervals(
    listing: Listing, request: Request, n: int | None
) -> Iterator[tuple[Rule, tuple[float, float], float]]:
    """Each with the error of its ends. One wrong node spoils only some of them."""
    count, nodes, weights = len(listing), listing.nodes, listing.weights
    if nodes is None or count < 2 or np.isnan(nodes.values).any():
        return
    x = np.sort(nodes.values)
    inexact = nodes.units[nodes.units > 0]
    unit = float(np.median(inexact)) if inexact.size else 0
    error = 20 * unit + 1e-13 * abs(x).max()
    for family in families(request.rule):
        for size in [n] if n is not None else [count, count + 1, count - 1]:
            rule = Rule(family, size, weight_sum=request.weight_sum)
            if not rule.exists or size < 2 or abs(size - count) > 1:
                continue
            estimates = []
            if weights and size == count and not request.weight_sum and weights.values.sum() > 0:
                centre = np.average(nodes.values, weights=weights.values)
                estimates.append((centre, weights.values.sum() / 2))
            t = rule.floats()[0]
            for i, j in [(0, -1), (1, -2), (0, -2), (1, -1)] if size <= ACCURATE_UP_TO else ():
                if min(count, size) > i - j and (count > 2 or size == count):
                    half = (x[j] - x[i]) / (t[j] - t[i])
                    estimates.append((x[i] - half * t[i], half))
            for centre, half in estimates:
                if max(1e-90, error) < half < 1e90:
                    yield rule, (float(centre - half), float(centre + half)), error


def _simple(end: float, error: float) -> str | None:
    """A short decimal, fraction or multiple of pi that is too near to be chance."""
    if abs(end) <= error:
        return "0"
    spare = math.floor(math.log10(abs(end) / error)) - _SPARE_DIGITS
    for digits in range(1, max(spare, 1) + 1):
        if abs(float(text := f"{end:.{digits}g}") - end) <= error:
            return f"{float(text):.15g}"
    for factor, name in ((1, ""), (math.pi, "*pi")):
        for q in range(1, 13):
            p = round(end / factor * q)
            if abs(p * factor / q - end) <= error and abs(p) < 1000 and q * q * error < 1e-4:
                return f"{Fraction(p, q)}{name}".removeprefix("1*")
    return None


def refuse_if_scaled(listing: Listing, request: Request, best: Fit | None) -> None:
    """Name the option for a right rule whose interval or sum of weights cannot be taken as read."""
    if best and (best.decisive or best.score == best.size):
        return
    if best and listing.weights and listing.nodes and request.weight_sum is None:
        bare = identify(
            Listing([point._replace(weight=None) for point in listing.points]),
            request,
            n=best.rule.n if best.sized else None,
        )
        if bare and bare.score == bare.size and bare.rule.n > 1 and bare.rule.length != 1:
            scaled = Fit(listing, replace(bare.rule, weight_sum="1"), bare.sized)
            if scaled.score == scaled.size > 1:
                raise RefusalError(
                    f"These are the nodes of {bare.rule.name}, but its weights add up to "
                    f"{bare.rule.length:g}, and these to 1. If that is meant, give --weight-sum 1."
                )
    for rule, (a, b), _ in (
        ()
        if request.interval
        else _estimated_intervals(listing, request, best.rule.n if best and best.sized else None)
    ):
        interval: Interval = (f"{a:.15g}", f"{b:.15g}")
        if rule.n == len(listing) > (2 if listing.weights else 3) and (not best or best.score <= 0):
            fit = Fit(listing, replace(rule, interval=interval))
            if fit.score == fit.size:
                raise RefusalError(
                    f"This looks like {rule.name} on about [{a:.9g}, {b:.9g}]. "
                    "Give the exact ends with --interval A,B."
                )
