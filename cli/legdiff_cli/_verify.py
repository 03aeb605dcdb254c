"""`legdiff verify`: decide the paper's claims."""

from pathlib import Path
from typing import Annotated

import typer

from legdiff_cli._output import JsonFlag, print_json


def register(app: typer.Typer) -> None:
    """Add the subcommand."""
    app.command("verify")(_verify)


def _verify(
    ids: Annotated[list[str] | None, typer.Argument(metavar="[ID]...")] = None,
    list_only: Annotated[bool, typer.Option("--list")] = False,
    out: Annotated[Path | None, typer.Option("--out")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Decide the paper's claims, and write the report."""
    from legdiff_verify.claims._catalogue import catalogue
    from legdiff_verify.report import verify

    if list_only:
        for claim in catalogue().values():
            print(claim.id, "|", claim.title)
        return
    report = verify(*ids or (), out=out)
    if as_json:
        print_json(report.to_json())
    else:
        for result in report.results:
            print(f"{result.id}: {result.verdict}. {result.evidence}")
    raise typer.Exit(report.status)
