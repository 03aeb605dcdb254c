"""Draw a figure's panels, one small image each, so that a narrow screen can stack them."""

import io
import math
import textwrap
from dataclasses import dataclass

import matplotlib.figure
import matplotlib.style
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from legdiff_verify.claims._exhibits import Field, Plot

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
_STYLE = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.titlesize": 9.5,
    "axes.edgecolor": "#666666",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e6e6e6",
    "text.parse_math": False,  # labels are plain text
    "svg.fonttype": "none",
    "svg.hashsalt": "legdiff",  # or the ids in a file are random
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Image:
    """A drawn panel. `suffix` is "svg" or "png"."""

    title: str
    suffix: str
    content: bytes


def draw(panel: Plot | Field) -> Image:
    """Curves become SVG and fields PNG. The same panel always gives the same bytes."""
    stream = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]):
        figure = matplotlib.figure.Figure(layout="constrained")
        axes = figure.add_subplot()
        if isinstance(panel, Plot):
            figure.set_size_inches(4.4, 3.2 + 0.17 * _draw_curves(axes, panel))
            figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
            return Image(panel.title, "svg", stream.getvalue())
        figure.set_size_inches(3.1, 2.6)
        _draw_field(axes, panel)
        figure.savefig(stream, format="png", dpi=130, metadata={"Software": None})
        return Image(panel.title, "png", stream.getvalue())


def _draw_curves(axes: Axes, plot: Plot) -> int:
    """Draw, and return the number of rows in the legend, which goes below to hide nothing."""
    solid = 0
    for curve in plot.curves:
        solid += curve.style != "guide"
        colour = _COLOURS[max(solid - 1, 0) % len(_COLOURS)]
        line = {"line": ".-" if len(curve.x) <= 40 else "-", "points": ".", "guide": "--"}
        axes.plot(
            curve.x,
            curve.y,
            line[curve.style],
            color=colour,
            label=curve.label,
            linewidth=0.9 if curve.style == "guide" else 1.4,
            markersize=5 if len(curve.x) <= 200 else 3,
        )
    if plot.log_x:
        axes.set_xscale("log", nonpositive="mask")
        _label_logarithms(axes.xaxis, *axes.get_xlim())
    if plot.log_y:
        axes.set_yscale("log", nonpositive="mask")
        _label_logarithms(axes.yaxis, *axes.get_ylim())
    axes.set(title=textwrap.fill(plot.title, 50), xlabel=plot.x_label, ylabel=plot.y_label)
    axes.grid()
    axes.set_axisbelow(True)
    labels = [curve.label for curve in plot.curves if curve.label]
    if not labels:
        return 0
    columns = min(max(54 // (max(map(len, labels)) + 6), 1), 3)
    axes.figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=8)
    return math.ceil(len(labels) / columns)


def _label_logarithms(axis: Axis, low: float, high: float) -> None:
    """Plain labels and no minor ticks: the defaults take most of the time to draw a plot."""
    steps = (1.0,) if high > 100 * low else (1.0, 2.0, 5.0)
    axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=7))
    axis.set_minor_locator(ticker.NullLocator())
    plain = low >= 1e-3 and high <= 1e5
    axis.set_major_formatter(lambda value, _: f"{value:g}" if plain else _scientific(value))


def _scientific(value: float) -> str:
    mantissa, exponent = f"{value:.2e}".split("e")
    power = "10" + str(int(exponent)).translate(_RAISED)
    return power if float(mantissa) == 1 else f"{float(mantissa):g}×{power}"


def _draw_field(axes: Axes, field: Field) -> None:
    largest = float(np.abs(field.values[np.isfinite(field.values)]).max(initial=0)) or 1.0
    exponent = math.floor(math.log10(largest))
    limit = largest / 10.0**exponent
    picture = axes.imshow(
        field.values.T / 10.0**exponent,
        origin="lower",
        extent=(-1, 1, -1, 1),
        cmap="RdBu_r",
        vmin=-limit,
        vmax=limit,
        interpolation="nearest",
    )
    axes.set(title=field.title, xlabel="x", ylabel="y", xticks=(-1, 0, 1), yticks=(-1, 0, 1))
    axes.spines[:].set_visible(True)
    label = f"× {_scientific(10.0**exponent)}" if exponent else ""
    axes.figure.colorbar(picture, ax=axes, label=label)
