"""`legdiff ref compare`: judge a user's table against the reference."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from legdiff_cli._output import JsonFlag, Status, console
from legdiff_cli._ref_output import CsvFlag
from legdiff_cli._ref_tables import ends, print_rows

if TYPE_CHECKING:
    from legdiff_verify.internal import ComparedTable

_NOUNS = {"float64": "double", "float32": "float"}
_SHOWN = ("line", "digits", "printed", "right", "what", "given", "reference", "ulps")


def _holds(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="What the file holds")


def _written(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="How it is written")


def compare(
    file: Annotated[
        Path, typer.Argument(help="A text table, or C, C++, Fortran or Python source.")
    ],
    digits: Annotated[
        int | None, typer.Option(help="Ask for this many right digits, not all that are printed.")
    ] = None,
    ulps: Annotated[
        float | None,
        typer.Option(metavar="U", help="Accept errors up to U units in the last place."),
    ] = None,
    precision: Annotated[
        str | None,
        typer.Option(metavar="float64|float32", help="Whose ulps. By default, what fits."),
    ] = None,
    partial: Annotated[bool, typer.Option("--partial", help="Allow a rule to lack nodes.")] = False,
    columns: Annotated[
        str | None, _holds("Name every column, as in n,x,value or node,weight.")
    ] = None,
    rule: Annotated[
        str | None, _holds("gauss, lobatto, radau or radau-right. By default, what fits.", "NAME")
    ] = None,
    interval: Annotated[
        str | None, _holds("Of a rule, a matrix or coefficients, as in 0,1 or 0,2*pi.", "A,B")
    ] = None,
    weight_sum: Annotated[
        str | None, _holds("What a rule's weights add up to, if not B - A.", "S")
    ] = None,
    basis: Annotated[str | None, _holds("P or phi. By default, what fits.")] = None,
    condon_shortley: Annotated[
        bool, _holds("Whether associated functions have the factor (-1)^m.")
    ] = True,
    function: Annotated[
        str | None, _holds("Whose coefficients they are, if no column says.", "EXPR")
    ] = None,
    source: Annotated[
        str | None, _written("c, fortran or python. By default, by the file's name.", "LANGUAGE")
    ] = None,
    delimiter: Annotated[str | None, _written("comma, semicolon, tab, bar or space.")] = None,
    decimal: Annotated[str | None, _written("point or comma.")] = None,
    encoding: Annotated[str | None, _written("The file's text encoding.")] = None,
    skip: Annotated[int, _written("Lines to ignore at the top.")] = 0,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """Find the wrong digits in your table or source file, worst first."""
    from legdiff_verify import compare as compare_file

    result = compare_file(
        file,
        digits=digits,
        ulps=ulps,
        precision=precision,
        columns=None if columns is None else columns.split(","),
        function=function,
        basis=basis,
        condon_shortley=condon_shortley,
        rule=rule,
        interval=None if interval is None else ends(interval),
        weight_sum=weight_sum,
        partial=partial,
        source=source,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        skip=skip,
    )
    if csv or json:
        print_rows([asdict(row) for row in result.rows], csv, json)
    else:
        keys = (*_SHOWN, "note") if any(row.note for row in result.rows) else _SHOWN
        rows = (asdict(row) | {"ulps": _rounded_up(row.ulps)} for row in result.rows)
        print_rows([{key: row[key] for key in keys} for row in rows], csv, json)
    for line in (_summary(result, digits, ulps), *result.notes):
        console(stderr=True).print(line, soft_wrap=True)
    for what in result.undecided:
        console(stderr=True).print(f"Undecided: {what}.", soft_wrap=True)
    if not all(row.right for row in result.rows):
        raise typer.Exit(Status.WRONG)
    raise typer.Exit(Status.UNDECIDED if result.undecided else Status.SUCCESS)


def _rounded_up(ulps: float | None) -> str:
    """So that --ulps with the figure shown accepts the row."""
    if ulps is None:
        return ""
    return f"{math.ceil(ulps * 100) / 100:g}" if ulps < 1000 else f"{ulps:.1e}"


def _summary(result: "ComparedTable", digits: int | None, ulps: float | None) -> str:
    rows, right = result.rows, sum(row.right for row in result.rows)
    unit = "ulps of " + " or ".join(sorted({f"a {_NOUNS[row.precision]}" for row in rows}))
    demands = [f"to {digits} digits"] * (digits is not None)
    demands += [] if ulps is None else [f"within {ulps:g} {unit}"]
    floats = ", or as the nearest float" * any(row.note.startswith("the nearest") for row in rows)
    demand = " and ".join(demands) or f"in every printed digit{floats}"
    text = f"Read as {result.reading}. {right} of {len(rows)} rows are right {demand}."
    if result.correctly_rounded:
        return f"{text} It is a table of correctly rounded {_NOUNS[result.correctly_rounded]}s."
    if right == len(rows) and not demands and result.digits:
        return f"{text} The shortest has {result.digits} digit{'s' * (result.digits > 1)}."
    if result.ulps and result.ulps < 1000:
        advice = "; --ulps accepts that" * (right < len(rows) and not demands)
        return f"{text} The largest error is {_rounded_up(result.ulps)} {unit}{advice}."
    return text
