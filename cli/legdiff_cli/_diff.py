"""`legdiff diff`: differentiate a data file."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from legdiff.internal import upward
from legdiff_cli import _arguments
from legdiff_cli._arguments import floats, number, whole
from legdiff_cli._output import JsonFlag, print_json
from legdiff_cli._progress import showing_progress

_READING, _MATRIX, _FIT, _COEFFICIENTS = "Reading", "Matrices", "Fitting", "Coefficients"


def register(app: typer.Typer) -> None:
    app.command()(diff)


def _option(panel: str, metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def diff(
    file: Annotated[
        Path, typer.Argument(help="Text, Excel, NumPy, MATLAB, NetCDF, HDF5, TIFF, ESRI or Surfer.")
    ],
    order: Annotated[str, typer.Option(metavar="A,B", help="A derivatives in x, and B in y.")],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="Write .csv or .npz, and print no CSV.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw data, derivative, residual and uncertainty (.png).")
    ] = None,
    json: JsonFlag = False,
    columns: Annotated[
        str | None, _option(_READING, "X,Y,VALUE", "Names, or positions from 1.")
    ] = None,
    valid: Annotated[
        list[str] | None, _option(_READING, "CONDITION", 'Keep the samples with, say, "CHC > 0".')
    ] = None,
    select: Annotated[
        list[str] | None, _option(_READING, "NAME=VALUE", "One slice along a further dimension.")
    ] = None,
    layout: Annotated[
        str | None, _option(_READING, "NAME", "long (a row a point), scattered or matrix.")
    ] = None,
    missing: Annotated[
        list[str] | None, _option(_READING, "MARK", "A number or word that marks a gap.")
    ] = None,
    average: Annotated[
        bool, _option(_READING, None, "Average rows that repeat a point.", "--average")
    ] = False,
    variable: Annotated[str | None, _option(_READING, "NAME", "The array to take.")] = None,
    frame: Annotated[int | None, _option(_READING, "N", "A stack's frame, from 1.")] = None,
    sheet: Annotated[str | None, _option(_READING, "NAME", "The worksheet to take.")] = None,
    delimiter: Annotated[
        str | None, _option(_READING, "NAME", "comma, semicolon, tab, bar or space.")
    ] = None,
    decimal: Annotated[str | None, _option(_READING, "point|comma", "The decimal mark.")] = None,
    encoding: Annotated[str | None, _option(_READING, "NAME", "Such as cp1251.")] = None,
    skip: Annotated[int | None, _option(_READING, "N", "Ignore the first N lines.")] = None,
    labels: Annotated[
        str | None, _option(_MATRIX, "WHERE", "Coordinates at the top, left, both or none.")
    ] = None,
    transpose: Annotated[
        bool | None, _option(_MATRIX, None, "A row for each x, not for each y.")
    ] = None,
    dx: Annotated[str | None, _option(_MATRIX, "STEP", "The step in x; 1 if not given.")] = None,
    dy: Annotated[str | None, _option(_MATRIX, "STEP", "The step in y; may be negative.")] = None,
    origin: Annotated[str | None, _option(_MATRIX, "X,Y", "The first sample's place.")] = None,
    noise: Annotated[
        str | None, _option(_FIT, "SIGMA", "The samples' standard deviation, if known.")
    ] = None,
    outliers: Annotated[
        str | None, _option(_FIT, "remove|keep", "Set outliers aside (the default), or fit them.")
    ] = None,
    method: Annotated[
        str | None, _option(_FIT, "auto|cross", "The fitted prior, or the paper's cross.")
    ] = None,
    n: Annotated[str | None, _option(_FIT, "N", "The cross's size.", "--n")] = None,
    gamma: Annotated[str | None, _option(_FIT, "NUMBER", "The cross's shape, from 1.")] = None,
    coefficients: Annotated[
        bool, _option(_COEFFICIENTS, None, "FILE holds coefficients.", "--coefficients")
    ] = False,
    delta: Annotated[
        str | None, _option(_COEFFICIENTS, "NUMBER", "The l_p norm of their errors.")
    ] = None,
    mu: Annotated[str | None, _option(_COEFFICIENTS, "MU1,MU2", "The smoothness.")] = None,
    s: Annotated[str | None, _option(_COEFFICIENTS, "NUMBER", "As in plan.", "--s")] = None,
    p: Annotated[str | None, _option(_COEFFICIENTS, "NUMBER", "As in plan.", "--p")] = None,
    metric: Annotated[str | None, _option(_COEFFICIENTS, "C|L2", "As in plan.")] = None,
    norm: Annotated[str | None, _option(_COEFFICIENTS, "NUMBER", "As in plan.")] = None,
    domain: Annotated[
        str | None, _option(_COEFFICIENTS, "X0,X1,Y0,Y1", "The rectangle; -1,1,-1,1 if not given.")
    ] = None,
    points: Annotated[
        int | None, _option(_COEFFICIENTS, "N", "Output points a side; 101 if not given.")
    ] = None,
) -> None:
    """Differentiate the noisy field in a file, with error bars."""
    from legdiff.io import diff as diff_file
    from legdiff.io.internal import csv_chunks

    exact = {"gamma": gamma, "delta": delta, "s": s, "p": p, "norm": norm}
    rounded = {"dx": dx, "dy": dy, "noise": noise}
    options: dict[str, Any] = {"method": method, "outliers": outliers}
    options |= {key: number(text, f"--{key}") for key, text in exact.items() if text is not None}
    options |= {
        key: floats(text, f"--{key}", 1)[0] for key, text in rounded.items() if text is not None
    }
    if mu is not None:
        options["mu"] = _arguments.smoothness(mu)
    if domain is not None:
        ends = floats(domain, "--domain", 4)
        options["domain"] = ends[:2], ends[2:]
    with showing_progress() as progress:
        result = diff_file(
            file,
            order=_arguments.order(order),
            output=output,
            plot=plot,
            n=None if n is None else whole(n, "--n"),
            coefficients=coefficients,
            metric=metric,
            points=points,
            columns=columns,
            valid=valid,
            select=select,
            layout=layout,
            labels=labels,
            transpose=transpose,
            origin=None if origin is None else floats(origin, "--origin", 2),
            missing=missing,
            average=average,
            variable=variable,
            frame=frame,
            sheet=sheet,
            delimiter=delimiter,
            decimal=decimal,
            encoding=encoding,
            skip=skip,
            progress=progress,
            **options,
        )
    print(_describe(result.summary), file=sys.stderr)
    if json:
        print_json(result.summary)
    elif output is None:
        sys.stdout.writelines(csv_chunks(result.x, result.y, result.values, result.std))


def _describe(summary: dict[str, Any]) -> str:
    """The summary as labelled lines."""
    lines = [("read", f"{summary['file']}: {summary['format']}, {summary['layout']}")]
    if "samples" in summary:
        for key in "xy":
            axis = summary[key]
            name = "" if axis["name"] == key else f"{axis['name']}: "
            span = f"from {axis['first']:.10g} to {axis['last']:.10g}"
            count = "" if summary["scattered"] else f"{axis['count']:,} points "
            lines.append((key, f"{name}{count}{span}"))
        name = "" if summary["value"] == "value" else f"{summary['value']}: "
        lines += [
            ("value", f"{name}{summary['samples']:,} samples, {summary['missing']:,} missing"),
            ("noise", f"{summary['noise']:.3g}"),
            ("degrees", "{} in x, {} in y".format(*summary["degrees"])),
        ]
        if summary["n"] is not None:
            lines.append(("cross", f"n = {summary['n']}"))
    else:
        lines += [
            ("indices", "k up to {}, j up to {}".format(*(side - 1 for side in summary["shape"]))),
            ("cross", "n = {n}, gamma = {gamma:g}, {count:,} coefficients".format(**summary)),
        ]
        if summary["bound"] is not None:
            lines.append(("bound", f"{upward(summary['bound'])} in {summary['metric']}"))
    lines += [("note", note) for note in summary["notes"]]
    lines += [("warning", warning) for warning in summary["warnings"]]
    return "\n".join(f"{label:8} {text}" for label, text in lines)
