"""Differentiate a data file."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

import legdiff
from legdiff import InputError
from legdiff.internal import SQUARE, Array, Domain, Order, Real, checks
from legdiff.io._diff_coefficients import check_class, planned, truncated
from legdiff.io._grid._coefficients import read_coefficients
from legdiff.io._grid._samples import read_samples
from legdiff.io._output._fit import illustrate, summarise
from legdiff.io._output._plot import Panel, Picture, write_plot
from legdiff.io._output._write import PICTURE_SUFFIXES, TABLE_SUFFIXES, check_target, write_result
from legdiff.io._reading import Options, Reading

_MAX_SIDE = 5000


@dataclass(frozen=True)
class FileDerivative:
    """The derivative of a file's field: `values[i, m]` is at (x[i], y[m]).

    For scattered samples every array is a vector, with an entry for each point.
    """

    x: Array
    y: Array
    values: Array
    std: Array | None
    """The standard deviation of each value; None for a file of coefficients."""
    data: Array | None
    """The samples as they were read, NaN where missing; None for a file of coefficients."""
    summary: dict[str, Any]
    """What `legdiff diff --json` prints."""
    outliers: NDArray[np.bool_] | None = None
    """The samples that the fit set aside; None for a file of coefficients."""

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
    outliers: Literal["remove", "keep"] | None = None,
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
    progress: Callable[[float, str], None] | None = None,
    **reading_options: Any,
) -> FileDerivative:
    """Read a file of samples, or of Fourier-Legendre coefficients, and differentiate it.

    Each keyword is the option of `legdiff diff` with that name. `reading_options` are `columns`,
    `layout`, `labels`, `transpose`, `dx`, `dy`, `origin`, `missing`, `average`, `variable`,
    `select`, `frame`, `valid`, `sheet`, `delimiter`, `decimal`, `encoding` and `skip`. A file that
    could be read in two ways raises `InputError`, which names the options that settle it. Nothing
    is written unless `output` or `plot` is given, and both are checked before the file is read.
    `progress` is called with the fraction of the fit that is done, and a phrase for its stage.
    """
    reading = Reading(Path(path), Options.of(**reading_options))
    order = checks.order(order)
    table, picture = (None if name is None else Path(name) for name in (output, plot))
    if table is not None:
        check_target(table, TABLE_SUFFIXES, {"input": reading.path})
    if picture is not None:
        check_target(picture, PICTURE_SUFFIXES, {"input": reading.path, "output": table})

    cross = _given(n=n, gamma=gamma)
    fitting = _given(noise=noise, method=method, outliers=outliers)
    planning = _given(delta=delta, mu=mu, s=s, p=p, metric=metric, norm=norm)
    if coefficients:
        _refuse(fitting, "is for samples. With --coefficients, give --n, or --delta and --mu")
        rectangle = checks.domain(SQUARE if domain is None else domain)
        count = checks.integer(101 if points is None else points, "points", least=2, most=_MAX_SIDE)
        result, drawing = _of_coefficients(reading, order, cross, planning, rectangle, count)
    else:
        _refuse(planning | _given(domain=domain, points=points), "goes with --coefficients")
        if method != "cross":
            _refuse(cross, "goes with --method cross, or with --coefficients")
        if progress is not None:
            progress(0.0, "reading")
        fitting |= cross | _given(progress=progress)
        result, drawing = _of_samples(reading, order, fitting, draw=picture is not None)

    if table is not None:
        write_result(table, result.x, result.y, result.values, result.std, order, result.outliers)
    if picture is not None and drawing is not None:
        write_plot(picture, drawing)
    return result


def _of_samples(
    reading: Reading, order: Order, fitting: dict[str, Any], *, draw: bool
) -> tuple[FileDerivative, Picture | None]:
    field = read_samples(reading)
    x, y, samples = field.x, field.y, field.values.astype(reading.precision, copy=False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", legdiff.FitWarning)  # They are in the result as well.
        fit = legdiff.differentiate(samples, x, y, order, **fitting)
    axes = (np.sort(x), np.sort(y)) if field.scattered else (x, y)
    summary = _summary(reading, field.layout, order, axes, field.names) | summarise(field, fit)
    summary |= {
        "method": fitting.get("method", "auto"),
        "notes": [*reading.notes, *fit.notes],
        "warnings": [*reading.warnings, *fit.warnings],
    }
    result = FileDerivative(x, y, fit.values, fit.std, field.values, summary, fit.outliers)
    return result, illustrate(field, fit) if draw else None


def _of_coefficients(
    reading: Reading,
    order: Order,
    given: dict[str, Any],
    planning: dict[str, Any],
    domain: Domain,
    points: int,
) -> tuple[FileDerivative, Picture | None]:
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
    return FileDerivative(x, y, values, None, None, summary), Picture(x, y, ("x", "y"), [panel])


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
