"""`legdiff verify`: decide the paper's claims, and write the report."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from legdiff_cli._output import JsonFlag, console, print_json

if TYPE_CHECKING:
    from legdiff_verify.report import Result
    from legdiff_verify.report.internal import Progress as Listener

_DEFAULT_FOLDER = Path("reports")
_COLOURS = {
    "proved": "green",
    "checked": "cyan",
    "reproduced": "cyan",
    "refuted": "red",
    "not-reproduced": "yellow",
    "undecided": "magenta",
}


def register(app: typer.Typer) -> None:
    """Add the subcommand."""
    app.command("verify")(_verify)


def _verify(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="The claims to decide.", show_default="all"),
    ] = None,
    list_only: Annotated[
        bool, typer.Option("--list", help="List the claims without deciding them.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            help="Where to write verification.json, .md, .html and proofs.json.",
            show_default=str(_DEFAULT_FOLDER),
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Decide the paper's claims, and write the report.

    A refuted statement of the paper is a finding: the status is still 0.
    """
    from legdiff_verify.report import verify
    from legdiff_verify.report.internal import holds_complete_report, tally

    if list_only:
        return _list(ids or [], as_json=as_json)
    if out is None and not (ids and holds_complete_report(_DEFAULT_FOLDER)):
        out = _DEFAULT_FOLDER
    messages = console(stderr=True)
    with _progress(messages) as progress:
        report = verify(*ids or (), out=out, progress=progress)
    results = report.results.values()

    if as_json:
        print_json(report.to_json())
    elif ids:
        console().print("\n\n".join(map(_details, results)), soft_wrap=True)
    else:
        _print_table(
            ("claim", "verdict", "source"),
            ((r.id, Text(r.verdict, _COLOURS[r.verdict]), _short(r.source)) for r in results),
        )
    counts = ", ".join(f"{count} {verdict}" for verdict, count in tally(results).items())
    written = (
        f"Wrote {out / 'verification.html'}, .md and .json, and proofs.json."
        if out
        else f"The complete report in {_DEFAULT_FOLDER} is kept; --out writes this one elsewhere."
    )
    messages.print(f"{counts}. {written}", soft_wrap=True)
    raise typer.Exit(report.status)


def _list(ids: Sequence[str], *, as_json: bool) -> None:
    from legdiff_verify.claims import catalogue
    from legdiff_verify.claims.internal import look_up
    from legdiff_verify.report.internal import in_order

    claims = in_order(look_up(id, catalogue()) for id in ids or catalogue())
    if as_json:
        entries = [
            {"id": c.id, "source": list(c.source), "title": c.title, "kind": c.kind} for c in claims
        ]
        print_json({"claims": entries})
    else:
        _print_table(
            ("claim", "source", "title"), ((c.id, _short(c.source), c.title) for c in claims)
        )


@contextmanager
def _progress(messages: Console) -> Iterator["Listener"]:
    """A bar on a terminal, and a line for each claim in a log."""
    if not messages.is_terminal:
        yield lambda result, done, total: messages.print(
            f"[{done}/{total}] {result.id}: {result.verdict}", soft_wrap=True
        )
        return
    latest = TextColumn("{task.description}", markup=False)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), latest
    with Progress(*columns, console=messages, transient=True) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda result, done, total: bar.update(
            task, completed=done, total=total, description=result.id if done < total else "writing"
        )


def _print_table(header: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> None:
    """Ids are never cut short, and in a pipe each row stays on one line."""
    table = Table(*header, box=None, pad_edge=False)
    table.columns[0].no_wrap = True
    for row in rows:
        table.add_row(*row)
    screen = console()
    if not screen.is_terminal:
        screen.width = 1000
    with screen.capture() as captured:
        screen.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def _short(source: Sequence[str]) -> str:
    return ", ".join(source if len(source) <= 2 else [source[0], "..."])


def _details(result: "Result") -> str:
    statement, miss = result.statement, result.near_miss
    fields = {
        "claim": result.title,
        "source": ", ".join(result.source),
        "statement": statement and statement.formula.text,
        "range": statement and statement.range,
        "evidence": result.evidence,
        "rests on": "; ".join(result.rests_on),
        "fails at": ", ".join(f"{k} = {v}" for k, v in (result.counterexample or {}).items()),
        "mended": result.correction,
        "near miss": miss and f"{miss.change}: {miss.verdict}",
    }
    lines = [f"  {name:<10} {value}" for name, value in fields.items() if value]
    return "\n".join([f"{result.id}: {result.verdict}", *lines])
