"""Tell from a table's header what each column holds, and give its rows as records."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from legdiff.io.internal import excerpt
from legdiff_verify._compare._literals import Literal, read_literal
from legdiff_verify._compare._request import Interval, Request
from legdiff_verify._compare._rules._rule import families
from legdiff_verify._compare._text import Sheet
from legdiff_verify._errors import RefusalError
from legdiff_verify.symbolic.internal import parse_number

Cells: TypeAlias = dict[str, str]

# Names are matched without case, spaces or punctuation: "P_n(x)" is "pnx".
_DEGREE = r"[nkl]|deg(ree)?|ell"
_ORDER = r"r|order|deriv(ative)?(order)?"
_ENDS = {"a": r"a|left|lower|from", "b": r"b|right|upper|to"}
_RULE = r"rule|family|kind|type|method|quadrature"
_NODE = r"nodes?|abscissa[es]?|roots?|zeros?|x|xi|points?"
_WEIGHT = r"weights?|w|wt"
_VALUE = r"values?|val|results?"
_LAYOUTS = {
    "rules": {
        "n": r"n|npts|n?points|size|order|degree",
        "index": r"[kij]|index|idx",
        "node": rf"({_NODE})?(x?[kij])?",
        "weight": rf"({_WEIGHT})(w?[kij])?",
        "rule": _RULE,
        **_ENDS,
    },
    "coefficients": {
        "f": r"fx?|fxy|func(tion)?|expr(ession)?",
        "n": rf"{_DEGREE}|index",
        "j": r"j|m",
        "value": rf"{_VALUE}|coef+(icient)?s?|c|[ac][nk]j?|aj|cj",
        **_ENDS,
    },
    "values": {
        "n": _DEGREE,
        "x": r"[xtz]|point|arg(ument)?",
        "order": _ORDER,
        "m": r"m",
        "value": rf"{_VALUE}|y|computed|(legendre)?(p|phi)[nkl]?m?x?|legendre",
        "basis": r"basis",
    },
    "sums": {"n": r"k", "l": r"l", "order": r"r", "value": rf"{_VALUE}|b"},
}
_NEEDS = {
    "coefficients": {"f", "n", "value"},
    "values": {"n", "x", "value"},
    "sums": {"n", "l", "order", "value"},
}
# The name of a column of values may carry arguments: P3, phi_4(x), P_2^1, dP, P'', n=5, x=0.1.
_FUNCTION = re.compile(
    r"(?:d\^?(?P<order>\d?))?(?P<basis>phi|p)(?P<primes>'*)_?(?:(?P<n>\d+)|[nkl])?"
    r"(?:[_^](?P<m>-?\d+)|\^?m)?(?P<more>'*|prime)(?:\(x\))?(?:/dx\^?\d?)?"
)
_HELP = (
    "Name the columns, in a header or with --columns: n,x,value (and order or m) for polynomials; "
    "n,node,weight (and k) for rules; f,n,value (and j) for coefficients."
)


@dataclass(frozen=True)
class Record:
    """The cells of one value or one node, by what they hold. A wide row has several records."""

    line: int
    layout: str
    cells: Cells
    decimal: str = "."
    part: str = ""
    """Which of a wide row's records it is."""
    literals: Mapping[str, Literal] = field(default_factory=dict)
    """Numbers that are read already, in the place of cells."""

    def literal(self, role: str) -> Literal:
        found = self.literals.get(role) or read_literal(self.cells[role], self.line, self.decimal)
        if found is None or (found.both_signs and role != "node"):
            raise RefusalError(f"The {role} {excerpt(self.cells[role])} is not a number.")
        return found

    def rational(self, role: str) -> Fraction:
        if not self.cells[role]:
            raise RefusalError(f"The {role} is empty.")
        found = read_literal(self.cells[role], self.line, self.decimal)
        if found is not None and found.binary and not found.both_signs:
            return Fraction(found.value)
        plain = found is not None and found.value.is_finite() and not found.both_signs
        return parse_number(found.text if found and plain else self.cells[role])

    def integer(self, role: str) -> int:
        if (cell := self.cells.get(role, "0")).isdecimal() and len(cell) < 18:
            return int(cell)
        value = self.rational(role)
        if value.denominator > 1:
            raise RefusalError(f"{role} must be a whole number, not {excerpt(cell)}.")
        return int(value)

    def interval(self, request: Request) -> Interval | None:
        if not {"a", "b"} <= self.cells.keys():
            return request.interval
        return self.cells["a"].replace(self.decimal, "."), self.cells["b"].replace(
            self.decimal, "."
        )


@dataclass(frozen=True)
class Layout:
    """What the columns hold. Each part gives one record of a row: its columns, and fixed cells."""

    name: str
    names: Sequence[str]
    shared: dict[str, int]
    parts: dict[str, tuple[dict[str, int], Cells]]

    @property
    def ignored(self) -> list[int]:
        used = {
            *self.shared.values(),
            *(at for own, _ in self.parts.values() for at in own.values()),
        }
        return [at for at in range(len(self.names)) if at not in used]

    def records(self, sheet: Sheet) -> Iterator[Record]:
        """An empty n or f is that of the row above, as printed tables have it."""
        above: Cells = {}
        for line, row in sheet.rows:
            shared = {role: row[at] for role, at in self.shared.items()}
            above |= {role: shared[role] for role in ("n", "f", "rule") if shared.get(role)}
            heading = {"n": sheet.sizes[line]} if line in sheet.sizes else {}
            for part, (own, fixed) in self.parts.items():
                cells = (
                    heading | shared | above | fixed | {role: row[at] for role, at in own.items()}
                )
                yield Record(line, self.name, cells, sheet.decimal, part)


