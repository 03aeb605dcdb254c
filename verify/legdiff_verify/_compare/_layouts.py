"""The reference values that each kind of table is held against."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from legdiff_verify import reference
from legdiff_verify._compare._columns import GUARD_DIGITS, Record
from legdiff_verify._errors import RefusalError

_SAMPLED_ROWS = 9  # to find the basis


class Entry(NamedTuple):
    """What one cell of a row should be."""

    role: str
    what: str
    reference: reference.Value


Entries: TypeAlias = list[list[Entry]]


def look_up(rows: list[Record], basis: str | None) -> tuple[Entries, str]:
    """Each row's entries, and in words what the table was taken to hold."""
    if rows[0].layout == "gauss":
        return _rules(rows)
    entry = _value if rows[0].layout == "values" else _coefficient
    chosen = basis or _fitting_basis(rows, entry)
    kind = "classical" if chosen == "P" else "orthonormal"
    reading = f"{rows[0].layout} of the {kind} polynomials {chosen}"
    return [[entry(row, chosen)] for row in rows], reading


def _fitting_basis(rows: list[Record], entry: Callable[[Record, str], Entry]) -> str:
    """phi, if more of some rows are near to it than to P. The two differ by 18% at least."""

    def near(row: Record, basis: str) -> bool:
        true, given = float(entry(row, basis).reference), float(row.decimal("value"))
        return math.isclose(given, true, rel_tol=0.05)

    for row in rows:
        with row.located():
            row.decimal("value")
    telling = [row for row in rows if row.decimal("value")]
    sample = telling[:: len(telling) // _SAMPLED_ROWS + 1]
    return max(("P", "phi"), key=lambda basis: sum(near(row, basis) for row in sample))


def _value(row: Record, basis: str) -> Entry:
    with row.located():
        k, order = row.integer("n"), row.integer("order") if "order" in row.cells else 0
        digits = row.printed("value") + GUARD_DIGITS
        function = reference.P if basis == "P" else reference.phi
        value = function(k, row.rational("x"), order=order, digits=digits)
    derivative = f"^({order})" if order else ""
    return Entry("value", f"{basis}_{k}{derivative}({row.cells['x']})", value)


def _coefficient(row: Record, basis: str) -> Entry:
    with row.located():
        index = [row.integer(role) for role in ("n", "j") if role in row.cells]
        digits = row.printed("value") + GUARD_DIGITS
        value = reference.coefficient(row.cells["f"], *index, digits=digits, classical=basis == "P")
    return Entry("value", f"coefficient {', '.join(map(str, index))} of {row.cells['f']}", value)


def _rules(rows: list[Record]) -> tuple[Entries, str]:
    sizes, nearest, numbers = [], [], []
    for row in rows:
        with row.located():
            sizes.append(row.integer("n") if "n" in row.cells else _whole_rule(rows))
            nearest.append(
                _nearest(row.decimal("node"), sizes[-1]) if "node" in row.cells else None
            )
            numbers += [row.integer("index")] if "index" in row.cells else []
    places, reading = nearest, "Gauss rules, each row matched to the nearest node"
    if numbers:
        # Tables count from 0 or from 1, upwards or downwards: take the way that fits most rows.
        pairs = list(zip(sizes, numbers, strict=True))
        ways: dict[str, list[int | None]] = {
            "from 1, ascending": [k - 1 for _, k in pairs],
            "from 0, ascending": [k for _, k in pairs],
            "from 1, descending": [n - k for n, k in pairs],
            "from 0, descending": [n - 1 - k for n, k in pairs],
        }
        way = max(ways, key=lambda way: _fit(ways[way], nearest, sizes))
        places, reading = ways[way], f"Gauss rules, with the nodes counted {way}"
    return list(map(_node_and_weight, rows, sizes, places)), reading


def _whole_rule(rows: list[Record]) -> int:
    """The size of a rule that does not state it."""
    signs = {row.cells.get("node", "").lstrip()[:1] in ("-", "−") for row in rows}
    if len(rows) > 1 and signs != {True, False}:
        raise RefusalError("The rows are not a whole rule on [-1, 1], so they need a column n.")
    return len(rows)


def _nearest(node: Decimal, n: int) -> int | None:
    """The node's place. The i-th from the top is close to cos((i + 3/4) pi / (n + 1/2))."""
    if not node.is_finite():
        return None
    angle = math.acos(max(-1.0, min(float(node), 1.0)))
    return n - 1 - max(0, min(round(angle * (min(n, 2**53) + 0.5) / math.pi - 0.75), n - 1))


def _fit(places: list[int | None], nearest: list[int | None], sizes: list[int]) -> tuple[int, int]:
    matches = sum(place == near for place, near in zip(places, nearest, strict=True))
    return matches, sum(place in range(n) for place, n in zip(places, sizes, strict=True))


def _node_and_weight(row: Record, n: int, place: int | None) -> list[Entry]:
    with row.located():
        if place is None or not 0 <= place < n:
            raise RefusalError(f"Cannot tell which node of a rule with n = {n} is meant.")
        roles = [role for role in ("node", "weight") if role in row.cells]
        digits = max(map(row.printed, roles)) + GUARD_DIGITS
        values = dict(
            zip(("node", "weight"), reference.gauss_node(n, place, digits=digits), strict=True)
        )
    return [Entry(role, f"{role} {place + 1} of {n}", values[role]) for role in roles]
