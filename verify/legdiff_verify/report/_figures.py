"""Draw a figure's panels, one small image each, so that a narrow screen can stack them."""

from __future__ import annotations

import io
import math
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from legdiff.internal import Array
from legdiff.io.internal import plotting
from legdiff_verify.claims import Figure, Plot
from legdiff_verify.claims.internal import Field

if TYPE_CHECKING:  # Matplotlib is loaded by `plotting`.
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure as Canvas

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


def draw(figure: Figure) -> list[Image]:
    """Curves become SVG and fields PNG. The same figure always gives the same bytes."""
    fields = [panel.values for panel in figure.panels if isinstance(panel, Field)]
    with plotting(_STYLE):
        return [
            _plot(panel) if isinstance(panel, Plot) else _field(panel, _largest(fields[0]))
            for panel in figure.panels
        ]


def _canvas(width: float, height: float, *boxes: tuple[float, ...]) -> tuple[Canvas, list[Axes]]:
    """Each box is left, bottom, width and height in inches. Automatic layout doubles the time."""
    from matplotlib.figure import Figure as Canvas

    canvas = Canvas(figsize=(width, height))
    shares = ((x / width, y / height, w / width, h / height) for x, y, w, h in boxes)
    return canvas, [canvas.add_axes(share) for share in shares]


def _plot(plot: Plot) -> Image:
    labels = [curve.label for curve in plot.curves if curve.label]
    columns = min(max(54 // (max(map(len, labels), default=0) + 6), 1), 2 + len(labels) % 2)
    below = 0.6 + 0.17 * math.ceil(len(labels) / columns)
    title = textwrap.wrap(plot.title, 48)
    canvas, (axes,) = _canvas(4.4, below + 2.55 + 0.17 * len(title), (0.8, below, 3.45, 2.4))
    _draw_curves(axes, plot)
    axes.set(title="\n".join(title), xlabel=plot.x_label, ylabel=plot.y_label)
    if labels:
        canvas.legend(loc="lower center", ncols=columns, frameon=False, fontsize=8)
    stream = io.BytesIO()
    canvas.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return Image(plot.title, "svg", stream.getvalue())


def _draw_curves(axes: Axes, plot: Plot) -> None:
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
    axes.grid()
    axes.set_axisbelow(True)


def _label_logarithms(axis: Axis, low: float, high: float) -> None:
    """Plain labels and no minor ticks: the defaults take most of the time to draw a plot."""
    from matplotlib import ticker

    steps = (1.0,) if high > 100 * low else (1.0, 2.0, 5.0)
    axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=7))
    axis.set_minor_locator(ticker.NullLocator())
    plain = low >= 1e-3 and high <= 1e5
    axis.set_major_formatter(lambda value, _: f"{value:g}" if plain else _scientific(value))


def _scientific(value: float) -> str:
    mantissa, exponent = f"{value:.2e}".split("e")
    power = "10" + str(int(exponent)).translate(_RAISED)
    return power if float(mantissa) == 1 else f"{float(mantissa):g}×{power}"


def _largest(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0)) or 1.0


def _field(field: Field, limit: float) -> Image:
    canvas, (axes, bar) = _canvas(3.3, 2.75, (0.5, 0.45, 2, 2), (2.6, 0.45, 0.1, 2))
    unit = 10.0 ** math.floor(math.log10(limit))
    picture = axes.imshow(
        field.values.T / unit,
        origin="lower",
        extent=(-1, 1, -1, 1),
        cmap="RdBu_r",
        vmin=-limit / unit,
        vmax=limit / unit,
        interpolation="nearest",
    )
    axes.set(title=field.title, xlabel="x", ylabel="y", xticks=(-1, 0, 1), yticks=(-1, 0, 1))
    axes.spines[:].set_visible(True)
    canvas.colorbar(picture, bar, extend="both", label=f"× {_scientific(unit)}" * (unit != 1))
    stream = io.BytesIO()
    canvas.savefig(stream, format="png", dpi=150, metadata={"Software": None})
    return Image(field.title, "png", stream.getvalue())
