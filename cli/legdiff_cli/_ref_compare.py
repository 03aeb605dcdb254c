"""`legdiff ref compare`: judge a user's table against the reference."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from legdiff_cli._output import JsonFlag, Status, console
from legdiff_cli._ref_tables import print_rows


def compare(
    file: Annotated[Path, typer.Argument(help="A text table whose header names its columns.")],
    digits: Annotated[
        int | None, typer.Option(help="Accept a row with this many right digits.")
    ] = None,
    columns: Annotated[
        str | None, typer.Option(help="Name every column, as in n,x,value or node,weight.")
    ] = None,
    basis: Annotated[str | None, typer.Option(help="P or phi. By default, what fits.")] = None,
    delimiter: Annotated[
        str | None, typer.Option(help="comma, semicolon, tab, bar or space.")
    ] = None,
    decimal: Annotated[str | None, typer.Option(help="point or comma.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The file's text encoding.")] = None,
    skip: Annotated[int, typer.Option(help="Lines to ignore at the top.")] = 0,
    csv: Annotated[bool, typer.Option("--csv", help="Print the result as CSV.")] = False,
    json: JsonFlag = False,
) -> None:
    """Count the right digits in each row of your table, worst first."""
    from legdiff_verify import compare as compare_file

    result = compare_file(
        file,
        digits=digits,
        columns=None if columns is None else columns.split(","),
        basis=basis,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        skip=skip,
    )
    rows = [asdict(row) for row in result.rows]
    if not (csv or json):
        order = ("line", "digits", "printed", "right", "what", "given", "reference")
        rows = [{key: row[key] for key in order} for row in rows]
    print_rows(rows, csv, json)
    right = sum(row.right for row in result.rows)
    demand = "in every printed digit" if digits is None else f"to {digits} digits"
    summary = f"Read as {result.reading}. {right} of {len(rows)} rows are right {demand}."
    console(stderr=True).print(summary, soft_wrap=True)
    raise typer.Exit(Status.SUCCESS if result.right else Status.WRONG)
