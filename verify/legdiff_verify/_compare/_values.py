"""Tables of polynomials, associated functions, coefficients and nested sums."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from legdiff_verify import reference
from legdiff_verify._compare._columns import Layout, Record
from legdiff_verify._compare._literals import EXACT
from legdiff_verify._compare._request import STANDARD, Entry, Findings, Request, listed
from legdiff_verify._compare._text import Sheet
from legdiff_verify._compare._verdict import judge
from legdiff_verify._errors import RefusalError

_SAMPLED_ROWS = 9
_ROLE_NAMES = {"order": "the order of a derivative", "m": "the order m of an associated function"}


@dataclass(frozen=True)
class _Reading:
    """One way to take the whole table."""

    request: Request
    basis: str
    doubles: bool = False
    """Whether each point is the double nearest to what is printed."""

    def entries(self, records: Sequence[Record]) -> list[Entry]:
        if records and records[0].layout == "coefficients":
            return self._coefficients(records)
        return list(map(self._value, records))

    def _value(self, row: Record) -> Entry:
        with self.request.located(row.line):
            given, k, order = row.literal("value"), row.integer("n"), row.integer("order")
            digits = self.request.reference_digits([given])
            if row.layout == "sums":
                l = row.integer("l")
                return Entry(
                    given, f"B({k}, {l}, {order})", reference.B(k, l, order, digits=digits)
                )
            basis, m, x = row.cells.get("basis", self.basis), row.integer("m"), row.rational("x")
            x = Fraction(float(x)) if self.doubles and abs(x) < 1e300 else x
            function = reference.P if checked_basis(basis) == "P" else reference.phi
            value = function(k, x, order=order, m=m, digits=digits)
        if m % 2 and not self.request.condon_shortley and Decimal(value.value):
            value = replace(value, value=f"-{value.value}".removeprefix("--"))
        name = f"{basis}_{k}" + f"^{m}" * bool(m) + f"^({order})" * bool(order)
        return Entry(given, f"{name}({row.cells['x']})", value)

    def _coefficients(self, records: Sequence[Record]) -> list[Entry]:
        """Those of one function and one j are looked up together, and share their nodes."""
        tables, entries = defaultdict(list), {}
        for at, row in enumerate(records):
            with self.request.located(row.line):
                index = tuple(row.integer(role) for role in ("n", "j") if role in row.cells)
                key = (row.cells["f"], row.interval(self.request) or STANDARD, index[1:])
                tables[key].append((at, index, row.literal("value")))
        for (f, interval, js), rows in tables.items():
            with self.request.located(rows[0][2].line):
                table = reference.coefficients(
                    f,
                    sorted({index[0] for _, index, _ in rows}),
                    js or None,
                    digits=self.request.reference_digits(given for *_, given in rows),
                    classical=self.basis == "P",
                    interval=interval,
                )
            for at, index, given in rows:
                what = f"coefficient {', '.join(map(str, index))} of {f}"
                value = table[index if js else index[0]]
                if isinstance(value, reference.Unsettled):
                    with self.request.located(given.line):
                        raise RefusalError(f"{value.reason} Leave that row out.")
                entries[at] = Entry(given, what, value)
        return [entries[at] for at in sorted(entries)]

    def near(self, records: Sequence[Record]) -> int:
        """How many are within 5%. P and phi differ by 18% at least."""
        return sum(map(_is_near, self.entries(records)))


def checked_basis(basis: str) -> str:
    if basis not in ("P", "phi"):
        raise RefusalError(f"The basis is P or phi, not {basis!r}.")
    return basis


def read_values(records: Sequence[Record], request: Request, findings: Findings) -> list[Record]:
    """Returns the records that are nowhere near their reference."""
    given = []
    for record in records:
        with request.located(record.line):
            given.append(record.literal("value"))
    if empty := [each.line for each in given if not each.text]:
        findings.notes.append(f"Empty values are skipped, on line {listed(empty)}.")
    telling = [
        record for record, each in zip(records, given, strict=True) if each.text and each.value
    ]
    records = [record for record, each in zip(records, given, strict=True) if each.text]
    if not records:
        return []
    reading = _fitting(_sample(telling), request)
    entries = reading.entries(records)
    if records[0].layout == "values":
        reading, entries = _at_doubles(reading, records, entries)
        _check_phase(records, entries, request, findings)
    findings.groups.append(entries)
    findings.readings.append(_described(records, reading))
    far = [record for record, entry in zip(records, entries, strict=True) if not _is_near(entry)]
    if records[0].layout == "values" and 2 * len(far) > max(len(records), 4):
        findings.notes.append(
            "Most values are far off, so the table may hold something else. Shifted polynomials, "
            "angles in the place of x, and normalisations other than P and phi are not read."
        )
    return far


def _sample(records: Sequence[Record]) -> Sequence[Record]:
    return records[:: len(records) // _SAMPLED_ROWS + 1]


def _is_near(entry: Entry, sign: int = 1) -> bool:
    given, true = entry.given.value, Decimal(entry.reference.value)
    return abs(float(EXACT.divide(given, true)) - sign) < 0.05 if true else abs(float(given)) < 1e-6


def _fitting(sample: Sequence[Record], request: Request) -> _Reading:
    readings = [
        _Reading(request, basis) for basis in ([request.basis] if request.basis else ["P", "phi"])
    ]

    def near(reading: _Reading) -> int:  # Whatever the sign, which is a convention of its own.
        return sum(_is_near(each) or _is_near(each, -1) for each in reading.entries(sample))

    return max(readings, key=near) if len(readings) > 1 else readings[0]


def _at_doubles(
    reading: _Reading, records: Sequence[Record], entries: list[Entry]
) -> tuple[_Reading, list[Entry]]:
    """A program that prints 0.1 has mostly worked at the double nearest to it."""

    def wrong(some: list[Entry]) -> set[int]:
        return {row.line for row in judge(Findings([some]), reading.request).rows if not row.right}

    other, lines = replace(reading, doubles=True), wrong(entries)
    suspects = _sample([record for record in records if record.line in lines])
    if suspects and len(wrong(other.entries(suspects))) < len({each.line for each in suspects}):
        again = other.entries(records)
        if len(wrong(again)) < len(lines):
            return other, again
    return reading, entries


def _check_phase(
    records: Sequence[Record], entries: Sequence[Entry], request: Request, findings: Findings
) -> None:
    odd = [e for r, e in zip(records, entries, strict=True) if r.integer("m") % 2 and e.given.value]
    flipped = sum(_is_near(entry, -1) for entry in odd)
    if not flipped or 4 * flipped < 3 * len(odd):
        return
    advice = (
        "The values of odd m have the other sign. If they are meant to lack the factor (-1)^m of "
        "Condon and Shortley, give --no-condon-shortley."
        if request.condon_shortley
        else "The values of odd m do have the sign of Condon and Shortley."
    )
    if flipped > 1 and request.condon_shortley:
        raise RefusalError(f"{request.source}: {advice}")
    findings.notes.append(advice)


def _described(records: Sequence[Record], reading: _Reading) -> str:
    layout, basis = records[0].layout, reading.basis
    if layout == "sums":
        return "nested sums B"
    if "basis" in records[0].cells:
        return "values of P and phi, as the table names them"
    kind = "classical" if basis == "P" else "orthonormal"
    associated = any(record.integer("m") for record in records)
    words = (
        f"{layout} of the {kind} {'associated functions' if associated else 'polynomials'} {basis}"
    )
    if associated:
        words += (
            f", {'with' if reading.request.condon_shortley else 'without'} the Condon-Shortley sign"
        )
    return words + ", at the doubles nearest to the points" * reading.doubles


def check_columns(layout: Layout, sheet: Sheet, far: Sequence[Record], request: Request) -> None:
    """Refuse a table whose far-off rows are right once a column is taken for something else."""
    lines = {record.line for record in _sample(far)}
    some = replace(sheet, rows=[row for row in sheet.rows if row[0] in lines])
    for role, at, other in _other_layouts(layout):
        records = [record for record in other.records(some) if record.cells["value"]]
        try:
            fits = _fitting(records, request).near(records) == len(records)
        except RefusalError:
            continue
        if (
            fits
            and any(row[at] != "0" for _, row in some.rows)
            and any(record.literal("value").value for record in records)
        ):
            names = [
                next((r for r, place in other.shared.items() if place == column), name)
                for column, name in enumerate(layout.names)
            ]
            raise RefusalError(
                f"In {request.source}, the values fit if the column {layout.names[at]!r} is "
                f"{_ROLE_NAMES[role]}. If it is, give --columns {','.join(names)}"
            )
    for name in (layout.names[at] for at in layout.ignored):
        if name.lower() in ("alpha", "beta", "lambda", "α", "β"):
            raise RefusalError(
                f"With the column {name!r}, {request.source} seems to hold Jacobi or Gegenbauer "
                "polynomials, and only Legendre's are known. If not, rename it with --columns."
            )


def _other_layouts(layout: Layout) -> Iterator[tuple[str, int, Layout]]:
    if layout.name != "values":
        return
    doubtful = [at for role, at in layout.shared.items() if role in _ROLE_NAMES]
    for at in [*layout.ignored, *doubtful][:8]:
        for role in _ROLE_NAMES.keys() - layout.shared.keys():
            shared = {name: place for name, place in layout.shared.items() if place != at}
            yield role, at, replace(layout, shared=shared | {role: at})
