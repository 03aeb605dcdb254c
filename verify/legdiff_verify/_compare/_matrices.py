"""Differentiation matrices: tell the nodes and the order from the entries, and judge them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from legdiff_verify import reference
from legdiff_verify._compare._literals import Literal
from legdiff_verify._compare._request import STANDARD, Entry, Findings, Request
from legdiff_verify._compare._rules._identify import mapped
from legdiff_verify._compare._rules._listing import Fit, Listing, Point
from legdiff_verify._compare._rules._rule import ACCURATE_UP_TO, UNIT, Floats, Rule, families

_MAX_NODES = 513
_MAX_ORDER = 20


def read_matrix(
    rows: Sequence[Sequence[Literal]],
    nodes: Sequence[Literal] | None,
    request: Request,
    findings: Findings,
    *,
    order: int | None = None,
    name: str = "D",
) -> bool:
    """Whether the rows are a differentiation matrix, on ascending nodes. A stated order says so."""
    n = len(rows)
    if not 0 < n <= _MAX_NODES or any(len(row) != n for row in rows) or len(nodes or rows) != n:
        return False
    given = np.array([[float(entry) for entry in row] for row in rows])
    units = np.array(
        [[float(entry.unit) * (not float(entry).is_integer()) for entry in row] for row in rows]
    )
    best: tuple[float, Rule, int] | None = None
    with np.errstate(all="ignore"):
        for rule in _rules(n, nodes, request):
            for r, matrix in _derivatives(rule, order):
                share = 1e-3 if n <= ACCURATE_UP_TO else 5e-2
                near = abs(given - matrix) <= units + share * abs(matrix) + 1e-9 * abs(matrix).max()
                score = near.mean()
                if best is None or score > best[0]:
                    best = (float(score), rule, r)
    if best is None or (best[0] < 0.7 and order is None):
        return False
    _, rule, r = best
    literals = [*(nodes or ()), *(entry for row in rows for entry in row)]
    true = reference.matrix(
        n,
        nodes=rule.family.removesuffix("-right"),
        end="right" if rule.family.endswith("right") else "left",
        order=r,
        interval=rule.interval,
        digits=request.reference_digits(literals),
    )
    key = object()
    entries = [
        Entry(node, f"node {i + 1} of {n}", value, Decimal(rule.length) / 4)
        for i, (node, value) in enumerate(zip(nodes or (), true.nodes, strict=False))
    ]
    for i, (row, values) in enumerate(zip(rows, true.matrix, strict=True)):
        largest = max(abs(Decimal(value.value)) for value in values)
        for j, (entry, value) in enumerate(zip(row, values, strict=True)):
            scale = Decimal(0) if Decimal(value.value) else largest
            found = Entry(entry, f"{name}({i + 1}, {j + 1})", value, scale, column=key)
            entries.append(found if entry.text else replace(found, fault="missing"))
    findings.groups.append(entries)
    a, b = rule.interval
    findings.readings.append(
        f"the differentiation matrix of order {r} on the nodes of {rule.name} on [{a}, {b}]"
    )
    return True


def _rules(n: int, nodes: Sequence[Literal] | None, request: Request) -> list[Rule]:
    """Those that the nodes fit best, or all the usual ones."""
    intervals = [request.interval] if request.interval else [STANDARD, UNIT]
    rules = [
        Rule(family, n, interval) for interval in intervals for family in families(request.rule)
    ]
    rules = [rule for rule in rules if rule.exists]
    if not nodes:
        return rules
    listing = Listing([Point(node, None) for node in nodes])
    rules += [] if request.interval else mapped(listing, request, n)
    scores = {rule: Fit(listing, rule, sized=True).score for rule in rules}
    return [rule for rule, score in scores.items() if score == max(scores.values())]


def _derivatives(rule: Rule, order: int | None) -> Iterator[tuple[int, Floats]]:
    """In floats, which are good enough to tell one matrix from another."""
    x = rule.floats()[0]
    gaps = np.subtract.outer(x, x) + np.diag(np.full(rule.n, rule.length / 4))
    products = np.prod(gaps * 4 / rule.length, axis=1)
    first = np.divide.outer(products, products) / gaps * (1 - np.eye(rule.n))
    first -= np.diag(first.sum(axis=1))
    for r in range(1, max(2, min(rule.n, _MAX_ORDER + 1))) if order is None else [order]:
        yield r, np.linalg.matrix_power(first, min(r, _MAX_ORDER)) * (r < rule.n)
