"""How numbers, and missing numbers, are spelled in a cell."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from legdiff import InputError

_MISSING = re.compile(
    r"|[-+]?nan(\(\w*\))?|-?1[.,]#(IND|QNAN)0*|n/?a|n\.a\.|<NA>|null|none|missing|no ?data"
    r"|[-–—]+|[.?]|\*+|#(N/A|NV|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)",
    re.IGNORECASE,
)
_INFINITE = re.compile(r"[-+]?(inf(inity)?|∞)", re.IGNORECASE)
_FRACTION = re.compile(r"[-+]?\d+/\d+")
_MINUS_SIGNS = str.maketrans("−–’", "--'")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{decimal}]?\d)"
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<group>[{group} '])\d{{3}}(?:(?P=group)\d{{3}})*)"
        rf"(?:[{decimal}](?P<part>\d{'*' if decimal == '.' else '+'}))?"
        r"(?:(?:[eEdD]|\*\^)(?P<power>[-+]?\d+))?",
        re.ASCII,
    )


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def number_text(cell: str, decimal: str) -> str | None:
    """The cell as Python spells a decimal number, with every digit kept; None if it is none.

    Thousands separators must stand three digits apart. Typographic minus signs, full-width
    digits and the exponents of Fortran (1D-3) and Mathematica (1*^-3) are understood.
    """
    if not cell.isascii():
        if any(unicodedata.category(character) == "No" for character in cell):
            return None  # Normalising would turn 10² into 102.
        cell = unicodedata.normalize("NFKC", cell).translate(_MINUS_SIGNS)
    found = _NUMBER[decimal].fullmatch(cell.strip())
    if not found:
        return None
    whole = found["whole"].replace(found["group"], "") if found["group"] else found["whole"]
    part = f".{found['part']}" if found["part"] else ""
    power = f"e{found['power']}" if found["power"] else ""
    return f"{found['sign']}{whole or 0}{part}{power}"


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or a usual mark for a missing value."""
    return _MISSING.fullmatch(cell) is not None


def is_infinite(cell: str) -> bool:
    """Whether the cell spells an infinity."""
    return _INFINITE.fullmatch(cell) is not None


def looks_numeric(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark, a fraction or an infinity."""
    return bool(
        number_text(cell, ".")
        or number_text(cell, ",")
        or _FRACTION.fullmatch(cell)
        or is_infinite(cell)
    )


def find_decimal(rows: Iterable[tuple[int, Sequence[str]]], delimiter: str, source: str) -> str:
    """The decimal mark of numbered rows: the first cell with only one reading decides.

    If every mark could also separate thousands (1,234), it is taken as decimal only where
    that is the custom (a point, or a comma between semicolons) and no column mixes such
    cells with bare integers, as a column of grouped integers would.
    """
    ambiguous: dict[int, tuple[int, str]] = {}
    bare: set[int] = set()
    for line, cells in rows:
        for column, cell in enumerate(cells):
            if "." not in cell and "," not in cell:
                if column not in bare and cell.lstrip("+-").isdigit():
                    bare.add(column)
                continue
            point, comma = number_text(cell, "."), number_text(cell, ",")
            if point and comma:
                ambiguous.setdefault(column, (line, cell))
            elif point or comma:
                return "." if point else ","
    if not ambiguous:
        return "."
    line, cell = min(ambiguous.values())
    marks = {"." if "." in example else "," for _, example in ambiguous.values()}
    if marks == {"."} and (delimiter == "," or not bare & ambiguous.keys()):
        return "."
    if marks == {","} and delimiter == ";" and not bare & ambiguous.keys():
        return ","
    raise InputError(
        f"{source}, line {line}: {cell!r} is {number_text(cell, '.')} with a decimal point and "
        f"{number_text(cell, ',')} with a decimal comma, and no other number tells which. "
        "Give --decimal point or --decimal comma."
    )
