"""Take one plane out of a variable with more dimensions, by `--select` or `--frame`."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

import numpy as np

from legdiff import InputError
from legdiff.internal import MAX_AXIS, Array, import_extra
from legdiff.io._advice import AmbiguityError, number_as_typed
from legdiff.io._formats._text._header import axis_of
from legdiff.io._formats._variable import Dataset, base_name, load
from legdiff.io._grid._flags import (
    Condition,
    conditions,
    is_flag_name,
    looks_like_flags,
    report_flags,
)
from legdiff.io._reading import Reading, listed

_LONGEST_SEARCH = 100 * MAX_AXIS
_MOST_FLAGS = 16  # The variables that are loaded to see whether they flag samples.
_CHEAP = 1_000_000  # Up to this many numbers, any variable is.


@dataclass
class Stack:
    """The variable `name`, with the size and the coordinate variable of each dimension.

    `index` holds the place chosen along the dimensions that are fixed so far.
    """

    dataset: Dataset
    name: str
    sizes: dict[str, int]
    coordinates: dict[str, str]
    reading: Reading
    index: dict[str, int] = field(default_factory=dict)

    @property
    def free(self) -> list[str]:
        """The dimensions that are longer than 1, and not fixed."""
        return [dim for dim, size in self.sizes.items() if size != 1 and dim not in self.index]

    def dimension(self, name: str) -> str | None:
        """The dimension that has this name, or whose coordinate has."""
        for dim in self.sizes:
            known = dim, self.coordinates.get(dim, dim)
            if name in (*known, *map(base_name, known)):
                return dim
        return None

    def describe(self) -> str:
        """The dimensions and their sizes, for a message."""
        sides = [f"{base_name(dim)} ({size:,})" for dim, size in self.sizes.items()]
        return f"In {self.reading.path}, {self.name} has the dimensions {listed(sides) or 'none'}."

    def select(self) -> None:
        """Fix the dimensions that `--select` names."""
        for condition in conditions(self.reading, "select"):
            dim = self.dimension(condition.name)
            if dim is None or dim in self.index:
                raise InputError(
                    f"{self.describe()} --select takes one of those, once, not {condition.name!r}."
                )
            self.index[dim] = self._find(dim, condition)
            self.reading.notes.append(f"the slice at {condition.name} = {condition.value}")
        self.reading.use("select")

    def keep(self, plane: Sequence[str]) -> None:
        """Fix every other dimension, or ask the user to."""
        if 0 in self.sizes.values():
            raise InputError(f"{self.describe()} It is empty.")
        others = [dim for dim in self.free if dim not in plane]
        if len(others) == 1 and (frame := self.reading.use("frame").frame) is not None:
            count, name = self.sizes[others[0]], base_name(others[0])
            if not 1 <= frame <= count:
                raise InputError(f"{self.describe()} --frame takes a number from 1 to {count}.")
            self.index[others[0]] = frame - 1
            self.reading.notes.append(f"frame {frame} of {count} along {name}")
        elif others:
            raise self._ask_for_slice(others)

    def load(self, name: str) -> Array:
        """The chosen part of any variable, without its sides of 1."""
        index = tuple(self.index.get(dim, slice(None)) for dim in self._dims(name))
        return load(self.dataset, name, self.reading, index)

    def spread(self, name: str) -> Array:
        """A variable along some of the free dimensions, repeated to the shape of all of them."""
        own = [dim for dim in self._dims(name) if dim in self.free]
        part = self.load(name).transpose([own.index(dim) for dim in self.free if dim in own])
        part = part.reshape([self.sizes[dim] if dim in own else 1 for dim in self.free])
        return np.broadcast_to(part, [self.sizes[dim] for dim in self.free])

    def spans(self, name: str) -> bool:
        """Whether a variable has dimensions, and only some of this one's."""
        sizes = dict(zip(self._dims(name), self.dataset[name].shape, strict=False))
        return bool(sizes) and sizes.items() <= self.sizes.items()

    def samples(self) -> Array:
        """The chosen plane, with NaN where `--valid` does not hold."""
        values = self.load(self.name)
        if self.dataset[self.name].is_single:
            self.reading.precision = np.float32
        others = [name for name in self.dataset if self.spans(name)]
        settled = {self.name}
        asked = conditions(self.reading, "valid")
        if asked and asked[0].name.isdecimal():
            return values  # A position: the array is a table.
        for condition in asked:
            name = find_variable(self.dataset, condition.name, self.name)
            if name is None or name not in others:
                raise InputError(
                    f"--valid takes a variable on the grid of {self.name}, and {self.reading.path} "
                    f"has {listed(others)}, not {condition.name!r}."
                )
            met = condition.holds(self.spread(name))
            values = np.where(met, values, np.nan)
            self.reading.notes.append(f"kept the {met.sum():,} of {met.size:,} with {condition}")
            settled.add(name)
        self.reading.use("valid")
        self._report_flags([name for name in others if name not in settled], values)
        return values

    def _report_flags(self, names: list[str], values: Array) -> None:
        """Warn of the variables that are declared as flags, or that look like them."""
        aside = replace(self, reading=self.reading.trial())  # Their own gaps are no news.
        declared = [name for name in names if is_flags(self.dataset, name)]
        plain = [name for name in names if name not in declared and self._may_flag(name, values)]
        for name in [*declared, *plain][:_MOST_FLAGS]:
            with suppress(InputError):  # What cannot be loaded must not cost the user the field.
                flags = aside.spread(name)
                if name in declared or looks_like_flags(flags):
                    report_flags(base_name(name), name, flags, values, self.reading)

    def _may_flag(self, name: str, values: Array) -> bool:
        variable = self.dataset[name]
        cheap = max(values.size, math.prod(variable.chunk)) <= _CHEAP
        whole = {*self.free} <= {*self._dims(name)} and not axis_of(base_name(name))
        whole = whole and name not in self.coordinates.values()
        return whole and (cheap or variable.dtype.itemsize == 1)

    def _dims(self, name: str) -> tuple[str, ...]:
        """Where dimensions have no names, a variable may match all of them, or just the plane."""
        variable = self.dataset[name]
        if self.dataset[self.name].dims is not None:
            return variable.dims or ()
        for dims in (self.sizes, self.free, self.free[::-1]):
            if variable.shape == tuple(self.sizes[dim] for dim in dims):
                return tuple(dims)
        return ()

    def _ask_for_slice(self, dims: list[str]) -> AmbiguityError:
        """By --select, but for one dimension by --frame if that is given, or --select fails."""
        options = self.reading.options
        first = [f"{base_name(dim)}={self._labels(dim, 1)[0]}" for dim in dims]
        unfit = [at for at, dim in enumerate(dims) if not self._finds(dim, first[at])]
        choice: dict[str, Any] = {}
        if unfit or options.frame is not None:
            del first[min(unfit, default=0)]
            choice["frame"] = options.frame or 1
        if first:
            choice["select"] = (*(options.select or ()), *first)
        request = f"Choose a slice along {' and '.join(map(base_name, dims))}"
        return AmbiguityError(self.describe(), request, **choice)

    def _finds(self, dim: str, text: str) -> bool:
        """Whether --select takes this text. A coordinate may have repeats, gaps or odd words."""
        try:
            condition = Condition.parse(text, "--select")
            return self.dimension(condition.name) == dim and self._find(dim, condition) == 0
        except InputError:
            return False

    def _labels(self, dim: str, count: int) -> list[str]:
        """The first places along a dimension, as they are typed after --select."""
        name = self.coordinates.get(dim)
        if name is None:
            return [str(at) for at in range(min(count, self.sizes[dim]))]
        variable = self.dataset[name]
        index = tuple(slice(count) for _ in variable.shape)
        if variable.kind != "numbers":
            raw = variable.load_raw(self.reading, index).ravel().tolist()
            return [each.decode() if isinstance(each, bytes) else str(each) for each in raw]
        numbers = load(self.dataset, name, self.reading, index).ravel()
        if variable.is_single:
            return [number_as_typed(float(str(each))) for each in numbers.astype("f4")]
        return [*map(number_as_typed, numbers)]

    def _find(self, dim: str, condition: Condition) -> int:
        size, name = self.sizes[dim], self.coordinates.get(dim)
        self.reading.check_size(size, limit=_LONGEST_SEARCH, unit=f"slices along {dim}")
        if name is None or self.dataset[name].kind == "numbers":
            axis = np.arange(size, dtype=float) if name is None else self.load(name).ravel()
            miss = np.abs(axis - self._number(name, condition))
            # 0.3 is to find 0.30000000000000004, and its neighbour in single precision.
            steps = np.abs(np.diff(axis))
            near = min(1e-6 * np.abs(axis).max(), np.nanmin(steps, initial=np.inf) / 2)
            found = [*np.flatnonzero(miss == 0)] or [*np.flatnonzero(miss < near)]
        else:
            found = [*np.flatnonzero(condition.holds(np.array(self._labels(dim, size))))]
        if len(found) != 1:
            raise InputError(
                f"In {self.reading.path}, {len(found) or 'no'} slice{'s' * bool(found)} of "
                f"{self.name} {'have' if found else 'has'} {condition.name} = {condition.value}. "
                f"It takes the values {listed(self._labels(dim, min(size, MAX_AXIS)))}."
            )
        return int(found[0])

    def _number(self, name: str | None, condition: Condition) -> float:
        """The value, which may be a date if the coordinate is a time of CF."""
        variable = self.dataset[name] if name else None
        if variable and " since " in variable.text("units") and "-" in condition.value[4:5]:
            netcdf = import_extra("netCDF4", extra="formats", purpose="Selecting a date")
            try:
                date = datetime.fromisoformat(condition.value)
                calendar = variable.text("calendar") or "standard"
                return float(netcdf.date2num(date, variable.text("units"), calendar))
            except ValueError as error:
                raise InputError(f"--select {condition.name}: {error}.") from error
        return condition.number


def find_variable(dataset: Dataset, name: str, beside: str = "") -> str | None:
    """The variable at this path, or of this name in the nearest group, or in only one."""
    group = beside
    while "/" in group:
        group = group.rpartition("/")[0]
        if f"{group}/{name}" in dataset:
            return f"{group}/{name}"
    if name.lstrip("/") in dataset:
        return name.lstrip("/")
    found = [path for path in dataset if base_name(path) == name]
    return found[0] if len(found) == 1 else None


def require_variable(dataset: Dataset, name: str, reading: Reading, beside: str = "") -> str:
    """The same, or a refusal."""
    if (found := find_variable(dataset, name, beside)) is None:
        raise InputError(f"{reading.path} has no variable {name!r}. It has {listed([*dataset])}.")
    return found


def is_flags(dataset: Dataset, name: str) -> bool:
    """Whether a variable holds flags, by its type, its attributes of CF, or its name."""
    variable = dataset[name]
    return variable.is_flags or (variable.kind == "numbers" and is_flag_name(base_name(name)))
