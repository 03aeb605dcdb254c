"""Hold a user's table, or the arrays of their program, against the reference."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path

from legdiff import InputError
from legdiff.io.internal import read_lines
from legdiff_verify._compare import _source
from legdiff_verify._compare._accuracy import PRECISIONS
from legdiff_verify._compare._program import read_program
from legdiff_verify._compare._request import Interval, Request
from legdiff_verify._compare._rules._rule import families, float_ends
from legdiff_verify._compare._table import read_table
from legdiff_verify._compare._values import checked_basis
from legdiff_verify._compare._verdict import ComparedRow, ComparedTable, judge
from legdiff_verify._errors import RefusalError, refusing
from legdiff_verify.reference.internal import checked_digits

__all__ = ["ComparedRow", "ComparedTable", "compare"]

MAX_BYTES = 50_000_000


@refusing
def compare(
    path: str | PathLike[str],
    *,
    digits: int | None = None,
    ulps: float | None = None,
    precision: str | None = None,
    columns: Sequence[str] | None = None,
    function: str | None = None,
    basis: str | None = None,
    condon_shortley: bool = True,
    rule: str | None = None,
    interval: Sequence[float | str] | None = None,
    weight_sum: float | str | None = None,
    partial: bool = False,
    source: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: int = 0,
) -> ComparedTable:
    """Judge a text table, or the arrays in C, C++, Fortran or Python source, which is not run.

    A number is right if all its printed digits are, or if it is the nearest float in a table of
    those. With `digits` or `ulps` it is right if it is that close. A rule must have each node
    once, unless `partial`. The other options settle what the file holds and how it is written,
    and are found from it when left out.
    """
    if rule is not None and not families(rule):
        raise RefusalError(f"--rule is gauss, lobatto, radau or radau-right, not {rule!r}.")
    if precision is not None and precision not in PRECISIONS:
        raise RefusalError(f"--precision is float64 or float32, not {precision!r}.")
    if source is not None and source.lower() not in _source.LANGUAGES:
        raise RefusalError(f"--source is one of {', '.join(_source.LANGUAGES)}, not {source!r}.")
    if ulps is not None and not (isinstance(ulps, numbers.Real) and 0 <= ulps < math.inf):
        raise RefusalError(f"--ulps takes a number from 0 up, such as 0.5 or 4, not {ulps!r}.")
    if skip < 0:
        raise RefusalError(f"--skip takes a number of lines, and {skip} is negative.")
    request = Request(
        source=str(path),
        digits=None if digits is None else checked_digits(digits),
        ulps=ulps,
        precision=precision,
        columns=columns,
        function=function,
        basis=None if basis is None else checked_basis(basis),
        condon_shortley=condon_shortley,
        rule=rule,
        interval=None if interval is None else _checked_interval(interval, "--interval"),
        weight_sum=None
        if weight_sum is None
        else _checked_interval((0, weight_sum), "--weight-sum")[1],
        partial=partial,
    )
    path = Path(path)
    if path.is_file() and path.stat().st_size > MAX_BYTES:
        raise RefusalError(f"{path} is past the limit of {MAX_BYTES // 10**6} MB.")
    lines = read_lines(path, encoding=encoding)
    language = source.lower() if source else _source.language_by_suffix(path.suffix)
    if language is None:
        try:
            findings = read_table(lines, request, delimiter=delimiter, decimal=decimal, skip=skip)
        except (InputError, RefusalError):
            if (language := _source.language_by_content(lines[skip:])) is None:
                raise
    if language is not None:
        findings = read_program([""] * min(skip, len(lines)) + lines[skip:], language, request)
    return judge(findings, request)


def _checked_interval(interval: Sequence[float | str], option: str) -> Interval:
    """The ends as exact text. A float stands for the binary number that it holds."""
    if isinstance(interval, str) or not isinstance(interval, Sequence) or len(interval) != 2:
        raise RefusalError(f"{option} takes two ends, as in (0, 1), not {interval!r}.")
    a, b = (str(Decimal(end) if isinstance(end, float) else end) for end in interval)
    try:
        float_ends((a, b))
    except RefusalError as error:
        raise RefusalError(f"{option}: {error}") from None
    return a, b
