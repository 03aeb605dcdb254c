"""Find the column names among the lines above a table."""

import re
from collections.abc import Iterator, Sequence

from legdiff.io._formats._text._metadata import declared_names
from legdiff.io._formats._text._numbers import looks_numeric
from legdiff.io._formats._text._table import DELIMITERS, split

COMMENT = re.compile(r"\s*(?:[#%!]+|//|```)")

_CAPTION = re.compile(r"^\s*(variables|columns|fields)\s*[=:]\s*", re.IGNORECASE)
_DEGREES = re.compile(r"[(\[]degrees?_?(?=(?:east|north|E|N)[)\]])(.)", re.IGNORECASE)
_BRACKETED = re.compile(r"\s*[(\[{].*")
_UNIT = re.compile(
    r"[(\[].*|[-=:]+|1|%|°.?|.*/.*|px|pixels?|deg|rad|in|ft|units?|a\.u\."
    r"|[nuµμmckMG]?(m|s|g|N|Pa|K|V|A|T|Hz|W|J)"
)
_AXIS_WORDS = {
    "x": {"x", "xx", "lon", "long", "longitude", "easting", "col", "column"},
    "y": {"y", "yy", "lat", "latitude", "northing", "row"},
}
_POSITION = re.compile(r"coord(inate)?s?|pos(ition)?|loc(ation)?|axis|grid|values?|vec(tor)?")
_LENGTH = re.compile(r"[nuµμmck]?m|px|pix(els?)?|in|ft|deg")


def without_unit(name: str) -> str:
    """A column's name without the unit after it, in brackets or as a last word."""
    name = _BRACKETED.sub("", name).strip()
    stem, _, last = name.rpartition(" ")
    return (
        stem.strip() if stem and (len(last) > 1 or last in "ms") and _UNIT.fullmatch(last) else name
    )


def bare_name(name: str) -> str:
    """A column's name without its case and its unit."""
    return without_unit(name).casefold()


def geographic_axis(name: str) -> str | None:
    """'x' for a longitude and 'y' for a latitude, by CF's units in brackets or by the name."""
    if units := _DEGREES.search(name):
        return "x" if units[1] in "Ee" else "y"
    if re.search(r"[(\[](?!deg|°)", name, re.IGNORECASE):
        return None  # Other units.
    words = {word[:3] for word in re.findall(r"[^\W_]+", bare_name(name))}
    return _axis_by_name(name) if words & {"lon", "lat"} else None


def axis_of(name: str) -> str | None:
    """'x' or 'y' if the name is one of a coordinate, as X (mm), pos_y or latitude are."""
    return geographic_axis(name) or _axis_by_name(name)


def _axis_by_name(name: str) -> str | None:
    if paraview := re.fullmatch(r"Points[:_]([01])", name):
        return "xy"[int(paraview[1])]
    words = re.findall(r"[^\W_]+", _POSITION.sub(" ", bare_name(name)))
    rest = [word for word in words if not _LENGTH.fullmatch(word)]
    return next((axis for axis, known in _AXIS_WORDS.items() if rest and {*rest} <= known), None)


def find_header(above: Sequence[str], width: int, delimiter: str) -> tuple[str, ...] | None:
    """The names of `width` columns, from the nearest lines above the data, commented or not.

    Of several lines that fit, the one with most distinct names that are not units wins,
    which passes over a row of groups above the names and a row of units below them.
    """
    if len(declared := declared_names(above)) == width:
        return declared
    best: tuple[str, ...] | None = None
    best_score = 0
    for line in above[-5:]:
        names = _fitted(line, width, delimiter)
        if names is None:
            continue
        score = len({name for name in names if name and not _UNIT.fullmatch(name)})
        score += len({axis_of(name) for name in names} - {None})
        if score >= best_score:
            best, best_score = names, score
    return best


def _fitted(line: str, width: int, delimiter: str) -> tuple[str, ...] | None:
    """The line as `width` names, if some reading of it gives that many."""
    comment = COMMENT.match(line)
    line = line[comment.end() :].strip(" ") if comment else line
    line = _CAPTION.sub("", line)
    readings = [[name.strip() for name in names] for names in _readings(line, delimiter)]
    for names in readings:
        while len(names) > width and not names[-1]:
            names.pop()
        # A title that a spreadsheet padded with empty cells is no header.
        if len(names) == width and sum(map(bool, names)) >= min(width, 2):
            return tuple(names)
    # R, and labelled matrices, give no name to a first column of labels.
    names = readings[0]
    prose = (comment or delimiter == " ") and '"' not in line
    if len(names) == width - 1 > 1 and all(names) and (not prose or all(map(_is_label, names))):
        return ("", *names)
    return None


def _is_label(name: str) -> bool:
    return looks_numeric(name) or axis_of(name) is not None or len(name) == 1 or name[-1].isdigit()


def _readings(line: str, delimiter: str) -> Iterator[list[str]]:
    """Ways to cut a line of names, the table's own first."""
    line = re.sub(r" *\\ *", r"\\", line)  # The corner "y \ x" is one cell.
    own = split(line, delimiter)
    if delimiter == " ":  # A unit in brackets belongs to the name before it.
        own = _joined(own, " ", after=("(", "["))
    yield own
    yield _joined(own, delimiter)
    yield re.findall(r'"([^"]*)"', line)
    yield re.split(r" {2,}|\t", line.strip())
    for other in DELIMITERS.values():
        names = split(line, other)
        # Any sentence has words: they are names only if coordinates are among them.
        if any(map(axis_of, names)) and not any(delimiter in name.strip() for name in names):
            yield names


def _joined(pieces: Sequence[str], delimiter: str, *, after: tuple[str, ...] = ()) -> list[str]:
    """Rejoin the pieces that were cut inside brackets, or that start with one of `after`."""
    names: list[str] = []
    depth = 0
    for piece in pieces:
        if names and (depth > 0 or piece.startswith(after)):
            names[-1] += delimiter + piece
        else:
            names.append(piece)
        depth += sum(map(piece.count, "([{")) - sum(map(piece.count, ")]}"))
    return names
