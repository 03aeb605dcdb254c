"""How loose a proved bound is, as a table and as a figure."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import sympy as sp

from legdiff.internal import Array
from legdiff_verify.claims._exhibits import Curve, Exhibit, Figure, Plot, Table
from legdiff_verify.claims._rates._quantities import LAST_ITERATED, QUANTITIES
from legdiff_verify.claims._theorems._margins import Margin
from legdiff_verify.claims.paper import notation
from legdiff_verify.claims.paper.notation import gamma, p, s

_NAMES = {
    notation.truncation_error: "truncation",
    notation.noise_error: "noise",
    notation.method_error: "the method's error",
    notation.radius: "the radius",
    notation.card: "the cross's size",
}
_CAPTION = (
    "How loose the constants are: the factor between each bound and the computed value, for "
    f"n ≤ {LAST_ITERATED // 4}. Where that value is only enclosed (errors in L2, and the radius), "
    "so is the factor."
)


def exhibits(margins: Sequence[Margin], figure: str | None) -> list[Exhibit]:
    rows = []
    for number, margin in enumerate(margins, start=1):
        (*calls,) = margin.inequality.atoms(*QUANTITIES)
        for order in dict.fromkeys(point.problem.order for point in margin.points) if calls else ():
            near = [x.problem.order == order and x.cross.n <= LAST_ITERATED for x in margin.points]
            side = "above" if margin.inequality.lts == calls[0] else "below"
            name = f"{number}. " * (len(margins) > 1) + f"{_NAMES[calls[0].func]}, from {side}"
            if not any(near):
                continue
            ends = margin.least[near], margin.most[near]
            figures = map(_enclosure, *(np.quantile(end, (0, 0.5, 1)) for end in ends))
            rows.append((name, str(order), *figures))
    table = Table(_CAPTION, ("bound", "order", "least", "median", "largest"), tuple(rows))
    return [table, *([_figure(figure, margins[0])] if figure else [])]


def _enclosure(low: float, high: float) -> str:
    texts = (
        f"{float(f'{value:.2g}'):,g}" if value < 1e6 else f"{value:.1e}" for value in (low, high)
    )
    return " to ".join(dict.fromkeys(texts))


def _figure(name: str, margin: Margin) -> Figure:
    """A panel for the first and the last class of the grid, with a curve for each order."""
    classes: dict[tuple[int | Fraction | str, ...], dict[tuple[int, int], list[int]]] = {}
    for place, point in enumerate(margin.points):
        exact, order = point.exact, point.problem.order
        excess = (mu - 2 * r for mu, r in zip(point.problem.mu, order, strict=True))
        if point.cross.n <= LAST_ITERATED:
            key = (*excess, exact[s], exact[p], exact[gamma])
            classes.setdefault(key, {}).setdefault(order, []).append(place)
    panels = []
    for key in dict.fromkeys([*classes][:1] + [*classes][-1:]):
        curves = []
        for order, places in classes[key].items():
            sizes = tuple(float(margin.points[place].cross.n) for place in places)
            scale = margin.values[notation.delta][places] if _is_noise(margin.inequality) else 1
            worst, bound = (
                _drawn(side[1][places] / scale) for side in (margin.lesser, margin.greater)
            )
            curves += [
                Curve(f"order {order}", sizes, worst, "points"),
                Curve("", sizes, bound, "guide"),
            ]
        title = "μ = 2 order + ({}, {}), s = {}, p = {}, γ = {}".format(*key).replace("inf", "∞")
        label = "worst error" + " / δ" * _is_noise(margin.inequality)
        panels.append(Plot(title, "n", label, tuple(curves)))
    caption = "The worst case (in L2, its upper end). Dashed: the proved bound."
    return Figure(name, caption, tuple(panels))


def _is_noise(inequality: sp.Basic) -> bool:
    return bool(inequality.has(notation.noise_error))


def _drawn(values: Array) -> tuple[float, ...]:
    return tuple(float(f"{value:.4g}") for value in values)
