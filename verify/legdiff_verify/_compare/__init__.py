"""Count the right digits in a user's table of values, Gauss rules or coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from os import PathLike
from pathlib import Path

from legdiff.io.internal import read_table
from legdiff_verify._compare._columns import Record, records
from legdiff_verify._compare._layouts import Entry, look_up
from legdiff_verify._errors import RefusalError, refusing
from legdiff_verify.reference.internal import MAX_DIGITS, checked_digits

__all__ = ["ComparedRow", "ComparedTable", "compare"]


@dataclass(frozen=True)
class ComparedRow:
    """One row's verdict. A row with a node and a weight is judged by the worse of the two."""

    line: int
    what: str
    digits: int
    """How many leading significant digits are right."""
    printed: int
    """How many the table gives."""
    right: bool
    given: str
    reference: str
    certified: bool


@dataclass(frozen=True)
class ComparedTable:
    rows: tuple[ComparedRow, ...]
    """The wrong rows first, and in each group those with the fewest right digits."""
    reading: str
    """What the table was taken to hold."""

    @property
    def right(self) -> bool:
        return all(row.right for row in self.rows)


@refusing
def compare(
    path: str | PathLike[str],
    *,
    digits: int | None = None,
    columns: Sequence[str] | None = None,
    basis: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: int = 0,
) -> ComparedTable:
    """Hold a text table against the reference. Its header, or `columns`, says what it holds.

    A row is right if all its printed digits are, or at least `digits` of them. `basis` is
    "P" or "phi"; by default it is whichever fits the table. The other options settle how
    the file is read, and are found from it when left out.
    """
    needed = MAX_DIGITS if digits is None else checked_digits(digits)
    if basis not in (None, "P", "phi"):
        raise RefusalError(f"The basis is P or phi, not {basis!r}.")
    table = read_table(
        Path(path), delimiter=delimiter, decimal=decimal, encoding=encoding, skip=skip
    )
    rows = records(table, columns)
    entries, reading = look_up(rows, basis)
    judged = (
        min((_judged(record, entry, needed) for entry in found), key=_worst_first)
        for record, found in zip(rows, entries, strict=True)
    )
    return ComparedTable(
        tuple(sorted(judged, key=_worst_first)), "; ".join([reading, *table.notes])
    )


def _worst_first(row: ComparedRow) -> tuple[bool, bool, int]:
    """A right zero is right to any number of digits, however few are printed."""
    return row.right, row.right and row.reference == "0", row.digits


def _judged(record: Record, entry: Entry, needed: int) -> ComparedRow:
    printed = record.printed(entry.role)
    digits = right_digits(record.decimal(entry.role), Decimal(entry.reference.value), printed)
    return ComparedRow(
        line=record.line,
        what=entry.what,
        digits=digits,
        printed=printed,
        right=digits >= min(printed, needed),
        given=record.numeral(entry.role),
        reference=entry.reference.value,
        certified=entry.reference.certified,
    )


def right_digits(given: Decimal, true: Decimal, printed: int) -> int:
    """The most digits, up to `printed`, with an error of at most half a unit in the last.

    Chopping the last printed digit instead of rounding it is no error.
    """
    if not given.is_finite() or (not true and given):
        return 0
    with localcontext(prec=2 * MAX_DIGITS, Emax=MAX_EMAX, Emin=MIN_EMIN):
        error = abs(given - true)
        if not given:  # 0.000 is right for 0.0002, but a bare 0 only for zero
            places = -given.adjusted()
            return printed * (not true or (places > 0 and 2 * error.scaleb(places) <= 1))
        units = error.scaleb(printed - 1 - given.adjusted())
        if 2 * units <= 1 or (units < 1 and abs(given) < abs(true)):
            return printed
        doubled = (2 * error).normalize()
        digits = true.adjusted() - doubled.adjusted() + (doubled.as_tuple().digits == (1,))
    return max(0, min(digits, printed - 1))
