"""`legdiff check`: prove or refute the user's statement."""

import sys
from dataclasses import asdict
from typing import Annotated

import typer

from legdiff_cli._output import JsonFlag, Status, print_json
from legdiff_verify.symbolic import check
from legdiff_verify.symbolic.internal import DEFAULT_TIMEOUT

_STATUS = {"proved": Status.SUCCESS, "refuted": Status.WRONG, "undecided": Status.UNDECIDED}
_SHOWN_LINES = 60
_LEGEND = "The difference of the sides, up to positive factors{}:"
_PARAMETERS = ", for u, v, ... = 0, 1, 2, ..."


def register(app: typer.Typer) -> None:
    # A statement may begin with a minus sign.
    app.command("check", context_settings={"ignore_unknown_options": True})(_check)


def _check(
    statement: Annotated[str, typer.Argument(help='A comparison, as in "log(1+x) <= x".')],
    where: Annotated[
        list[str] | None,
        typer.Option(
            "--for",
            metavar="RANGE",
            help='Conditions, as in "x real, x>-1, n>=0". Other variables are integers.',
        ),
    ] = None,
    best: Annotated[
        str | None, typer.Option(metavar="NAME", help="Find the best value of this real constant.")
    ] = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="Time limit.")
    ] = DEFAULT_TIMEOUT,
    as_json: JsonFlag = False,
) -> None:
    """Prove or refute an inequality or identity in integer and real variables.

    It may use + - * / ^, pi, sqrt, exp, log, sin, cos, tan, atan, sinh, cosh,
    tanh, gamma, zeta, abs, min, max, floor, ceiling, factorial, binomial,
    Sum(term, (i, a, b)) with oo for b, the Legendre polynomials P(n,x) and
    phi(n,x), B(k,l,r), supnorm(k,r) and l2norm(k,r).

    Exit status: 0 proved, 1 refuted, 2 bad input, 3 undecided.
    """
    result = check(statement, where or [], best=best, timeout=timeout)
    sys.set_int_max_str_digits(0)  # A counterexample may lie any distance out.
    if as_json:
        print_json(asdict(result))
    else:
        print(f"{result.verdict}: {result.reason}")
        if result.certificate:
            legend = _LEGEND.format(_PARAMETERS if result.has_parameters else "")
            print("", legend, *result.certificate[:_SHOWN_LINES], sep="\n")
        if (hidden := len(result.certificate) - _SHOWN_LINES) > 0:
            print(f"[{hidden} more lines: --json gives them all]")
    raise typer.Exit(_STATUS[result.verdict])
