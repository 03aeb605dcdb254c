"""`legdiff plan`: choose the cross and bound the error."""

from dataclasses import asdict
from fractions import Fraction
from typing import Annotated

import typer

import legdiff
from legdiff.internal import checks, plain, upward
from legdiff_cli import _arguments
from legdiff_cli._arguments import number, whole
from legdiff_cli._output import JsonFlag, print_json


def register(app: typer.Typer) -> None:
    app.command()(plan)


def plan(
    order: Annotated[str, typer.Option(metavar="A,B", help="Derivatives in x and in y.")],
    mu: Annotated[
        str, typer.Option(metavar="MU1,MU2", help="The smoothness in x and in y, or one for both.")
    ],
    delta: Annotated[
        str, typer.Option(metavar="NUMBER", help="The l_p norm of the errors in the coefficients.")
    ],
    s: Annotated[
        str, typer.Option("--s", metavar="NUMBER", help="The class's exponent, from 1.")
    ] = "2",
    p: Annotated[
        str, typer.Option("--p", metavar="NUMBER", help="The noise's exponent, from 1 to inf.")
    ] = "2",
    metric: Annotated[
        str, typer.Option(metavar="C|L2", help="The largest error, or the error's L2 norm.")
    ] = "C",
    norm: Annotated[
        str, typer.Option(metavar="NUMBER", help="The function's norm in the class, at most.")
    ] = "1",
    gamma: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Fix the cross's shape.")
    ] = None,
    n: Annotated[str | None, typer.Option("--n", metavar="N", help="Fix the cross's size.")] = None,
    json: JsonFlag = False,
) -> None:
    """Choose the cross for a noise level and a class, and bound the error."""
    result = legdiff.plan(
        delta=number(delta, "--delta"),
        order=_arguments.order(order),
        mu=_arguments.smoothness(mu),
        s=number(s, "--s"),
        p=number(p, "--p"),
        metric=metric,
        norm=number(norm, "--norm"),
        gamma=None if gamma is None else number(gamma, "--gamma"),
        n=None if n is None else whole(n, "--n"),
    )
    if json:
        print_json(asdict(result))
        return
    print(f"n      {result.n}")
    shape = checks.exact(result.gamma, "gamma")
    exchanged = f" (the axes exchanged: j k^{_power(1 / shape)} <= n)" if shape < 1 else ""
    print(f"gamma  {plain(shape)}{exchanged}")
    print(f"count  {result.count} coefficients")
    print(f"rate   delta^{result.rate:.4g}")
    print(
        f"bound  {upward(result.bound)} in {result.metric} "
        f"(truncation {upward(result.truncation)}, noise {upward(result.noise)})"
    )


def _power(exponent: Fraction) -> str:
    text = plain(exponent)
    return f"({text})" if "/" in text else text
