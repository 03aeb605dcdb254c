"""`legdiff ref`: reference values that are right in every digit."""

from dataclasses import asdict
from typing import Annotated

import typer

from legdiff_cli._output import JsonFlag, print_json
from legdiff_cli._ref_compare import compare
from legdiff_cli._ref_tables import integers, limited, points, print_rows, print_values
from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS, SECONDS

Digits = Annotated[int, typer.Option(help="Significant digits, up to 1000.")]
CsvFlag = Annotated[bool, typer.Option("--csv", help="Print the result as CSV.")]
TimeLimit = Annotated[float, typer.Option(help="Give up after this many seconds.")]
_SEVERAL = "One, a list such as 1,5,9, or a range such as 0:40 or 0:40:2."
Degrees = Annotated[str, typer.Argument(metavar="K", help=f"The degree. {_SEVERAL}")]
Points = Annotated[
    str, typer.Argument(metavar="X", help="Exact: 0.3, -4/5, 1e-8; a list; or a range, -1:1:0.25.")
]
Orders = Annotated[str, typer.Option(metavar="R", help=f"The derivative's order. {_SEVERAL}")]


def register(app: typer.Typer) -> None:
    ref = typer.Typer(no_args_is_help=True, help="Look up values that are right in every digit.")
    # An argument may start with a minus sign, as -4/5 and -x^2 do.
    signed = {"ignore_unknown_options": True}
    for name, meaning in (
        ("P", "The classical polynomial, with P_k(1) = 1, or its derivative."),
        ("phi", "The orthonormal polynomial sqrt(k + 1/2) P_k, or its derivative."),
    ):
        ref.command(name, help=meaning, context_settings=signed)(polynomial)
    for name, command in (("coefficient", coefficient), ("gauss", gauss), ("B", nested_sum)):
        ref.command(name, context_settings=signed)(command)
    ref.command()(constant)
    ref.command()(compare)
    app.add_typer(ref, name="ref")


def polynomial(
    context: typer.Context,
    k: Degrees,
    x: Points,
    order: Orders = "0",
    digits: Digits = DIGITS,
    time_limit: TimeLimit = SECONDS,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    from legdiff_verify import reference

    function = reference.P if context.command.name == "P" else reference.phi
    axes = {"k": integers("K", k), "x": points(x), "order": integers("--order", order)}
    print_values(
        axes, lambda k, x, r: function(k, x, order=r, digits=digits), time_limit, csv, json
    )


def coefficient(
    expression: Annotated[
        str,
        typer.Argument(metavar="EXPR", help="A function of x, or x and y; example1 or example2."),
    ],
    k: Degrees,
    j: Annotated[str | None, typer.Argument(metavar="[J]", help="The degree in y.")] = None,
    classical: Annotated[bool, typer.Option("--classical", help="Of P_k, not of phi_k.")] = False,
    digits: Digits = DIGITS,
    time_limit: TimeLimit = SECONDS,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """The Fourier-Legendre coefficient of phi_k(x), or of phi_k(x) phi_j(y)."""
    from legdiff_verify import reference

    axes = {"k": integers("K", k)} | ({} if j is None else {"j": integers("J", j)})
    ks, js = axes["k"].values, axes["j"].values if "j" in axes else None
    table = reference.coefficients(
        expression, ks, js, digits=digits, classical=classical, seconds=time_limit
    )
    print_values(axes, lambda *index: table[index if js else index[0]], time_limit, csv, json)


def gauss(
    n: Annotated[int, typer.Argument(metavar="N", help="The number of nodes.")],
    node: Annotated[
        str | None, typer.Option(metavar="I", help=f"Only these, counted from 1. {_SEVERAL}")
    ] = None,
    digits: Digits = DIGITS,
    time_limit: TimeLimit = SECONDS,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """The Gauss-Legendre rule on [-1, 1], ascending."""
    from legdiff_verify import reference

    if node is None:
        pairs = list(zip(*reference.gauss(n, digits=digits), strict=True))
        places = list(range(1, n + 1))
    else:
        places = integers("--node", node).values
        if n > 0 and not 1 <= min(places) <= max(places) <= n:
            raise RefusalError(f"--node counts from 1 to {n:,}, and it is {node}.")
        pairs = limited(time_limit, lambda i: reference.gauss_node(n, i - 1, digits=digits), places)
    if json:
        nodes, weights = ([value.value for value in column] for column in zip(*pairs, strict=True))
        certified = all(value.certified for pair in pairs for value in pair)
        print_json({"n": n, "nodes": nodes, "weights": weights, "certified": certified})
        return
    rows = [
        {"n": n, "k": place, "node": x.value, "weight": weight.value}
        for place, (x, weight) in zip(places, pairs, strict=True)
    ]
    print_rows(rows, csv, json)


def nested_sum(
    k: Degrees,
    l: Annotated[str, typer.Argument(metavar="L", help="The degree of the term.")],
    r: Annotated[str, typer.Argument(metavar="R", help="The derivative's order.")],
    digits: Digits = DIGITS,
    time_limit: TimeLimit = SECONDS,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """The nested sum B(k, l, r) of the r-fold Müller formula."""
    from legdiff_verify import reference

    axes = {"k": integers("K", k), "l": integers("L", l), "r": integers("R", r)}
    print_values(axes, lambda *index: reference.B(*index, digits=digits), time_limit, csv, json)


def constant(
    name: Annotated[str | None, typer.Argument(help="Without a name, list them all.")] = None,
    parameters: Annotated[
        list[str] | None, typer.Argument(help="As in r=2 mu1=6 s=2; r=1:4 gives a table.")
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="List the constants.")] = False,
    digits: Digits = DIGITS,
    time_limit: TimeLimit = SECONDS,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """A constant of the paper, or its sharp counterpart, by name."""
    from legdiff_verify import reference

    if name is None or listing:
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
        if not text or key in axes or key == "digits":
            raise RefusalError(f"Give each parameter once, as in r=2 or mu1=5.6, not {word!r}.")
        axes[key] = points(text)

    def look_up(*values: str) -> reference.Value:
        return reference.constant(name, digits=digits, **dict(zip(axes, values, strict=True)))

    print_values(axes, look_up, time_limit, csv, json)
