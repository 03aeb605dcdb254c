"""A text table of reference values: the general reader, and what only such tables have."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from legdiff.io.internal import find_table
from legdiff_verify._compare._literals import BOTH_SIGNS, GROUP_MARK, HEXADECIMAL, TIMES_TEN

_GROUPS = "|".join(
    rf"\d{{{size}}}(?:{GROUP_MARK}\d{{{size}}})*{GROUP_MARK}\d{{1,{size}}}(?!\d|\.\d)"
    for size in (3, 4, 5, 10)
)
_GROUPED = rf"(?:- )?\d*(?P<mark>[.,])(?:{_GROUPS})(?: ?[eEdD][-+]?\d+|{TIMES_TEN})?"
_DECORATED = rf"(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?(?:{TIMES_TEN}|[fFlL]\b|_[a-z]\w*|…|\.\.\.)"
_STAND_IN = r"0[.,]0e-777(\d+)"
"""A number that hides a literal which the general reader does not know."""
_HEADING = re.compile(r"(?i)\W*(?:n ?[=:] ?(\d{1,9})|(\d{1,9})[- ]points?(?: rule)?)\W*")


@dataclass(frozen=True)
class Sheet:
    """Numbered rows of cells, from a table or from the rows of an array."""

    header: Sequence[str] | None
    rows: Sequence[tuple[int, Sequence[str]]]
    decimal: str = "."
    notes: Sequence[str] = ()
    sizes: Mapping[int, str] = field(default_factory=dict)
    """By line, the n of the heading above it, such as n = 4."""


def may_be_grouped(lines: Sequence[str]) -> bool:
    return any(map(re.compile(rf"(?<![\w.]){_GROUPED}").search, lines))


def read_sheet(
    lines: Sequence[str],
    source: str,
    *,
    grouped: bool,
    delimiter: str | None,
    decimal: str | None,
    skip: int,
) -> Sheet:
    """`grouped` takes 0.33998 10435 for one number, where it could be two."""
    unusual = [_GROUPED] * grouped + [rf"{HEXADECIMAL}[fFlL]?", _DECORATED, _STAND_IN]
    pattern, hidden = re.compile(rf"(?<![\w.])(?:{'|'.join(unusual)})"), []

    def hide(found: re.Match[str]) -> str:
        hidden.append(found[0])
        return f"0{found.groupdict().get('mark') or '.'}0e-777{len(hidden) - 1}"

    def shown(cell: str) -> str:
        cell = re.sub(_STAND_IN, lambda found: hidden[int(found[1])], cell)
        return f"±{cell[1:]}" if both_signs and cell.startswith("+") else cell

    lines, sizes = _without_headings(lines, skip)
    # The general reader knows a plus sign, so it stands for ± where a table has those.
    sign = re.compile(rf"{BOTH_SIGNS}(?=\.?\d)")
    if both_signs := any(map(sign.search, lines)):
        lines = [sign.sub("+", re.sub(r"(?<![\w.)])\+(?=\.?\d)", "", line)) for line in lines]
    lines = [pattern.sub(hide, line) for line in lines]
    table = find_table(lines, source, delimiter=delimiter, decimal=decimal, skip=skip)
    return Sheet(
        table.header and [shown(name) for name in table.header],
        [(line, [shown(cell) for cell in cells]) for line, cells in table.rows()],
        table.decimal,
        table.notes,
        sizes,
    )


def _without_headings(lines: Sequence[str], skip: int) -> tuple[list[str], dict[int, str]]:
    """Blank the headings of sections, and the header where it comes again."""
    kept, sizes, size, headers = list(lines), {}, None, set()
    for at in range(skip, len(lines)):
        line = lines[at].strip()
        if len(line) < 80 and (heading := _HEADING.fullmatch(line)):
            size, kept[at] = heading[1] or heading[2], ""
        elif line in headers and size:
            kept[at] = ""
        elif not re.search(r"(?<![\w.])[-+.]?\d|(?i:nan|inf)", line):
            headers.add(line)
        elif size:
            sizes[at + 1] = size
    return kept, sizes
