"""`legdiff ref`: reference values that are right in every digit."""

import math
from dataclasses import asdict
from typing import Annotated

import typer

from legdiff_cli._output import JsonFlag
from legdiff_cli._ref_compare import compare
from legdiff_cli._ref_output import SEVERAL, CsvFlag, Digits, Interval, Output, Round, Source
from legdiff_cli._ref_rules import matrix, radau, symmetric_rule
from legdiff_cli._ref_tables import integers, points, print_rows
from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS, SECONDS

TimeLimit = Annotated[float, typer.Option(help="Give up after this many seconds.")]
Degrees = Annotated[str, typer.Argument(metavar="K", help=f"The degree. {SEVERAL}")]
Points = Annotated[
    str, typer.Argument(metavar="X", help="Exact: 0.3, -4/5, 1e-8; a list; or a range, -1:1:0.25.")
]
Orders = Annotated[str, typer.Option(metavar="R", help=f"The derivative's order. {SEVERAL}")]


def register(app: typer.Typer) -> None:
    ref = typer.Typer(no_args_is_help=True, help="Look up values that are right in every digit.")
    # An argument may start with a minus sign, as -4/5 and -x^2 do.
    signed = {"ignore_unknown_options": True}
    for name, command, meaning in (
        ("P", polynomial, "The classical polynomial, with P_k(1) = 1, or its derivative."),
        ("phi", polynomial, "The orthonormal polynomial sqrt(k + 1/2) P_k, or its derivative."),
        ("coefficient", coefficient, None),
        ("gauss", symmetric_rule, "The Gauss-Legendre rule, ascending."),
        ("lobatto", symmetric_rule, "The Gauss-Lobatto rule, which has both ends as nodes."),
        ("radau", radau, None),
        ("matrix", matrix, None),
        ("B", nested_sum, None),
    ):
        ref.command(name, help=meaning, context_settings=signed)(command)
    ref.command()(constant)
    ref.command()(compare)
    app.add_typer(ref, name="ref")


def polynomial(
    context: typer.Context,
    k: Degrees,
    x: Points,
    order: Orders = "0",
    m: Annotated[
        str | None,
        typer.Option("--m", metavar="M", help=f"The associated function of this order. {SEVERAL}"),
    ] = None,
    digits: Digits = DIGITS,
    round: Round = None,
    time_limit: TimeLimit = SECONDS,
    source: Source = None,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    from legdiff_verify import reference

    output, name = Output(digits, round, source, csv, json), str(context.command.name)
    function = reference.P if name == "P" else reference.phi
    axes = {"k": integers("K", k), "x": points(x), "order": integers("--order", order)}
    output.print_values(
        axes | ({} if m is None else {"m": integers("--m", m)}),
        lambda k, x, r, m=0: function(k, x, order=r, m=m, **output.keywords),
        time_limit,
        name=f"legendre_{name.lower()}",
        title=f"Values of {name}_k(x) and its derivatives",
    )


def coefficient(
    expression: Annotated[
        str,
        typer.Argument(metavar="EXPR", help="A function of x, or x and y; example1 or example2."),
    ],
    k: Degrees,
    j: Annotated[str | None, typer.Argument(metavar="[J]", help="The degree in y.")] = None,
    classical: Annotated[bool, typer.Option("--classical", help="Of P_k, not of phi_k.")] = False,
    interval: Interval = None,
    digits: Digits = DIGITS,
    round: Round = None,
    time_limit: TimeLimit = SECONDS,
    source: Source = None,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """The Fourier-Legendre coefficient of phi_k(x), or of phi_k(x) phi_j(y)."""
    from legdiff_verify import reference

    output = Output(digits, round, source, csv, json, interval)
    axes = {"k": integers("K", k)} | ({} if j is None else {"j": integers("J", j)})
    ks, js = axes["k"].values, axes["j"].values if "j" in axes else None
    table = reference.coefficients(
        expression, ks, js, classical=classical, seconds=time_limit, **output.keywords
    )
    basis = " ".join(f"{'P' if classical else 'phi'}_{index}" for index in axes)
    output.print_values(
        axes,
        lambda *index: table[index if js else index[0]],
        math.inf,
        name="coefficients",
        title=f"Coefficients of {basis} in f = {expression} on {output.span}",
    )


def nested_sum(
    k: Degrees,
    l: Annotated[str, typer.Argument(metavar="L", help="The degree of the term.")],
    r: Annotated[str, typer.Argument(metavar="R", help="The derivative's order.")],
    digits: Digits = DIGITS,
    round: Round = None,
    time_limit: TimeLimit = SECONDS,
    source: Source = None,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """The nested sum B(k, l, r) of the r-fold Müller formula."""
    from legdiff_verify import reference

    output = Output(digits, round, source, csv, json)
    axes = {"k": integers("K", k), "l": integers("L", l), "r": integers("R", r)}
    output.print_values(
        axes,
        lambda *index: reference.B(*index, **output.keywords),
        time_limit,
        name="nested_sums",
        title="The nested sum B(k, l, r)",
    )


def constant(
    name: Annotated[str | None, typer.Argument(help="Without a name, list them all.")] = None,
    parameters: Annotated[
        list[str] | None, typer.Argument(help="As in r=2 mu1=6 s=2; r=1:4 gives a table.")
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="List the constants.")] = False,
    digits: Digits = DIGITS,
    round: Round = None,
    time_limit: TimeLimit = SECONDS,
    source: Source = None,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """A constant of the paper, or its sharp counterpart, by name."""
    from legdiff_verify import reference

    output = Output(digits, round, source, csv, json)
    if name is None or listing:
        if source or round:
            raise RefusalError("--round and --source need the name of a constant.")
        rows = [asdict(entry) for entry in reference.constants()]
        if not json:
            rows = [row | {"parameters": " ".join(row["parameters"])} for row in rows]
        if json or csv:
            print_rows(rows, csv, json)
        else:
            layout = "{name} ({parameters}) = {formula}\n    {meaning}"
            print("\n".join(layout.format(**row) for row in rows))
        return
    axes = {}
    for word in parameters or ():
        key, _, text = word.partition("=")
        if not text or key in axes or key in output.keywords:
            raise RefusalError(f"Give each parameter once, as in r=2 or mu1=5.6, not {word!r}.")
        axes[key] = points(text)

    def look_up(*values: str) -> reference.Value:
        given = dict(zip(axes, values, strict=True))
        return reference.constant(name, digits=digits, round=round, **given)

    identifier = name.lower().replace("-", "_")
    output.print_values(axes, look_up, time_limit, name=identifier, title=f"The constant {name}")
