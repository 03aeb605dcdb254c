"""`legdiff test`: property runs on legdiff, or on the user's function."""

import math
import sys
from contextlib import redirect_stdout
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from legdiff_cli._output import JsonFlag, Status, print_json
from legdiff_cli._ref_tables import ends

if TYPE_CHECKING:
    from legdiff_verify.properties import Failure, PropertyResult


def register(app: typer.Typer) -> None:
    """Add the subcommand."""
    app.command("test")(_command)


def _command(
    target: Annotated[
        str | None,
        typer.Argument(
            metavar="[MODULE:FUNCTION]", help="Your function. The working folder is importable."
        ),
    ] = None,
    kind: Annotated[
        Literal["value", "gauss", "lobatto", "radau", "derivative", "truncation"] | None,
        typer.Option(
            "--as",
            metavar="KIND",
            help="What it computes: value f(k, x); gauss, lobatto or radau f(n); "
            "derivative f(c, r); truncation f(c, r, n, gamma).",
        ),
    ] = None,
    max_degree: Annotated[
        int | None,
        typer.Option(metavar="K", help="The largest degree, or number of nodes, to ask it for."),
    ] = None,
    interval: Annotated[
        str | None, typer.Option(metavar="A,B", help="Its interval, if that is not -1,1.")
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The time for one call: 20 by default.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed draws the same inputs.")] = 0,
    examples: Annotated[
        int | None, typer.Option(help="Inputs to draw for each property: 100 by default.")
    ] = None,
    rtol: Annotated[
        float | None, typer.Option(help="A relative tolerance, in place of the default one.")
    ] = None,
    profile: Annotated[
        Literal["default", "thorough"],
        typer.Option(help="thorough draws 1,000 inputs, to higher degrees."),
    ] = "default",
    as_json: JsonFlag = False,
) -> None:
    """Test your own function against exact values, or legdiff itself.

    Every degree or size up to 128 is tried, and then larger ones are drawn.
    """
    from legdiff_verify.internal import command_line
    from legdiff_verify.properties import test

    settings: dict[str, object] = {
        "--as": kind,
        "--max-degree": max_degree,
        "--interval": interval,
        "--timeout": timeout,
        "--seed": seed,
        "--examples": examples,
        "--rtol": rtol,
        "--profile": None if profile == "default" else profile,
    }
    words = [str(word) for pair in settings.items() if pair[1] is not None for word in pair]
    rerun = command_line(["legdiff", "test", *filter(None, [target]), *words])
    out = sys.stdout

    def show(result: "PropertyResult") -> None:
        print(result, file=sys.stderr if as_json else out, flush=True)

    # Whatever the user's code prints must not mix with the results.
    with redirect_stdout(sys.stderr):
        results = test(
            target,
            kind,
            seed=seed,
            examples=examples,
            rtol=rtol,
            profile=profile,
            max_degree=max_degree,
            interval=None if interval is None else ends(interval),
            timeout=timeout,
            progress=show,
        )
    failed = sum(not result.passed for result in results)
    if as_json:
        print_json([_row(result, rerun) for result in results])
    elif failed:
        print(f"\nTo repeat this run:\n{rerun}", flush=True)
    print(f"{len(results) - failed} passed, {failed} failed", file=sys.stderr)
    raise typer.Exit(Status.WRONG if failed else Status.SUCCESS)


def _row(result: "PropertyResult", rerun: str) -> dict[str, Any]:
    failures = {"failure": _plain(result.failure), "worst": _plain(result.worst)}
    return {
        "name": result.name,
        "passed": result.passed,
        **asdict(result),
        **failures,
        "rerun": rerun,
    }


def _plain(failure: "Failure | None") -> dict[str, Any] | None:
    """JSON has no NaN or infinity, so those go as text."""
    if failure is None:
        return None
    return {
        key: repr(value) if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in asdict(failure).items()
    }