def layout_of(names: Sequence[str] | None, sheet: Sheet, request: Request) -> Layout:
    """The first layout that the names fit."""
    width = len(sheet.rows[0][1])
    if names is None or len(names) != width:
        raise RefusalError(
            f"{request.source} has {width} column{'s' * (width != 1)}, "
            f"and names for {len(names or ()) or 'none'}. {_HELP}"
        )
    words = [re.sub(r"[^a-z0-9]", "", name.lower()) for name in names]
    for name, patterns in _LAYOUTS.items():
        roles = [
            next((r for r, p in patterns.items() if w and re.fullmatch(p, w)), "") for w in words
        ]
        parts = _wide(name, names, words, roles)
        if name == "coefficients" and "value" not in roles and "b" not in roles:
            roles = ["value" if role == "a" else role for role in roles]
        if "rule" in roles and words[at := roles.index("rule")] in ("kind", "type", "method"):
            roles[at] = "rule" if any(families(row[at]) for _, row in sheet.rows) else ""
        if not {"a", "b"} <= set(roles):
            roles = ["" if role in _ENDS else role for role in roles]
        in_parts = [{*own, *fixed} for own, fixed in parts.values()]
        found = set(roles) | (set.intersection(*in_parts) if parts else set())
        found |= {"n"} if sheet.sizes else set()
        fixed = {"f": request.function} if request.function and name == "coefficients" else {}
        if not _is_complete(name, found | fixed.keys(), words, request):
            continue
        if twice := next((role for role in roles if role and roles.count(role) > 1), None):
            rivals = [name for name, role in zip(names, roles, strict=True) if role == twice]
            raise RefusalError(
                f"Columns {rivals} of {request.source} could each be {twice}. {_HELP}"
            )
        shared = {role: at for at, role in enumerate(roles) if role}
        return Layout(name, names, shared, parts or {"": ({}, fixed)})
    advice = " If they are coefficients, give their function with --function." * ("value" in words)
    raise RefusalError(
        f"Cannot tell what {request.source} holds from {list(names)}. {_HELP}{advice}"
    )


def _is_complete(layout: str, roles: set[str], words: list[str], request: Request) -> bool:
    if layout != "rules":
        return _NEEDS[layout] <= roles
    if "weight" in roles:
        return True
    return (
        "node" in roles
        and not any(re.fullmatch(rf"{_VALUE}|(p|phi)\w?x?", word) for word in words)
        and ("x" not in words or bool(request.rule) or len(words) == 1)
    )


def _wide(
    layout: str, names: Sequence[str], words: list[str], roles: list[str]
) -> dict[str, tuple[dict[str, int], Cells]]:
    """The columns that each give a record of their own. Their `roles` are cleared."""
    parts: dict[str, tuple[dict[str, int], Cells]] = {}
    for at, word in enumerate(words):
        if layout == "rules" and (found := re.fullmatch(rf"(?:({_NODE})|{_WEIGHT})n?(\d+)", word)):
            parts.setdefault(found[2], ({}, {}))[0]["node" if found[1] else "weight"] = at
        elif layout == "values" and (fixed := _arguments(names[at], roles)) is not None:
            parts[f"{at}"] = ({"value": at}, fixed)
    if layout == "rules":  # x1, x2 alone are more likely coordinates.
        whole = all(len(own) == 2 for own, _ in parts.values()) and not {"node", "weight"} & {
            *roles
        }
        return parts if whole else {}
    if len({fixed.get("basis") for _, fixed in parts.values()} - {None}) < 2:
        for _, fixed in parts.values():  # A lone P may be any normalisation.
            fixed.pop("basis", None)
    if not any(fixed for _, fixed in parts.values()):
        return {}
    for at, role in enumerate(roles):
        if role == "value":
            parts.setdefault(f"{at}", ({"value": at}, {}))
            roles[at] = ""
    return parts


def _arguments(name: str, roles: list[str]) -> Cells | None:
    """What the name of a column of values says of them."""
    name = re.sub(r"[\s{}\\$]", "", name.lower().replace("φ", "phi").replace("′", "'"))
    if found := _FUNCTION.fullmatch(name):
        order = len(found["primes"]) + len(found["more"].replace("prime", "'"))
        order += 0 if found["order"] is None else int(found["order"] or 1)
        given = {"n": found["n"], "m": found["m"], "order": order and str(order)}
        basis = "phi" if found["basis"] == "phi" else "P"
        return {role: cell for role, cell in given.items() if cell} | {"basis": basis}
    if "n" not in roles and (found := re.fullmatch(rf"(?:(?:{_DEGREE})=?)?(?P<n>\d+)", name)):
        return {"n": found["n"]}
    if "x" not in roles and (found := re.fullmatch(r"(?:x=)?([-+−]?[\d.,/e-]*\d)", name)):
        return {"x": found[1]}
    return None
