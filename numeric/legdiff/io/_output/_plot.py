"""Draw fields side by side, on a grid or at scattered points."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from legdiff.internal import Array
from legdiff.io._output._atomic import atomic_write
from legdiff.io._output._matplotlib import plotting

_MOST_CELLS = 600  # Along an axis: about the pixels of a panel.
_MOST_MARKS = 5000
_PANEL_AREA = 35_000  # in square points


class Panel(NamedTuple):
    """`values[i, m]` at (x[i], y[m]), or a vector of them. A signed field is white at zero.

    `outliers` are crossed out, and have no say in the colour scale.
    """

    title: str
    values: Array
    signed: bool = False
    colours: str = "viridis"
    outliers: NDArray[np.bool_] | None = None


class Picture(NamedTuple):
    """Panels on the same points, the names of x and y, and sentences to go below them."""

    x: Array
    y: Array
    names: tuple[str, str]
    panels: list[Panel]
    caption: Sequence[str] = ()


def write_plot(path: Path, picture: Picture) -> None:
    """Write the panels, two to a row, in the format of the name's suffix. NaN is grey."""
    x, y, names, panels, caption = picture
    rows, columns = (len(panels) + 1) // 2, min(len(panels), 2)
    # The axes may be in different units, so only a modest ratio is drawn to scale.
    ratio = float(np.ptp(y) / np.ptp(x))
    ratio = ratio if 0.4 <= ratio <= 1.5 else 0.75
    lines = [line for sentence in caption for line in textwrap.wrap(sentence, 68 * columns)]
    size = 4.8 * columns, (3.2 * ratio + 0.9) * rows + 0.15 * len(lines)
    with plotting({"axes.formatter.limits": (-3, 5)}):
        from matplotlib.figure import Figure

        figure = Figure(figsize=size, layout="constrained")
        for place, panel in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, place, facecolor="0.75", box_aspect=ratio)
            _draw(axes, x, y, panel)
            axes.set(title=_short(panel.title), xlabel=_short(names[0]), ylabel=_short(names[1]))
        if lines:
            figure.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize=9)
        with atomic_write(path) as stream:
            figure.savefig(stream, format=path.suffix[1:].lower(), dpi=100)


def _draw(axes: Any, x: Array, y: Array, panel: Panel) -> None:
    values, outliers = panel.values, panel.outliers
    low, high = _colour_range(values if outliers is None else values[~outliers], panel.signed)
    colours = "RdBu_r" if panel.signed else panel.colours
    style = {"cmap": colours, "vmin": low, "vmax": high, "rasterized": True}
    area = float(np.clip(_PANEL_AREA / values.size, 1, 50))
    if values.ndim == 1:
        drawn = axes.scatter(x, y, area, values, linewidths=0, **style)
        axes.margins(0.02)
    else:
        in_x, in_y = (slice(None, None, -(-len(axis) // _MOST_CELLS)) for axis in (x, y))
        drawn = axes.pcolormesh(x[in_x], y[in_y], values[in_x, in_y].T, shading="nearest", **style)
    if outliers is not None:
        at = [index[:: len(index) // _MOST_MARKS + 1] for index in np.nonzero(outliers)]
        cross = {"marker": "X", "edgecolors": "white", "linewidths": 0.5}  # Seen on any colour.
        axes.scatter(x[at[0]], y[at[-1]], max(area, 12), "black", **cross)
    below, above = np.any(values < low), np.any(values > high)
    axes.figure.colorbar(drawn, extend=("neither", "min", "max", "both")[below + 2 * above])


def _colour_range(values: Array, signed: bool) -> tuple[float, float]:
    """A few large values, at an edge or a peak, must not bleach a signed field."""
    known = values[np.isfinite(values)]
    if not known.any():
        return -1.0, 1.0
    if not signed:
        return float(known.min()), float(known.max())
    most, largest = float(np.quantile(np.abs(known), 0.99)), float(np.abs(known).max())
    limit = most if 0 < most < largest / 2 else largest
    return -limit, limit


def _short(text: str) -> str:
    return text if len(text) <= 40 else text[:37] + "..."
