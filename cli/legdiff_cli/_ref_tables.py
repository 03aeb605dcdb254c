"""The lists and ranges that `legdiff ref` reads, and the tables that it prints."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from csv import DictWriter
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

from legdiff_cli._output import print_json
from legdiff_verify import RefusalError
from legdiff_verify.internal import MAX_TABLE
from legdiff_verify.symbolic.internal import MAX_LENGTH, parse_number


class Axis(NamedTuple):
    """The values of one argument, and whether it was written as a list or range."""

    values: list[Any]
    several: bool


def points(text: str) -> Axis:
    """Numbers as text: each item is a number, FIRST:LAST or FIRST:LAST:STEP, with LAST included."""
    values = []
    for item in text.split(","):
        first, *rest = map(parse_number, item.split(":"))
        if not rest:
            values.append(item.strip())
            continue
        last, step = (*rest, Fraction(1))[:2]
        if len(rest) > 2 or not step or (last - first) / step < 0:
            raise RefusalError(f"{item!r} is no range. Write FIRST:LAST, or FIRST:LAST:STEP.")
        count = (last - first) // step + 1
        check_rows(len(values) + count)
        values += [_written(first + i * step) for i in range(count)]
    return Axis(values, several="," in text or ":" in text)


def integers(name: str, text: str) -> Axis:
    axis = points(text)
    numbers = [parse_number(value) for value in axis.values]
    if any(number.denominator > 1 for number in numbers):
        raise RefusalError(f"{name} takes whole numbers, and it is {text!r}.")
    return Axis([int(number) for number in numbers], axis.several)


def ends(text: str) -> tuple[str, str]:
    """The value of --interval."""
    low, comma, high = text.strip("[] ").partition(",")
    if not comma or "," in high:
        raise RefusalError(f"--interval takes its two ends, as in --interval 0,1, not {text!r}.")
    return low.strip(), high.strip()


def _written(number: Fraction) -> str:
    """A decimal if the number has one, else a fraction."""
    if max(abs(number.numerator), number.denominator).bit_length() > MAX_LENGTH:
        raise RefusalError(f"A number in a range has more than {MAX_LENGTH:,} bits, the limit.")
    with localcontext(prec=MAX_LENGTH):
        decimal = Decimal(number.numerator) / number.denominator
    return f"{decimal:g}" if decimal == number else str(number)


def check_rows(count: int) -> None:
    if count > MAX_TABLE:
        raise RefusalError(f"The table has more than {MAX_TABLE:,} rows, which is the limit.")


def limited(seconds: float, look_up: Callable[[Any], Any], arguments: Iterable[Any]) -> list[Any]:
    """Look up each argument, and refuse if that takes too long."""
    from legdiff_verify.reference.internal import tick, time_limit

    found = []
    with time_limit(seconds):
        for argument in arguments:
            tick()
            found.append(look_up(argument))
    return found


def print_rows(rows: Sequence[Mapping[str, object]], csv: bool, json: bool) -> None:
    """Print a table as JSON, as CSV, or in aligned columns."""
    if json and csv:
        raise RefusalError("Choose one of --csv and --json.")
    if json:
        print_json(rows)
        return
    cells = [{key: _cell(value) for key, value in row.items()} for row in rows]
    if csv:
        writer = DictWriter(sys.stdout, list(cells[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(cells)
        return
    lines = [list(cells[0]), *([cell or "-" for cell in row.values()] for row in cells)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def _cell(value: object) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
