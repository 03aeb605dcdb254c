"""What the readers are asked, what they tell the user, and the grid that they return."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from legdiff import InputError
from legdiff.internal import MAX_SAMPLES, Array

MAX_CELLS = 4 * MAX_SAMPLES


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `legdiff diff` that say how to read a file; docs/diff.md has each."""

    columns: tuple[str, ...] | None = None
    layout: str | None = None
    labels: str | None = None
    transpose: bool | None = None
    dx: float | None = None
    dy: float | None = None
    origin: tuple[float, float] | None = None
    missing: tuple[str, ...] | None = None
    average: bool | None = None
    variable: str | None = None
    frame: int | None = None
    sheet: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip: int | None = None

    @classmethod
    def of(cls, **given: Any) -> "Options":
        """From Python's looser spellings: columns="x,y,u" or (1, 2, 3), missing=-9999, sheet=2."""
        if isinstance(columns := given.get("columns"), str):
            given["columns"] = [name.strip() for name in columns.split(",")]
        for name in ("columns", "missing"):
            if given.get(name) is not None:
                given[name] = tuple(map(str, np.atleast_1d(given[name]).tolist())) or None
        if given.get("sheet") is not None:
            given["sheet"] = str(given["sheet"])
        given["average"] = given.get("average") or None
        return cls(**given)


@dataclass
class Reading:
    """One file being read. Each reader takes its options through `use`, so that one that was
    given and never consulted can be refused instead of ignored.
    """

    path: Path
    options: Options
    format: str = "text"
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _used: set[str] = field(default_factory=set)

    def use(self, *names: str) -> Options:
        """The options, of which those named apply to this file."""
        self._used.update(names)
        return self.options

    def refuse_unused(self, layout: str) -> None:
        """Refuse an option that had no effect: its user expects another reading."""
        for name in (option.name for option in fields(Options)):
            if getattr(self.options, name) is not None and name not in self._used:
                raise InputError(
                    f"--{name} does not apply to {self.path}, which was read as {layout} "
                    f"({self.format}). Leave it out."
                )

    def check_size(self, count: int, *, limit: int = MAX_SAMPLES, unit: str = "samples") -> None:
        """Refuse a file past a limit, before its memory is taken."""
        if count > limit:
            raise InputError(
                f"{self.path} holds {count:,} {unit}, past the limit of {limit:,}. "
                "Cut out a part, or average it on a coarser grid."
            )


@dataclass(frozen=True)
class Grid:
    """Samples on strictly monotonic axes: `values[i, m]` is at (x[i], y[m]), NaN if missing.

    `layout` is a phrase for the summary. `names` are those of x, y and the value in the file.
    """

    values: Array
    x: Array
    y: Array
    layout: str
    names: tuple[str, str, str] = ("x", "y", "value")


def listed(names: list[str]) -> str:
    """Names for a message, cut short if there are many."""
    return ", ".join(names if len(names) <= 12 else [*names[:10], "...", names[-1]])
