"""The names and sizes that programs declare above a table, each in its own way."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_NAME = re.compile(r'"([^"]*)"|([^\s,"]+)')
_VARIABLES = re.compile(
    r"\bVARIABLES\s*=((?:[\s,]*+(?!(?:ZONE|DATASETAUXDATA|VARAUXDATA|TITLE|FILETYPE)\b|#)"
    r'(?:"[^"]*"|[^\s,"]++))+)',
    re.IGNORECASE,
)
_DAVIS = re.compile(
    r'#DaVis \S+ (?P<count>[23])D-vector[ \d]+"[^"]*" "(?P<x>[^"]*)" "[^"]*" "(?P<y>[^"]*)" '
    r'"[^"]*" "(?P<value>[^"]*)"'
)
_ENTRY = re.compile(r"[#%\s]*([^:=]{1,30}?)\s*[:=]\s*(.*?)[\s,;]*")
_LENGTH = re.compile(r"(\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?)\s*([pnuµμmck]?m|Å)")
# Gwyddion writes its header in the user's language.
_KEYS = (
    ("width", "breite", "largeur", "šířka", "ширина"),
    ("height", "höhe", "hauteur", "výška", "высота"),
    ("channel", "kanal", "canal", "kanál", "канал"),
    ("value units", "werteinheiten"),
)


class Extent(NamedTuple):
    """The size of a scan from the edge of its first pixel to that of its last, and its names."""

    width: float
    height: float
    names: tuple[str, str, str]


def scan_extent(above: Sequence[str]) -> Extent | None:
    """The extent, if lines such as "Width: 6.00 µm" give both sides as lengths."""
    entries = {
        found[1].casefold(): found[2]
        for line in above[:50]
        if (found := _ENTRY.fullmatch(line[:200]))
    }
    *sides, channel, units = (
        next((entries[key] for key in keys if key in entries), "") for keys in _KEYS
    )
    x, y = map(_LENGTH.fullmatch, sides)
    if not (x and y):
        return None
    width, height = (float(side[1].replace(",", ".")) for side in (x, y))
    value = (channel or "value") + f" ({units})" * bool(units)
    return (
        Extent(width, height, (f"x ({x[2]})", f"y ({y[2]})", value)) if width and height else None
    )


def tecplot_names(header: str) -> tuple[str, ...]:
    """The names after VARIABLES =, quoted or not, up to the next keyword."""
    found = _VARIABLES.search(header)
    return tuple(a.strip() or b for a, b in _NAME.findall(found[1])) if found else ()


def declared_names(above: Sequence[str]) -> tuple[str, ...]:
    """The names in Tecplot's header, or those that DaVis implies by its quantities and units."""
    if above and (davis := _DAVIS.match(above[0])):
        units = [davis["x"], davis["y"], *[davis["value"]] * int(davis["count"])]
        return tuple(f"{name} ({unit})" for name, unit in zip("xyuvw", units, strict=False))
    return tecplot_names(" ".join(above[-200:]))
