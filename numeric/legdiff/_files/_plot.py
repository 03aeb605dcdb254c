"""Draw fields on a grid side by side."""

import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from legdiff._atomic import atomic_write
from legdiff._types import Array

_MOST_CELLS = 600  # Along an axis: about the pixels of a panel.


class Panel(NamedTuple):
    """`values[i, m]` at (x[i], y[m]). A signed field is drawn with white at zero."""

    title: str
    values: Array
    signed: bool = False
    colours: str = "viridis"


def write_plot(path: Path, x: Array, y: Array, names: tuple[str, str], panels: list[Panel]) -> None:
    """Write the panels, two to a row, in the format of the name's suffix. NaN is grey.

    The colours of a signed field span 99% of its values, so that a few large ones at an edge
    do not bleach the rest; arrows on the colour bar show that there are more.
    """
    import matplotlib
    from matplotlib.figure import Figure

    in_x, in_y = (slice(None, None, -(-len(axis) // _MOST_CELLS)) for axis in (x, y))
    rows = (len(panels) + 1) // 2
    figure = Figure(figsize=(4.6 * min(len(panels), 2), 3.5 * rows), layout="constrained")
    # Names come from the user's file: a dollar sign in one is no formula.
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}):
        for place, panel in enumerate(panels, 1):
            axes = figure.add_subplot(rows, min(len(panels), 2), place, facecolor="0.75")
            values = panel.values[in_x, in_y]
            sizes = np.abs(values[np.isfinite(values)])
            limit = None
            if panel.signed and sizes.size:
                limit = float(np.quantile(sizes, 0.99) or sizes.max() or 1)
            mesh = axes.pcolormesh(
                x[in_x],
                y[in_y],
                values.T,
                shading="nearest",
                cmap="RdBu_r" if panel.signed else panel.colours,
                vmin=None if limit is None else -limit,
                vmax=limit,
                rasterized=True,
            )
            clipped = limit is not None and sizes.max() > limit
            figure.colorbar(mesh, extend="both" if clipped else "neither")
            axes.set(title=_short(panel.title), xlabel=_short(names[0]), ylabel=_short(names[1]))
        with atomic_write(path) as stream, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # A name in a script that the font lacks.
            figure.savefig(stream, format=path.suffix[1:].lower(), dpi=100)


def _short(text: str) -> str:
    return text if len(text) <= 40 else text[:37] + "..."
