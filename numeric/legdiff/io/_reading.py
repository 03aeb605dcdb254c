"""What the readers are asked, what they tell the user, and the samples that they return."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from legdiff import InputError
from legdiff.internal import MAX_AXIS, MAX_SAMPLES, Array

MAX_CELLS = 4 * MAX_SAMPLES
MAX_BYTES = 8 * MAX_CELLS

_FEW_CELLS = 5_000_000
_CELLS_A_BYTE = 100  # Measurements do not pack so well.


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `legdiff diff` that say how to read a file; docs/files.md has each."""

    sheet: str | None = None
    variable: str | None = None
    columns: tuple[str, ...] | None = None
    select: tuple[str, ...] | None = None
    frame: int | None = None
    valid: tuple[str, ...] | None = None
    layout: str | None = None
    labels: str | None = None
    transpose: bool | None = None
    dx: float | None = None
    dy: float | None = None
    origin: tuple[float, float] | None = None
    missing: tuple[str, ...] | None = None
    average: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip: int | None = None

    @classmethod
    def of(cls, **given: Any) -> "Options":
        """From Python's looser spellings: columns=(1, 2, 3), missing=-9999, select={"t": 2}."""
        if isinstance(columns := given.get("columns"), str):
            given["columns"] = [name.strip() for name in columns.split(",")]
        if isinstance(select := given.get("select"), Mapping):
            given["select"] = [f"{name}={value}" for name, value in select.items()]
        for name in ("columns", "missing", "select", "valid"):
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
    precision: type[np.floating[Any]] = np.float64
    """That of the file's samples, which tells the fit how they were rounded."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _used: frozenset[str] = frozenset()

    @property
    def guesses_gaps(self) -> bool:
        """Whether a number may be taken for missing although the file does not declare it so."""
        return "none" not in (self.options.missing or ())

    def use(self, *names: str) -> Options:
        """The options, of which those named apply to this file."""
        self._used |= set(names)
        return self.options

    def is_pending(self, name: str) -> bool:
        """Whether the option was given, and no reader has used it yet."""
        return getattr(self.options, name) is not None and name not in self._used

    def trial(self, **options: Any) -> "Reading":
        """A copy with these options changed, whose notes and warnings are its own."""
        return replace(self, options=replace(self.options, **options), notes=[], warnings=[])

    def refuse_unused(self, layout: str) -> None:
        """Refuse an option that had no effect: its user expects another reading."""
        for name in (option.name for option in fields(Options)):
            if self.is_pending(name):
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

    def check_shape(self, rows: int, columns: int) -> None:
        """The same for a grid."""
        self.check_size(rows * columns)
        self.check_size(max(rows, columns), limit=MAX_AXIS, unit="samples along one axis")

    def check_table(self, rows: int, columns: int) -> None:
        """The same for a table in a file that may be packed, or may leave cells unwritten."""
        self.check_size(rows, unit="rows")
        limit = max(_FEW_CELLS, _CELLS_A_BYTE * self.path.stat().st_size)
        unit = "cells" if limit >= MAX_CELLS else "cells, far more than its size explains"
        self.check_size(rows * columns, limit=min(limit, MAX_CELLS), unit=unit)

    def check_count(self, count: int, shape: tuple[int, int]) -> None:
        """Refuse a file that has more or fewer numbers than its header says."""
        if count != shape[0] * shape[1]:
            raise InputError(
                f"{self.path} has {count:,} values, and its header promises {shape[0]:,} rows of "
                f"{shape[1]:,}, or {shape[0] * shape[1]:,}. Is the file whole?"
            )


@dataclass(frozen=True)
class SampledField:
    """Samples, NaN if missing. On a grid `values[i, m]` is at (x[i], y[m]), and the axes are
    strictly monotonic. Scattered samples are three vectors of one length.

    `layout` is a phrase for the summary. `names` are those of x, y and the value in the file.
    """

    values: Array
    x: Array
    y: Array
    layout: str
    names: tuple[str, str, str] = ("x", "y", "value")

    @property
    def scattered(self) -> bool:
        return self.values.ndim == 1


def listed(names: list[str]) -> str:
    """Names for a message, cut short if there are many."""
    return ", ".join(names if len(names) <= 12 else [*names[:10], "...", names[-1]])
