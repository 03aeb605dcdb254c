"""`legdiff plan`: choose the cross and bound the error."""

import math
from dataclasses import asdict
from typing import Annotated

import typer

import legdiff
from legdiff import _checks
from legdiff._planning._digits import plain, upward
from legdiff._types import Real
from legdiff_cli._output import JsonFlag, print_json
from legdiff_verify._errors import RefusalError
from legdiff_verify.symbolic._syntax import parse_number


def register(app: typer.Typer) -> None:
    app.command()(plan)


def plan(
    order: Annotated[str, typer.Option(metavar="A,B", help="The derivative: r,0 or 0,r.")],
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
    in_x, in_y = _pair(order, "--order", "2,0")
    mu1, mu2 = _pair(mu if "," in mu else f"{mu},{mu}", "--mu", "7,7")
    result = legdiff.plan(
        delta=_number(delta, "--delta"),
        order=(_whole(in_x, "--order"), _whole(in_y, "--order")),
        mu=(_number(mu1, "--mu"), _number(mu2, "--mu")),
        s=_number(s, "--s"),
        p=_number(p, "--p"),
        metric=metric,
        norm=_number(norm, "--norm"),
        gamma=None if gamma is None else _number(gamma, "--gamma"),
        n=None if n is None else _whole(n, "--n"),
    )
    if json:
        print_json(asdict(result))
        return
    print(f"n      {result.n}")
    print(f"gamma  {plain(_checks.exact(result.gamma, 'gamma'))}")
    print(f"count  {result.count} coefficients")
    print(f"rate   delta^{result.rate:.4g}")
    print(
        f"bound  {upward(result.bound)} in {result.metric} "
        f"(truncation {upward(result.truncation)}, noise {upward(result.noise)})"
    )


def _pair(text: str, option: str, example: str) -> tuple[str, str]:
    parts = text.strip("() ").split(",")
    if len(parts) != 2:
        raise RefusalError(f"{option} takes two numbers, as in {option} {example}, not {text!r}.")
    return parts[0], parts[1]


def _number(text: str, option: str) -> Real:
    if text.strip().lower() in ("inf", "infinity", "oo", "∞"):
        return math.inf
    try:
        return parse_number(text)
    except RefusalError as error:
        raise RefusalError(f"{option}: {error}") from None


def _whole(text: str, option: str) -> int:
    number = _number(text, option)
    if number == math.inf or number != int(number):
        raise RefusalError(f"{option} takes whole numbers, not {text!r}.")
    return int(number)
