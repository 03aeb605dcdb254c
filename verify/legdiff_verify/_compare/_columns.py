"""Tell from a table's header what each column holds, and read its cells."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from legdiff.io.internal import Table, excerpt, is_infinite, is_missing
from legdiff_verify._errors import RefusalError
from legdiff_verify.reference.internal import MAX_DIGITS
from legdiff_verify.symbolic.internal import parse_number

GUARD_DIGITS = 5
"""The reference has this many more digits than the number that it judges."""

# Names are matched without case, spaces or punctuation: "P_n(x)" is "pnx".
_VALUE = r"values?|val|results?|y|computed|(legendre)?(p|phi)[nkl]?x?|legendre"
_DEGREE = r"[nkl]|deg(ree)?|ell"
_LAYOUTS = {
    "gauss": {
        "n": r"n|npts|n?points|size|order|degree",
        "index": r"[kij]|index|idx",
        "node": r"(nodes?|abscissa[es]?|roots?|zeros?|x)?(x?[kij])?",
        "weight": r"(weights?|w)(w?[kij])?",
    },
    "coefficients": {
        "f": r"fx?|fxy|func(tion)?|expr(ession)?",
        "n": rf"{_DEGREE}|index",
        "j": r"j|m",
        "value": r"values?|val|results?|coef+(icient)?s?|[ac][nk]?j?",
    },
    "values": {
        "n": _DEGREE,
        "x": r"[xtz]|point|arg(ument)?",
        "order": r"r|order|deriv(ative)?(order)?",
        "value": _VALUE,
    },
}
_HELP = (
    "Name the columns, in a header or with --columns: n,x,value (and order) for polynomials; "
    "n,node,weight (and k) for Gauss rules; f,n,value (and j) for coefficients."
)


@dataclass(frozen=True)
class Record:
    """A row's cells, by what they hold."""

    table: Table
    line: int
    layout: str
    cells: dict[str, str]

    @contextmanager
    def located(self) -> Iterator[None]:
        """Add the file and line to a refusal."""
        try:
            yield
        except RefusalError as error:
            raise RefusalError(f"{self.table.source}, line {self.line}: {error}") from None

    def rational(self, role: str) -> Fraction:
        return parse_number(self.table.number(self.cells[role]) or self.cells[role])

    def integer(self, role: str) -> int:
        value = self.rational(role)
        if value.denominator > 1:
            raise RefusalError(f"{role} must be a whole number, not {excerpt(self.cells[role])}.")
        return int(value)

    def numeral(self, role: str) -> str:
        """A number to be judged, as Python spells it. What is missing or infinite is NaN."""
        cell = self.cells[role]
        if is_missing(cell) or is_infinite(cell):
            return "NaN"
        text = self.table.number(cell)
        if text is None or re.search(r"e[-+]?0*[1-9]\d{15}", text):
            raise RefusalError(f"The {role} {excerpt(cell)} is not a decimal number in range.")
        return text

    def decimal(self, role: str) -> Decimal:
        return Decimal(self.numeral(role))

    def printed(self, role: str) -> int:
        """The significant digits given, as far as they can be judged. In a zero, all count."""
        figures = re.sub(r"e.*|\D", "", self.numeral(role))
        return min(len(figures.lstrip("0") or figures) or 1, MAX_DIGITS - GUARD_DIGITS)


def records(table: Table, columns: Sequence[str] | None) -> list[Record]:
    """The rows under the first layout that the names fit. Other columns are ignored."""
    names = table.header if columns is None else columns
    if names is None or len(names) != table.width:
        raise RefusalError(
            f"{table.source} has {table.width} columns, and {len(names or ())} names. {_HELP}"
        )
    words = [re.sub(r"[^a-z0-9]", "", name.lower()) for name in names]
    for layout, patterns in _LAYOUTS.items():
        roles = [
            next((r for r, p in patterns.items() if w and re.fullmatch(p, w)), "") for w in words
        ]
        if not _is_complete(layout, set(roles), words):
            continue
        if twice := next((role for role in roles if role and roles.count(role) > 1), None):
            rivals = [name for name, role in zip(names, roles, strict=True) if role == twice]
            raise RefusalError(f"Columns {rivals} of {table.source} could each be {twice}. {_HELP}")
        return [
            Record(table, line, layout, {r: c for r, c in zip(roles, cells, strict=True) if r})
            for line, cells in table.rows()
        ]
    raise RefusalError(f"Cannot tell what {table.source} holds from {list(names)}. {_HELP}")


def _is_complete(layout: str, roles: set[str], words: list[str]) -> bool:
    if layout == "gauss":
        if "weight" in roles:
            return bool(roles & {"node", "index"})
        return "node" in roles and "x" not in words
    return {"n", "value", "f" if layout == "coefficients" else "x"} <= roles
