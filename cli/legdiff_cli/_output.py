"""What every subcommand shares when it prints and exits."""

import json
from typing import Annotated

import typer
from rich.console import Console

from legdiff_cli._status import Status as Status

JsonFlag = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


def console(*, stderr: bool = False) -> Console:
    """A console that prints text as it is, never as markup."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def print_json(result: object) -> None:
    """Print strict JSON: NaN and infinity are not numbers there."""
    print(json.dumps(result, indent=2, allow_nan=False))
