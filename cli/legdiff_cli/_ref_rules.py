"""`legdiff ref gauss`, `lobatto`, `radau` and `matrix`."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from legdiff_cli._output import JsonFlag, print_json
from legdiff_cli._ref_output import SEVERAL, CsvFlag, Digits, Interval, Output, Round, Source
from legdiff_cli._ref_source import Array
from legdiff_cli._ref_tables import integers, limited, print_rows
from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS

if TYPE_CHECKING:
    from legdiff_verify.reference import Value

Size = Annotated[int, typer.Argument(metavar="N", help="The number of nodes.")]
Nodes = Annotated[
    str | None, typer.Option(metavar="I", help=f"Only these, counted from 1. {SEVERAL}")
]
End = Annotated[str, typer.Option(metavar="left|right", help="The end that a Radau rule holds.")]
TimeLimit = Annotated[
    float, typer.Option(help="Give up after this many seconds.", show_default=False)
]
_NAMES = {"gauss": "Gauss-Legendre", "lobatto": "Gauss-Lobatto", "radau": "Gauss-Radau"}


def symmetric_rule(
    context: typer.Context,
    n: Size,
    node: Nodes = None,
    interval: Interval = None,
    digits: Digits = DIGITS,
    round: Round = None,
    time_limit: TimeLimit = math.inf,
    source: Source = None,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    output = Output(digits, round, source, csv, json, interval)
    _print_rule(str(context.command.name), n, node, time_limit, output)


def radau(
    n: Size,
    end: End = "left",
    node: Nodes = None,
    interval: Interval = None,
    digits: Digits = DIGITS,
    round: Round = None,
    time_limit: TimeLimit = math.inf,
    source: Source = None,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """The Gauss-Radau rule, which has one end as a node."""
    output = Output(digits, round, source, csv, json, interval)
    _print_rule("radau", n, node, time_limit, output, end=end)


def matrix(
    n: Size,
    nodes: Annotated[
        str, typer.Option(metavar="gauss|lobatto|radau", help="The rule whose nodes are used.")
    ] = "gauss",
    order: Annotated[int, typer.Option(metavar="R", help="The derivative's order.")] = 1,
    end: End = "left",
    interval: Interval = None,
    digits: Digits = DIGITS,
    round: Round = None,
    time_limit: TimeLimit = math.inf,
    source: Source = None,
    csv: CsvFlag = False,
    json: JsonFlag = False,
) -> None:
    """The differentiation matrix: it takes values at the nodes to derivatives there."""
    from legdiff_verify import reference
    from legdiff_verify.reference import internal

    output = Output(digits, round, source, csv, json, interval)
    with internal.time_limit(time_limit):
        found = reference.matrix(n, nodes=nodes, order=order, end=end, **output.keywords)
    xs, rows = _texts(found.nodes), [_texts(row) for row in found.matrix]
    if json:
        _print_json(n, output, order=order, nodes=xs, matrix=rows)
    elif source:
        title = _title(nodes, n, end, output)
        output.print_source(
            f"Differentiation matrix of order {order} on the nodes of the {title}",
            Array(f"{nodes}_{n}_nodes", xs),
            Array(f"{nodes}_{n}_matrix", [entry for row in rows for entry in row], square=True),
        )
    else:
        keys = ["node", *(f"D_{j + 1}" for j in range(n))]
        lines = ([x, *row] for x, row in zip(xs, rows, strict=True))
        print_rows([dict(zip(keys, line, strict=True)) for line in lines], csv, json)


def _print_rule(
    family: str, n: int, node: str | None, seconds: float, output: Output, **end: str
) -> None:
    from legdiff_verify import reference
    from legdiff_verify.reference.internal import time_limit

    keywords = output.keywords | end
    if node is None:
        with time_limit(seconds):
            nodes, weights = map(_texts, getattr(reference, family)(n, **keywords))
        places = list(range(1, n + 1))
    else:
        places, look_up = integers("--node", node).values, getattr(reference, f"{family}_node")
        if n > 0 and not 1 <= min(places) <= max(places) <= n:
            raise RefusalError(f"--node counts from 1 to {n:,}, and it is {node}.")
        pairs = limited(seconds, lambda place: look_up(n, place - 1, **keywords), places)
        nodes, weights = map(_texts, zip(*pairs, strict=True))
    if output.json:
        _print_json(n, output, nodes=nodes, weights=weights)
    elif output.source:
        comments = [] if node is None else [f"k={place}" for place in places]
        output.print_source(
            _title(family, n, end.get("end", "left"), output),
            Array(f"{family}_{n}_nodes", nodes, comments),
            Array(f"{family}_{n}_weights", weights, comments),
        )
    else:
        rows = zip(places, nodes, weights, strict=True)
        output.print_rows([{"n": n, "k": k, "node": x, "weight": w} for k, x, w in rows])


def _texts(values: Iterable["Value"]) -> list[str]:
    return [value.value for value in values]


def _print_json(n: int, output: Output, **parts: Any) -> None:
    """Rules and matrices come from enclosures or not at all, so they are always certified."""
    interval = {} if output.interval is None else {"interval": output.ends}
    print_json({"n": n, **interval, **parts, "certified": True})


def _title(family: str, n: int, end: str, output: Output) -> str:
    return f"{n}-point {'right ' * (end == 'right')}{_NAMES[family]} rule on {output.span}"
