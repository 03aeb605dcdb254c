"""Decide which entries are right, and gather them into rows."""

import math
import statistics
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext

from legdiff_verify._compare._accuracy import (
    digits_against,
    nearest,
    right_digits,
    spells,
    ulps,
)
from legdiff_verify._compare._literals import EXACT
from legdiff_verify._compare._request import Entry, Findings, Request

_SHOWN_GUARD_DIGITS = 5
_NEARLY_ALL_DIGITS = {"float64": 14, "float32": 6}
_NOUNS = {"float64": "double", "float32": "float"}


@dataclass(frozen=True)
class ComparedRow:
    """One row's verdict. A row with a node and a weight is judged by the worse of the two."""

    line: int
    what: str
    digits: int
    """How many leading significant digits are right: never more than are printed."""
    printed: int
    """How many the table gives."""
    right: bool
    given: str
    reference: str
    certified: bool
    ulps: float | None
    """The error once it is stored as a float, in units in the last place. None if infinite."""
    precision: str
    """float64 or float32: whose units those are."""
    note: str


@dataclass(frozen=True)
class ComparedTable:
    rows: tuple[ComparedRow, ...]
    """The wrong rows first, and in each group those with the fewest right digits."""
    reading: str
    """What the table was taken to hold."""
    notes: tuple[str, ...]
    """What was skipped, and what else the user should know."""
    digits: int | None
    """The fewest right digits in a number that is not exact."""
    ulps: float | None
    """The largest error. None if it is infinite, or a node is missing."""
    correctly_rounded: str | None
    """float64 or float32, if the table is the nearest floats of that precision and no more."""
    undecided: tuple[str, ...]
    """Arrays that are named like the rules of a program, and hold none that is known."""

    @property
    def right(self) -> bool:
        return all(row.right for row in self.rows) and not self.undecided


def judge(findings: Findings, request: Request) -> ComparedTable:
    judged, rounded = [], set()
    for entries in filter(None, findings.groups):
        group = _Group(entries, request)
        rounded.add(group.correctly_rounded())
        judged += [(entry, group.judged(entry)) for entry in entries]
    # Floats differ in their ulps, and decimals in their digits.
    by_ulps = (
        request.ulps is not None
        or None not in rounded
        or any(entry.given.binary for entry, _ in judged)
    )

    def badness(row: ComparedRow) -> float:
        return (math.inf if row.ulps is None else row.ulps) if by_ulps else -row.digits

    rows: dict[Hashable, ComparedRow] = {}
    for entry, row in sorted(
        judged,
        key=lambda pair: (pair[1].right, not pair[0].fault, _is_exact(pair[0]), -badness(pair[1])),
    ):
        rows.setdefault(object() if entry.row is None else entry.row, row)
    errors = [None if entry.fault else row.ulps for entry, row in judged]
    rounded.discard("exact")  # Short exact numbers are as much floats as doubles.
    return ComparedTable(
        # A right zero is right to any number of digits, however few are printed.
        rows=tuple(
            sorted(
                rows.values(),
                key=lambda row: (
                    row.right,
                    row.right and row.reference == "0",
                    -badness(row),
                    row.line,
                ),
            )
        ),
        reading="; ".join(findings.readings),
        notes=tuple(findings.notes),
        digits=min((row.digits for entry, row in judged if not _is_exact(entry)), default=None),
        ulps=None if None in errors else max(filter(None, errors), default=0.0),
        correctly_rounded=rounded.pop() if len(rounded) == 1 else None,
        undecided=tuple(findings.undecided),
    )


