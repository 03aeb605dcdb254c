"""Read a text table as whatever it holds: rules, values, coefficients or a matrix."""

import re
from collections.abc import Sequence
from functools import partial

from legdiff import InputError
from legdiff_verify._compare._columns import Layout, layout_of
from legdiff_verify._compare._literals import Literal, read_literal
from legdiff_verify._compare._matrices import read_matrix
from legdiff_verify._compare._request import Findings, Request, listed
from legdiff_verify._compare._rules._identify import identify
from legdiff_verify._compare._rules._listing import Listing, Point
from legdiff_verify._compare._rules._tables import read_rules
from legdiff_verify._compare._text import Sheet, may_be_grouped, read_sheet
from legdiff_verify._compare._values import check_columns, read_values
from legdiff_verify._errors import RefusalError
from legdiff_verify._ref_limits import MAX_TABLE


def read_table(
    lines: Sequence[str], request: Request, *, delimiter: str | None, decimal: str | None, skip: int
) -> Findings:
    if sum(map(bool, lines)) > 2 * MAX_TABLE:
        raise _too_long(request)
    read = partial(
        read_sheet, lines, request.source, delimiter=delimiter, decimal=decimal, skip=skip
    )
    if not may_be_grouped(lines):
        return read_cells(read(grouped=False), request)
    try:
        return read_cells(read(grouped=True), request)
    except (InputError, RefusalError) as error:
        try:
            return read_cells(read(grouped=False), request)
        except (InputError, RefusalError):
            raise error from None


def read_cells(sheet: Sheet, request: Request) -> Findings:
    if len(sheet.rows) > MAX_TABLE:
        raise _too_long(request)
    findings = Findings()
    names = sheet.header if request.columns is None else request.columns
    if not _read_as_matrix(sheet, names, request, findings):
        layout = layout_of(names or _names_of_a_rule(sheet, request), sheet, request)
        _read_records(layout, sheet, request, findings)
    if not any(findings.groups):
        raise RefusalError(f"{request.source} has no value to judge: all its cells are empty.")
    findings.readings += sheet.notes
    return findings


def _read_records(layout: Layout, sheet: Sheet, request: Request, findings: Findings) -> None:
    records, names = list(layout.records(sheet)), layout.names
    # They may be more values, or the weights under a name that is not known.
    unread = [at for at in layout.ignored if any(sheet.decimal in row[at] for _, row in sheet.rows)]
    if layout.name == "rules":
        loosely = "n" in layout.shared and re.search("(?i)order|deg", names[layout.shared["n"]])
        read_rules(records, request, findings, n_may_be_order=bool(loosely))
    elif request.interval and layout.name != "coefficients":
        raise RefusalError("--interval is for rules, matrices and coefficients, not for values.")
    elif far := read_values(records, request, findings):
        check_columns(layout, sheet, far, request)
        unread = layout.ignored
    if ignored := [
        names[at] for at in unread if names[at] not in ("", "exact", "certified", "hex")
    ]:
        findings.notes.append(
            f"These columns are ignored: {listed(ignored)}. If one holds values, or changes their "
            "meaning, name it with --columns."
        )


def _too_long(request: Request) -> RefusalError:
    return RefusalError(f"{request.source} has more than {MAX_TABLE:,} rows, which is the limit.")


def _literals(sheet: Sheet) -> list[list[Literal]] | None:
    """The cells, if all are numbers."""
    rows = [[read_literal(cell, line, sheet.decimal) for cell in row] for line, row in sheet.rows]
    return [list(filter(None, row)) for row in rows] if all(map(all, rows)) else None


def _read_as_matrix(
    sheet: Sheet, names: Sequence[str] | None, request: Request, findings: Findings
) -> bool:
    """A square of numbers, perhaps after a column of nodes. Names such as D_1 announce it."""
    count, width = len(sheet.rows), len(sheet.rows[0][1])
    named = sum(bool(re.fullmatch(r"D_?\d+", name)) for name in names or ())
    if not (named >= max(1, width - 1) or (not names and count > 2 and width - count in (0, 1))):
        return False
    rows, start = _literals(sheet), width - (named or count)
    if named and (count != named or rows is None):
        raise RefusalError(
            f"{request.source} is not square: a matrix of {named} columns has {named} rows."
        )
    nodes = [row[0] for row in rows] if rows and start else None
    square = [row[start:] for row in rows or ()]
    return read_matrix(square, nodes, request, findings) or (
        bool(named) and read_matrix(square, nodes, request, findings, order=1)
    )


def _names_of_a_rule(sheet: Sheet, request: Request) -> list[str] | None:
    """For two bare columns, if they are a rule in one order or the other."""
    rows = _literals(sheet) if len(sheet.rows[0][1]) == 2 and len(sheet.rows) > 1 else None
    for step in (1, -1) if rows else ():
        fit = identify(
            Listing([Point(row[step < 0], row[step > 0]) for row in rows or ()]), request
        )
        if sheet.sizes or (fit and fit.score > 0):
            return ["node", "weight"][::step]
    return None
