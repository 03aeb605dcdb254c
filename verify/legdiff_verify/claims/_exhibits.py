"""Tables and figures as plain data. A claim supplies them, and the report draws them."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from legdiff.internal import Array


@dataclass(frozen=True)
class Table:
    """Cells are plain text, already rounded to the digits that can be trusted."""

    caption: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Curve:
    """One data series. A `guide` is a claimed slope, drawn dashed in the last curve's colour."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    style: Literal["line", "points", "guide"] = "line"

    def __post_init__(self) -> None:
        if len(self.x) != len(self.y):
            raise ValueError(f"A curve has {len(self.x)} values of x and {len(self.y)} of y.")


@dataclass(frozen=True)
class Plot:
    """A panel of curves."""

    title: str
    x_label: str
    y_label: str
    curves: tuple[Curve, ...]
    log_x: bool = True
    log_y: bool = True


@dataclass(frozen=True)
class Field:
    """A panel showing `values[i, m]` on a uniform grid over [-1, 1]^2."""

    title: str
    values: Array


@dataclass(frozen=True)
class Figure:
    """Panels under one caption. `name` is unique, and is the stem of the images' files.

    Fields share the colour scale of the first, so that they can be compared.
    """

    name: str
    caption: str
    panels: tuple[Plot | Field, ...]


Exhibit: TypeAlias = Table | Figure
