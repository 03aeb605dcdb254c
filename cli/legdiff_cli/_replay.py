"""`legdiff replay`: check the derivations of a `proofs.json`, step by step."""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer

from legdiff_cli._output import JsonFlag, Status, console, print_json


def register(app: typer.Typer) -> None:
    """Add the subcommand."""
    app.command("replay")(_replay)


def _replay(
    file: Annotated[Path, typer.Argument(help="A proofs.json, as `legdiff verify` writes it.")],
    statements: Annotated[
        bool, typer.Option("--statements", help="Print what each theorem states, too.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Replay the derivations of the paper's theorems, and print the axioms of each.

    Status 1 names the first step that fails.
    """
    from legdiff_verify import replay

    result = replay(file)
    if as_json:
        print_json(dataclasses.asdict(result))
    else:
        for theorem in result.theorems:
            print(f"{theorem.name}: proved ({', '.join(theorem.source) or 'auxiliary'})")
            if statements:
                print(f"  states    {theorem.statement}")
            print(f"  rests on  {', '.join(theorem.rests_on) or 'no axiom'}")
    claims = sum(bool(theorem.source) for theorem in result.theorems)
    summary = (
        f"Refused at {result.failure}."
        if result.failure
        else f"Replayed {len(result.theorems)} theorems, of which {claims} are claims of the "
        "report and state what it shows."
    )
    console(stderr=as_json).print(summary, soft_wrap=True)
    raise typer.Exit(Status.WRONG if result.failure else 0)
