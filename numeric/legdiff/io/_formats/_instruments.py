"""Read the text of Zygo's interferometers and of Tecplot, whose headers say what follows."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._formats._block import Block, block_of, free_numbers
from legdiff.io._formats._text._dialect import find_table
from legdiff.io._formats._text._header import COMMENT
from legdiff.io._formats._text._metadata import tecplot_names
from legdiff.io._formats._text._table import DELIMITERS, split
from legdiff.io._reading import Reading

_ZYGO_HEADER = 14
_TECPLOT_HEADER = 200
_ZONE = re.compile(r"\s*ZONE\b", re.IGNORECASE)
_BLOCK = re.compile(r"=\s*(FE)?BLOCK", re.IGNORECASE)
_MESH = re.compile(r"\b(E|ELEMENTS)\s*=", re.IGNORECASE)
_NUMBERS = re.compile(r"\s*([-+]?\.?\d|nan\b)", re.IGNORECASE)


def is_zygo(lines: Sequence[str]) -> bool:
    """Whether the text is MetroPro's or Mx's list of pixels and heights."""
    return lines[0].startswith("Zygo XYZ Data File")


def read_zygo(lines: Sequence[str], reading: Reading) -> Block:
    """Heights in micrometres, at pixels whose size in metres is in line 8, or 0 if unknown."""
    reading.format = "Zygo XYZ"
    rows = [re.sub(r"No\sData", "nan", line) for line in lines]
    table = find_table(rows, str(reading.path), delimiter=" ", decimal=None, skip=_ZYGO_HEADER)
    block, settings = block_of(table, reading), free_numbers(lines[7:8], 8, reading)
    if table.width != 3 or len(settings) < 7:
        raise InputError(f"{reading.path} needs Zygo's header, and then rows of x, y and a height.")
    size, unit = (settings[6], "m") if settings[6] > 0 else (1, "px")
    if unit == "m":
        reading.notes.append(f"a pixel is {size:g} m wide, by the header")
    header = f"x ({unit})", f"y ({unit})", "height (µm)"
    return replace(block, numbers=block.numbers * [size, size, 1], header=header)


def read_tecplot(lines: Sequence[str], reading: Reading) -> Block | None:
    """The nodes of every zone, with a column for its number if there are several.

    None if the text is not Tecplot's, or is one zone with a row for each node: an ordinary table.
    """
    start = next((at for at, line in enumerate(lines[:_TECPLOT_HEADER]) if _NUMBERS.match(line)), 0)
    header = " ".join(line for line in lines[:start] if not COMMENT.match(line))
    names = tecplot_names(header)
    if not (names and _count(header)):
        return None
    breaks = [at for at in range(start, len(lines)) if _ZONE.match(lines[at])]
    widths = {len(split(lines[start], delimiter)) for delimiter in DELIMITERS.values()}
    rows, count = sum(map(bool, map(_NUMBERS.match, lines))), _count(header)
    plain = not (breaks or _BLOCK.search(header) or _MESH.search(header))
    if plain and (rows == count or len(names) in widths):
        if rows != count:
            reading.warnings.append(
                f"The header promises {count:,} rows, and the file has {rows:,}."
            )
        return None
    reading.format = "Tecplot"
    zones = [
        _zone(lines[first:last], first, len(names), reading)
        for first, last in zip([0, *breaks], [*breaks, len(lines)], strict=True)
    ]
    if len(zones) == 1:
        return Block(str(reading.path), zones[0], names)
    numbers = np.concatenate([np.c_[each, [at] * len(each)] for at, each in enumerate(zones, 1)])
    return Block(str(reading.path), numbers, (*names, "zone"), spent=frozenset({len(names)}))


def _count(header: str) -> int:
    """The nodes of a zone: N of a mesh, or I by J by K."""
    zone = re.split(r"\bZONE\b", re.sub(r'"[^"]*"', "", header).upper())[1:]
    sizes = dict(re.findall(r"\b(I|J|K|N|NODES)\s*=\s*(\d{1,15})", " ".join(zone)))
    return math.prod(map(int, sizes.values())) if sizes else 0


def _zone(lines: Sequence[str], before: int, width: int, reading: Reading) -> Array:
    start = next((at for at, line in enumerate(lines) if _NUMBERS.match(line)), len(lines))
    header = " ".join(lines[:start])
    count, keywords = _count(header), re.sub(r'"[^"]*"', "", header).upper()
    if not count or re.search("CELLCENTERED|VARSHARELIST|PASSIVEVARLIST", keywords):
        raise InputError(
            f"{reading.path}, line {before + start}: a zone must count its nodes, and list every "
            "variable at each. Export it with values at the nodes, and none shared."
        )
    reading.check_size(count)
    rows = [line.partition("#")[0].replace(",", " ") for line in lines[start:]]
    numbers = free_numbers(rows, before + start + 1, reading)
    if _MESH.search(keywords):
        numbers = numbers[: count * width]  # The elements follow.
    reading.check_count(len(numbers), (count, width))
    if _BLOCK.search(keywords):
        return numbers.reshape(width, count).T
    return numbers.reshape(count, width)