class _Group:
    """Numbers that were written together: all as decimals, or all as floats of one precision.

    A float printed in full has wrong last digits. That is excused only if the whole group is
    better explained so, or else one float among thirty-digit numbers would pass.
    """

    def __init__(self, entries: list[Entry], request: Request) -> None:
        self.request = request
        self.inexact = [entry for entry in entries if entry.given.text and not _is_exact(entry)]
        self.faulty = any(entry.fault for entry in entries)
        self.precision = request.precision or self._precision(entries)
        as_decimals = sum(map(_right_as_printed, self.inexact))
        self.floats = sum(map(self._is_nearest, self.inexact)) >= as_decimals
        columns = defaultdict(list)
        for entry in self.inexact:
            if entry.column is not None and entry.given.value.is_finite():
                columns[entry.column].append(entry.given)
        self.usual = {
            column: (
                statistics.median_high(each.printed for each in literals),
                statistics.median_low(each.unit for each in literals),
            )
            for column, literals in columns.items()
        }

    def _precision(self, entries: list[Entry]) -> str:
        """Single, if it is declared, or if most numbers are floats printed to all their digits."""
        if declared := [entry.given.precision for entry in entries if entry.given.precision]:
            return min(declared)
        given = [entry.given for entry in self.inexact]
        singles = sum(spells(each, nearest(each.value, "float32")) for each in given)
        longest = max((each.printed for each in given), default=0)
        if longest == 7:  # Nearly any seven digits spell a float.
            single = not all(map(_right_as_printed, self.inexact)) and self.request.ulps is None
            single |= all(_stores_nearest(entry, "float32") for entry in self.inexact)
        else:
            single = longest > 7 and 3 * singles >= 2 * len(given)
        return "float32" if single else "float64"

    def _is_nearest(self, entry: Entry) -> bool:
        """Whether it is that float, printed to about all its digits or in the fewest."""
        long = entry.given.printed >= _NEARLY_ALL_DIGITS[self.precision]
        printed = spells(entry.given, nearest(_true(entry), self.precision))
        return printed and (long or _stores_nearest(entry, self.precision))

    def correctly_rounded(self) -> str | None:
        if self.faulty:
            return None
        for entry in self.inexact:
            if not (self._is_nearest(entry) and _stores_nearest(entry, self.precision)):
                return None
        return self.precision if self.inexact else "exact"

    def judged(self, entry: Entry) -> ComparedRow:
        given, true, request = entry.given, _true(entry), self.request
        shown = max(given.printed, request.digits or 0, 1 if given.text else 12)
        error = ulps(given.value, true, entry.scale, self.precision)
        row = ComparedRow(
            line=given.line,
            what=entry.what,
            digits=_digits(entry),
            printed=given.printed,
            right=False,
            given=given.text,
            reference=_shortened(entry.reference.value, shown + _SHOWN_GUARD_DIGITS),
            certified=entry.reference.certified,
            ulps=error,
            precision=self.precision,
            note=entry.fault,
        )
        if entry.fault or not given.value.is_finite():
            return row
        if request.digits is not None or request.ulps is not None:
            close = request.ulps is None or (error is not None and error <= request.ulps)
            return replace(row, right=close and _has_digits(entry, request.digits))
        if self._is_cut_short(entry):
            return replace(row, note="far fewer digits than the numbers around it")
        if _right_as_printed(entry):
            return replace(row, right=True)
        if self.floats and self._is_nearest(entry):
            return replace(row, right=True, note=f"the nearest {_NOUNS[self.precision]}")
        return row

    def _is_cut_short(self, entry: Entry) -> bool:
        """Whether it is like 0.5 for 0.538469310105683, in a rule of fifteen digits."""
        if entry.column not in self.usual or entry.given.slack is not None:
            return False
        printed, unit = self.usual[entry.column]
        short = 3 * entry.given.printed <= printed or not entry.given.value
        return short and _error(entry) > EXACT.multiply(10, unit)


def _true(entry: Entry) -> Decimal:
    return Decimal(entry.reference.value)


def _is_exact(entry: Entry) -> bool:
    given = entry.given
    return given.value == _true(entry) or (
        given.slack == 0 and not given.binary and _right_as_printed(entry)
    )


def _error(entry: Entry) -> Decimal:
    return EXACT.subtract(entry.given.value, _true(entry)).copy_abs()


def _stores_nearest(entry: Entry, precision: str) -> bool:
    return nearest(entry.given.value, precision) == nearest(_true(entry), precision)


def _right_as_printed(entry: Entry) -> bool:
    given, true = entry.given, _true(entry)
    if given.slack is None or not given.value.is_finite():
        return right_digits(given.value, true, given.printed) == given.printed
    with localcontext(EXACT):  # The reference is rounded too.
        return _error(entry) <= given.slack + abs(true).scaleb(-given.printed - 5)


def _digits(entry: Entry) -> int:
    given, true = entry.given, _true(entry)
    if not given.value.is_finite():
        return 0
    if entry.scale and given.value and not true:
        return min(digits_against(_error(entry), entry.scale), given.printed)
    return right_digits(given.value, true, given.printed)


def _has_digits(entry: Entry, needed: int | None) -> bool:
    """Whether it is that close. A short entry counts as if it went on with zeros."""
    given, true = entry.given, _true(entry)
    if needed is None or not (error := _error(entry)):
        return True
    if entry.scale and digits_against(error, entry.scale) >= needed:
        return True
    padded = max(given.printed, needed)
    return bool(given.value) and right_digits(given.value, true, padded) >= needed


def _shortened(value: str, digits: int) -> str:
    number = Decimal(value)
    if len(number.as_tuple().digits) <= digits:
        return value
    with localcontext(EXACT):
        return f"{number:.{digits}g}"
