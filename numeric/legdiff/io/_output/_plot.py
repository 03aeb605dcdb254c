"""Draw fields on a grid side by side."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from legdiff.internal import Array
from legdiff.io._output._atomic import atomic_write
from legdiff.io._output._matplotlib import plotting

_MOST_CELLS = 600  # Along an axis: about the pixels of a panel.


class Panel(NamedTuple):
    """`values[i, m]` at (x[i], y[m]). A signed field is drawn with white at zero."""

    title: str
    values: Array
    signed: bool = False
    colours: str = "viridis"


def write_plot(path: Path, x: Array, y: Array, names: tuple[str, str], panels: list[Panel]) -> None:
    """Write the panels, two to a row, in the format of the name's suffix. NaN is grey."""
    in_x, in_y = (slice(None, None, -(-len(axis) // _MOST_CELLS)) for axis in (x, y))
    rows, columns = (len(panels) + 1) // 2, min(len(panels), 2)
    # The axes may be in different units, so only a modest ratio is drawn to scale.
    ratio = float(np.ptp(y) / np.ptp(x))
    ratio = ratio if 0.4 <= ratio <= 1.5 else 0.75
    with plotting({"axes.formatter.limits": (-3, 5)}):
        from matplotlib.figure import Figure

        figure = Figure(figsize=(4.8 * columns, (3.2 * ratio + 0.9) * rows), layout="constrained")
        for place, panel in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, place, facecolor="0.75", box_aspect=ratio)
            values = panel.values[in_x, in_y]
            limit, clipped = _limit(values) if panel.signed else (None, False)
            mesh = axes.pcolormesh(
                x[in_x],
                y[in_y],
                values.T,
                shading="nearest",
                cmap="RdBu_r" if panel.signed else panel.colours,
                vmin=limit and -limit,
                vmax=limit,
                rasterized=True,
            )
            figure.colorbar(mesh, extend="both" if clipped else "neither")
            axes.set(title=_short(panel.title), xlabel=_short(names[0]), ylabel=_short(names[1]))
        with atomic_write(path) as stream:
            figure.savefig(stream, format=path.suffix[1:].lower(), dpi=100)


def _limit(values: Array) -> tuple[float, bool]:
    """The end of a signed colour scale, and whether some values are past it.

    A few large values, at an edge or an outlier, must not bleach the rest.
    """
    sizes = np.abs(values[np.isfinite(values)])
    if not sizes.any():
        return 1.0, False
    most, largest = float(np.quantile(sizes, 0.99)), float(sizes.max())
    return (most, True) if 0 < most < largest / 2 else (largest, False)


def _short(text: str) -> str:
    return text if len(text) <= 40 else text[:37] + "..."
