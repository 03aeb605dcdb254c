"""The rules in the rows of a table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from legdiff_verify._compare._columns import Record
from legdiff_verify._compare._request import Findings, Request
from legdiff_verify._compare._rules._identify import identify, refuse_if_scaled
from legdiff_verify._compare._rules._listing import Fit, Listing, Point
from legdiff_verify._compare._rules._match import described, match
from legdiff_verify._compare._rules._rule import MAX_NODES, Rule, families, float_ends
from legdiff_verify._errors import RefusalError

_WAYS = {  # of counting nodes: the first number, and whether it is that of the last node
    "from 1, ascending": (1, False),
    "from 0, ascending": (0, False),
    "from 1, descending": (1, True),
    "from 0, descending": (0, True),
}


def read_rules(
    records: Sequence[Record], request: Request, findings: Findings, *, n_may_be_order: bool = False
) -> None:
    rules = defaultdict(list)
    for record in records:
        with request.located(record.line):
            size = record.integer("n") if "n" in record.cells else None
            point = Point(
                record.literal("node") if "node" in record.cells else None,
                record.literal("weight") if "weight" in record.cells else None,
                row=(record.line, record.part),
                number=record.integer("index") if "index" in record.cells else None,
            )
            if any(literal.text for literal in point.literals):
                own = (record.cells.get("rule", request.rule), record.interval(request))
                rules[size, record.part if size is None else "", own].append(point)
            elif not record.part:
                findings.notes.append(f"Line {record.line} is skipped: it has no node or weight.")
    fits = []
    for (size, _, (name, interval)), points in rules.items():
        with request.located(points[0].line):
            own_request = replace(request, rule=name, interval=interval)
            for part in _apart(points, own_request) if size is None else [points]:
                fits.append(_fit(Listing(part), own_request, size, n_may_be_order, findings))
    if not fits:
        return
    wanted = _wanted(fits, request)
    way = _numbering(fits, wanted)
    matched = [
        match(fit, request, places, _claims(fit, way) if way else None)
        for fit, places in zip(fits, wanted, strict=True)
    ]
    findings.groups.append([entry for rule in matched for entry in rule.entries])
    how = f"with the nodes counted {way}" if way else "each row matched to the nearest node"
    findings.readings.append(f"{described(matched)}, {how}")


def _apart(points: list[Point], request: Request) -> list[list[Point]]:
    """Rules with no n may have only blank lines or comments between them."""
    parts = [[points[0]]]
    for before, point in pairwise(points):
        if point.line > before.line + 1:
            parts.append([])
        parts[-1].append(point)
    if not 1 < len(parts) <= 200:
        return [points]
    whole, *fits = (identify(Listing(part), request) for part in (points, *parts))
    apart = sum(fit.score for fit in fits if fit)
    return parts if whole and whole.score < min(apart, whole.size - 2) else [points]


def _fit(
    listing: Listing, request: Request, n: int | None, loosely: bool, findings: Findings
) -> Fit:
    if not families(request.rule):
        raise RefusalError(f"The rule is gauss, lobatto or radau, not {request.rule!r}.")
    fit = identify(listing, request, n=n)
    if n is not None and not (fit and fit.score > 0):
        # An order may be that of the polynomial, or the degree up to which the rule is exact.
        free = identify(listing, request)
        if free and free.score > 0:
            size = free.rule.n
            if (n == size - 1 and free.rule.family != "gauss") or (
                loosely and n in (size - 1, *range(2 * size - 3, 2 * size + 1))
            ):
                return free
    refuse_if_scaled(listing, request, fit)
    if fit is None:
        raise RefusalError(f"No such rule has {n:,} nodes: the limit is {MAX_NODES:,}.")
    if fit.score >= 0:
        return fit
    if listing.nodes and not request.interval and np.mean(abs(listing.nodes.values) > 1) >= 0.5:
        raise RefusalError(
            "These nodes are not in [-1, 1], and their interval cannot be told from them. "
            "Give it with --interval A,B."
        )
    if not fit.quality.any():  # Nothing speaks for it, so take what was most likely meant.
        rule = Rule(families(request.rule)[0], n or len(listing), weight_sum=request.weight_sum)
        rule = replace(rule, interval=request.interval or rule.interval)
        fit = replace(fit, rule=rule) if rule.exists else fit
    a, b = float_ends(fit.rule.interval)
    findings.notes.append(
        f"The rows from line {listing.points[0].line} fit no rule well, and are held against "
        f"{fit.rule.name} on [{a:g}, {b:g}]. --rule and --interval name another."
    )
    return fit


def _wanted(fits: Sequence[Fit], request: Request) -> list[range | None]:
    """The places that each listing must fill. None for a few rows that are there as samples."""
    if request.partial:
        return [None] * len(fits)
    # What a small rule sets out to be is best told by the others in the table.
    sampled = 2 * sum(map(_is_sample, fits)) > len(fits)
    larger = [fit for fit in fits if fit.rule.symmetric and fit.rule.n > 3]
    whole = 2 * sum(len(fit.wanted) == fit.rule.n for fit in larger) > len(larger)

    def wanted(fit: Fit) -> range | None:
        if _is_sample(fit) and (sampled or len(fit.wanted) > 2 * len(fit.listing)):
            return None
        return range(fit.rule.n) if whole and fit.rule.n <= 3 else fit.wanted

    return list(map(wanted, fits))


def _is_sample(fit: Fit) -> bool:
    """At most half the rule, and of a symmetric one at most half the nodes that differ."""
    n, absent = fit.rule.n, set(fit.wanted[:4]) - set(fit.places.tolist())
    if fit.listing.points[0].number is None and len(fit.wanted) == 2 and absent != {(n - 1) / 2}:
        return False  # Of two rows one is lost, unless that is the centre.
    differing = len(set(np.minimum(fit.places, n - 1 - fit.places)))
    few = not fit.rule.symmetric or 2 * differing <= (n + 1) // 2
    return fit.sized and 2 * len(fit.listing) <= n and few


def _numbering(fits: Sequence[Fit], wanted: Sequence[range | None]) -> str | None:
    """The way of counting nodes that fits most rows. None if the numbers only count the rows."""
    numbers = [[point.number for point in fit.listing.points] for fit in fits]
    if numbers[0][0] is None:
        return None

    def merit(way: str) -> tuple[int, int]:
        pairs = [(fit, np.array(_claims(fit, way))) for fit in fits]
        inside = [(fit, claims, (claims >= 0) & (claims < fit.rule.n)) for fit, claims in pairs]
        near = sum(
            int((valid & (fit.errors(claims * valid)[0] <= 1)).sum())
            for fit, claims, valid in inside
        )
        return near, sum(int(valid.sum()) for *_, valid in inside)

    way, count = max(_WAYS, key=merit), sum(map(len, numbers))
    near = merit(way)[0]
    every = [number for some in numbers for number in some]
    if near == count:
        return way
    if (len(fits) > 1 and count > 2 and _counts(every) and every[0] in (0, 1)) or (
        None not in wanted and all(map(_counts, numbers))
    ):
        return None
    return way if 2 * near > count or None in wanted else None


def _counts(numbers: Sequence[int | None]) -> bool:
    """Whether they go up by one. The two nodes of a ± have one number."""
    return all(a is not None and b in (a, a + 1) for a, b in pairwise(numbers))


def _claims(fit: Fit, way: str) -> list[int]:
    first, descending = _WAYS[way]
    n, claims = fit.rule.n, []
    for point, nearest in zip(fit.listing.points, fit.places, strict=True):
        place = max(-1, min((point.number or 0) - first, n))
        claims.append(n - 1 - place if descending else place)
        if (
            point.node is not None
            and point.node.both_signs
            and (2 * nearest < n) != (2 * claims[-1] < n)
        ):
            claims[-1] = n - 1 - claims[-1]
    return claims
