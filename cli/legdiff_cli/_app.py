"""Assemble the subcommands, and turn a refusal into a message and status 2."""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

import legdiff
from legdiff_cli import _check, _diff, _plan, _ref, _test, _verify
from legdiff_cli._output import Status

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

for _subcommand in (_verify, _check, _plan, _ref, _test, _diff):
    _subcommand.register(app)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"legdiff {legdiff.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Differentiate noisy fields by Legendre series, and verify the method.

    Exit status: 0 success, 1 the thing tested is wrong, 2 bad input, 3 undecided.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. It always ends in `SystemExit`."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows code page has no γ
    try:
        app(arguments, prog_name="legdiff")
    except legdiff.InputError as error:
        print(f"legdiff: {error}", file=sys.stderr)
        sys.exit(Status.BAD_INPUT)
