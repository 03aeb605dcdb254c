"""Assemble the subcommands."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import legdiff
from legdiff_cli import _check, _diff, _plan, _ref, _replay, _test, _verify
from legdiff_cli._status import Abandoned


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except (EOFError, BrokenPipeError) as error:
            raise Abandoned from error


app = typer.Typer(
    cls=_Commands, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)

for _subcommand in (_verify, _replay, _check, _plan, _ref, _test, _diff):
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
    No verdict: 70 internal error, 71 out of memory, 130 interrupted, 141 closed pipe.
    """


def run(arguments: Sequence[str]) -> None:
    """Parse the arguments, run their command, and raise `SystemExit`."""
    command = typer.main.get_command(app)
    _hide_types_of_flags(command)
    command(arguments, prog_name="legdiff")


def _hide_types_of_flags(command: Any) -> None:
    """Typer would print <bool> beside each, as if it took a value."""
    for option in command.get_params(command.context_class(command)):
        if getattr(option, "is_flag", False):
            option.metavar = ""
    for subcommand in getattr(command, "commands", {}).values():
        _hide_types_of_flags(subcommand)
