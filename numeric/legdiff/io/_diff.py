"""Differentiate a data file."""

import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np

import legdiff
from legdiff import InputError
from legdiff.internal import SQUARE, Array, Domain, Order, Real, checks
from legdiff.io._diff_coefficients import check_class, planned, truncated
from legdiff.io._grid._coefficients import read_coefficients
from legdiff.io._grid._samples import read_samples
from legdiff.io._output._plot import Panel, write_plot
from legdiff.io._output._write import PICTURE_SUFFIXES, TABLE_SUFFIXES, check_target, write_result
from legdiff.io._reading import Options, Reading

MAX_POINTS = 5000


@dataclass(frozen=True)
class FileDerivative:
    """The derivative of a file's field: `values[i, m]` is at (x[i], y[m])."""

    x: Array
    y: Array
    values: Array
    std: Array | None
    """The standard deviation of each value; None for a file of coefficients."""
    data: Array | None
    """The samples as they were read, NaN where missing; None for a file of coefficients."""
    summary: dict[str, Any]
    """What `legdiff diff --json` prints."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was assumed about the file, and why the result may mislead."""
        return tuple(self.summary["warnings"])


def diff(
    path: str | PathLike[str],
    *,
    order: Order,
    output: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    noise: float | None = None,
    method: Literal["auto", "cross"] | None = None,
    n: int | None = None,
    gamma: Real | None = None,
    coefficients: bool = False,
    delta: Real | None = None,
    mu: Real | tuple[Real, Real] | None = None,
    s: Real | None = None,
    p: Real | None = None,
    metric: str | None = None,
    norm: Real | None = None,
    domain: Domain | None = None,
    points: int | None = None,
    **reading_options: Any,
) -> FileDerivative:
    """Read a file of samples, or of Fourier-Legendre coefficients, and differentiate it.

    Each keyword is the option of `legdiff diff` with that name. `reading_options` are `columns`,
    `layout`, `labels`, `transpose`, `dx`, `dy`, `origin`, `missing`, `average`, `variable`,
    `select`, `frame`, `valid`, `sheet`, `delimiter`, `decimal`, `encoding` and `skip`. A file that
    could be read in two ways raises `InputError`, which names the options that settle it. Nothing
    is written unless `output` or `plot` is given, and both are checked before the file is read.
    """
    reading = Reading(Path(path), Options.of(**reading_options))
    order = checks.order(order)
    table, picture = (None if name is None else Path(name) for name in (output, plot))
    if table is not None:
        check_target(table, TABLE_SUFFIXES, {"input": reading.path})
    if picture is not None:
        check_target(picture, PICTURE_SUFFIXES, {"input": reading.path, "output": table})

    cross = _given(n=n, gamma=gamma)
    fitting = _given(noise=noise, method=method)
    planning = _given(delta=delta, mu=mu, s=s, p=p, metric=metric, norm=norm)
    if coefficients:
        _refuse(fitting, "is for samples. With --coefficients, give --n, or --delta and --mu")
        rectangle = checks.domain(SQUARE if domain is None else domain)
        count = checks.integer(
            101 if points is None else points, "points", least=2, most=MAX_POINTS
        )
        result, panels = _of_coefficients(reading, order, cross, planning, rectangle, count)
    else:
        _refuse(planning | _given(domain=domain, points=points), "goes with --coefficients")
        if method != "cross":
            _refuse(cross, "goes with --method cross, or with --coefficients")
        result, panels = _of_samples(reading, order, fitting | cross, draw=picture is not None)

    if table is not None:
        write_result(table, result.x, result.y, result.values, result.std, order)
    if picture is not None:
        names = result.summary["x"]["name"], result.summary["y"]["name"]
        write_plot(picture, result.x, result.y, names, panels)
    return result


def _of_samples(
    reading: Reading, order: Order, fitting: dict[str, Any], *, draw: bool
) -> tuple[FileDerivative, list[Panel]]:
    grid = read_samples(reading)
    x, y, samples = grid.x, grid.y, grid.values.astype(reading.precision, copy=False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", legdiff.FitWarning)  # They are in the result as well.
        fit = legdiff.differentiate(samples, x, y, order, **fitting)
    missing = np.isnan(grid.values)
    summary = _summary(reading, grid.layout, order, (grid.x, grid.y), grid.names) | {
        "value": grid.names[2],
        "samples": int(np.count_nonzero(~missing)),
        "missing": int(np.count_nonzero(missing)),
        "method": fitting.get("method", "auto"),
        "n": fit.n,
        "noise": float(fit.noise),
        "degrees": [int(degree) for degree in fit.degrees],
        "notes": reading.notes,
        "warnings": [*reading.warnings, *fit.warnings],
    }
    result = FileDerivative(grid.x, grid.y, fit.values, fit.std, grid.values, summary)
    if not draw:
        return result, []
    return result, [
        Panel("Data" if grid.names[2] == "value" else f"Data: {grid.names[2]}", grid.values),
        Panel(f"Derivative of order {order}", np.where(missing, np.nan, fit.values), signed=True),
        Panel("Residual: data minus fit", grid.values - fit.series.grid(x, y), signed=True),
        Panel(
            "Uncertainty (one std)",
            np.where(missing, np.nan, fit.std),
            colours="magma",
        ),
    ]


def _of_coefficients(
    reading: Reading,
    order: Order,
    given: dict[str, Any],
    planning: dict[str, Any],
    domain: Domain,
    points: int,
) -> tuple[FileDerivative, list[Panel]]:
    if not ({"delta", "mu"} <= planning.keys() if planning else "n" in given):
        raise InputError(
            "--coefficients needs a cross. Give --n (and --gamma), or give both --delta and --mu "
            "to have it chosen and the error bounded."
        )
    table = read_coefficients(reading)
    plan = planned(table, reading, order, domain, **planning, **given) if planning else None
    if plan is not None:
        check_class(table, reading, planning)
        given = {"n": plan.n, "gamma": given.get("gamma", plan.gamma)}
    cross = legdiff.HyperbolicCross(order=order, **given)
    x, y = (np.linspace(*interval, points) for interval in domain)
    values = truncated(table, reading, cross, domain).grid(x, y)
    summary = _summary(reading, table.layout, order, (x, y), ("x", "y")) | {
        "shape": list(table.shape),
        "n": cross.n,
        "gamma": float(cross.gamma),
        "count": len(cross),
        "bound": plan and plan.bound,
        "metric": plan and plan.metric,
        "notes": reading.notes,
        "warnings": reading.warnings,
    }
    panel = Panel(f"Derivative of order {order}, n = {cross.n}", values, signed=True)
    return FileDerivative(x, y, values, None, None, summary), [panel]


def _summary(
    reading: Reading, layout: str, order: Order, axes: tuple[Array, Array], names: tuple[str, ...]
) -> dict[str, Any]:
    summary = {"file": str(reading.path), "format": reading.format, "layout": layout}
    return {**summary, "order": list(order)} | {
        key: {"name": name, "count": len(axis), "first": float(axis[0]), "last": float(axis[-1])}
        for key, name, axis in zip("xy", names, axes, strict=False)
    }


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _refuse(options: dict[str, Any], reason: str) -> None:
    for name in options:
        raise InputError(f"--{name} {reason}.")
