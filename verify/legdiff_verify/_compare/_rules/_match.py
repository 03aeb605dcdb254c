"""Hold a listing against the whole of a rule: every node once, with its weight."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from legdiff_verify._compare._literals import blank
from legdiff_verify._compare._request import Entry, Request, listed
from legdiff_verify._compare._rules._listing import Fit
from legdiff_verify._compare._rules._rule import FAMILIES, Rule

_MOST_MISSING = 100  # reported one by one


class Matched(NamedTuple):
    entries: list[Entry]
    rule: Rule
    extent: str
    """In words, what part of the rule was listed; empty for the whole."""


def match(
    fit: Fit, request: Request, wanted: range | None, claims: Sequence[int] | None = None
) -> Matched:
    """`wanted` are the places that must be filled, or None. `claims` are those that rows name."""
    points, rule = fit.listing.points, fit.rule
    if claims is None:
        claims = _in_order(fit, wanted) or fit.places.tolist()
    places, faults, missing = _settled(fit, claims, wanted)
    literals = [literal for point in points for literal in point.literals]
    shown = missing[:_MOST_MISSING]
    references = rule.references({*places, *shown}, request.reference_digits(literals))
    # With this, the digits of a node on [-1, 1] count from the point.
    scales = (Decimal(rule.length) / 4, Decimal(0))
    key, entries = object(), []
    for at, (point, place) in enumerate(zip(points, places, strict=True)):
        for side, role in enumerate(("node", "weight")):
            if (given := (point.node, point.weight)[side]) is not None:
                fault = faults.get(at, "") if given is point.literals[0] else ""
                what = _what(role, place, rule)
                entry = Entry(
                    given,
                    what,
                    references[place][side],
                    scales[side],
                    fault,
                    point.row,
                    (key, role),
                )
                entries.append(
                    entry if given.text else replace(entry, fault=f"the {role} is missing")
                )
    side, role = (1, "weight") if fit.listing.nodes is None else (0, "node")
    more = f", with {len(missing) - len(shown):,} that are not shown" * (missing != shown)
    for place in shown:
        line = points[int(np.argmin(abs(np.array(places) - place)))].line
        fault = f"missing{more}; --partial allows that"
        entries.append(
            Entry(blank(line), _what(role, place, rule), references[place][side], fault=fault)
        )
    return Matched(entries, rule, _extent(fit, wanted))


def _what(role: str, place: int, rule: Rule) -> str:
    return f"{role} {place + 1} of {rule.n}"


def _in_order(fit: Fit, wanted: range | None) -> list[int] | None:
    """The places by rank, if they fit. With few digits, several rows have one nearest node."""
    listing = fit.listing
    if wanted is None or len(wanted) != len(listing) or listing.nodes is None:
        return None
    x = listing.nodes.values
    outwards = np.where(2 * fit.places < fit.rule.n, 1, -1)
    ties = outwards * listing.weights.values if listing.weights else x
    places = np.empty(len(x), dtype=np.intp)
    places[np.lexsort((ties, x))] = wanted
    return places.tolist() if (fit.errors(places) <= 1).all() else None


def _settled(
    fit: Fit, claims: Sequence[int], wanted: range | None
) -> tuple[list[int], dict[int, str], list[int]]:
    """Each point's place, the faults of those that had none, and the places left empty.

    Of two points with one place, the better fit keeps it, or the one among its neighbours.
    The other is held against an empty place, which is most likely what it should have been.
    """
    points, rule = fit.listing.points, fit.rule
    places = [min(max(claim, 0), rule.n - 1) for claim in claims]
    misfits = (fit.errors(np.array(places)) > 1).sum(axis=0)

    def standing(at: int) -> tuple[int, int]:
        beside = claims[max(at - 1, 0) : at + 2]
        return misfits[at], -sum(abs(claim - claims[at]) == 1 for claim in beside)

    allowed, holders, left = range(rule.n) if wanted is None else wanted, {}, []
    for at in sorted(range(len(points)), key=standing):
        if claims[at] in allowed and claims[at] not in holders:
            holders[claims[at]] = at
        else:
            left.append(at)
    missing = [place for place in wanted or () if place not in holders]
    role, faults = "weight" if fit.listing.nodes is None else "node", {}
    for at in sorted(left, key=lambda at: claims[at]):
        holder = holders.get(claims[at])
        twin = (
            holder is not None and points[holder].literals[0].value == points[at].literals[0].value
        )
        repeats = f"repeats line {points[holder].line}" if holder is not None and twin else ""
        if missing:
            places[at] = missing.pop(0)
            if repeats:
                faults[at] = f"{repeats}, so {_what(role, places[at], rule)} is missing"
        else:
            faults[at] = repeats or f"one {role} too many for {rule.name}"
    return places, faults, missing


def _extent(fit: Fit, wanted: range | None) -> str:
    words = []
    if fit.listing.nodes is None or fit.listing.weights is None:
        words.append("weights only" if fit.listing.nodes is None else "nodes only")
    if wanted is None and len(fit.listing) < fit.rule.n:
        words.append("single nodes, not the whole")
    elif wanted is not None and len(wanted) < fit.rule.n:
        words.append("one half")
    if fit.rule.weight_sum is not None:
        words.append(f"weights that add up to {fit.rule.weight_sum}")
    return ", ".join(words)


def described(rules: Iterable[Matched]) -> str:
    """As in: Gauss rules of 4, 5 nodes on [-1, 1] (one half)."""
    alike = defaultdict(list)
    for _, rule, extent in rules:
        alike[rule.family, rule.interval, extent].append(rule)
    phrases = []
    for (family, (a, b), extent), some in alike.items():
        sizes = [rule.n for rule in some]
        name = f"{FAMILIES[family]} rules of {listed(sizes, 12)} nodes"
        phrases.append(
            f"{name if len(set(sizes)) > 1 else some[0].name} on [{a}, {b}]"
            + f" ({extent})" * bool(extent)
        )
    return " and ".join(phrases)
