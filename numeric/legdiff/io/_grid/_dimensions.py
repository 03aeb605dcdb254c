"""Place a variable whose dimensions have names, by the CF conventions (chapters 4 and 5)."""

import math
import re

import numpy as np

from legdiff import InputError
from legdiff.internal import MAX_POINTS, Array
from legdiff.io._advice import as_typed
from legdiff.io._formats._text._header import axis_of, geographic_axis
from legdiff.io._formats._variable import Dataset, base_name
from legdiff.io._grid._long import read_points
from legdiff.io._grid._matrix import even_axis
from legdiff.io._grid._missing import mask_missing
from legdiff.io._grid._stack import Stack, find_variable
from legdiff.io._reading import Reading, SampledField, listed

_STANDARD_NAMES = {
    "x": ("longitude", "grid_longitude", "projection_x_coordinate"),
    "y": ("latitude", "grid_latitude", "projection_y_coordinate"),
}


def read_dimensions(
    dataset: Dataset, name: str, axes: tuple[str, ...], reading: Reading
) -> SampledField:
    """One plane of the variable. `axes` are the user's x and y: dimensions, or variables."""
    variable = dataset[name]
    sizes = dict(zip(variable.dims or (), variable.shape, strict=True))
    coordinates = {dim: found for dim in sizes if (found := _coordinate(dataset, name, dim))}
    stack = Stack(dataset, name, sizes, coordinates, reading)
    stack.select()
    plane = [dim for axis in axes if (dim := stack.dimension(axis)) in stack.free]
    if axes and len(set(plane)) != 2:
        return _at_points(stack, [find_variable(dataset, axis, name) or axis for axis in axes])
    places = [] if axes else _auxiliary(stack)
    if places and _are_stations(stack, places):
        return _at_points(stack, places)
    x, y = plane or _plane(stack)
    reading.check_shape(sizes[x], sizes[y])
    stack.keep([x, y])
    own = [coordinates[dim] for dim in (x, y) if dim in coordinates]
    placed = any(role(dataset, at) or dataset[at].text("units") for at in own)
    lines = {dim for at in places for dim in dataset[at].dims or ()}
    if {x, y} <= lines and not (placed or reading.options.dx or reading.options.dy):
        if not own and all(_varies_along_one_axis(stack.spread(place)) for place in places):
            return _at_points(stack, places)
        _report_places(stack, places)
    values = mask_missing(stack.samples(), reading)
    names = [label(dataset, coordinates[dim]) if dim in coordinates else dim for dim in (x, y)]
    return SampledField(
        values if stack.free == [x, y] else values.T,
        _axis(stack, x, "x"),
        _axis(stack, y, "y"),
        "a field",
        (names[0], names[1], label(dataset, name)),
    )


def label(dataset: Dataset, name: str) -> str:
    """A variable's name, with its units."""
    units = dataset[name].text("units")
    return f"{base_name(name)} ({units})" if units else base_name(name)


def role(dataset: Dataset, name: str) -> str | None:
    """'x' or 'y' for a coordinate: by its units, standard name or axis, and only then its name."""
    variable = dataset[name]
    if declared := geographic_axis(f"({variable.text('units')})"):
        return declared
    for axis, known in _STANDARD_NAMES.items():
        if variable.text("standard_name") in known or variable.text("axis").lower() == axis:
            return axis
    return axis_of(base_name(name))


def _coordinate(dataset: Dataset, name: str, dim: str) -> str | None:
    """The dimension's coordinate variable, or else the only other coordinate along it."""
    side = dataset[name].shape[(dataset[name].dims or ()).index(dim)]
    along = [at for at, each in dataset.items() if (each.dims, each.shape) == ((dim,), (side,))]
    named = find_variable({other: dataset[other] for other in along}, base_name(dim), name)
    for naming in ([dataset[name]], dataset.values()):
        declared = {base_name(word) for each in naming for word in each.text("coordinates").split()}
        if rest := [at for at in along if base_name(at) in declared or role(dataset, at)]:
            break
    return named or (rest[0] if len(rest) == 1 else None)


def _auxiliary(stack: Stack) -> list[str]:
    """The x and the y that each sample has of its own, if the file gives them."""
    dataset, own = stack.dataset, {stack.name, *stack.coordinates.values()}
    near = [name for name in dataset if stack.spans(name) and name not in own]
    declared = {*map(base_name, dataset[stack.name].text("coordinates").split())}
    near.sort(key=lambda name: base_name(name) not in declared)
    found = [next((name for name in near if role(dataset, name) == axis), "") for axis in "xy"]
    dims = {dim for name in found if name for dim in dataset[name].dims or ()}
    return found if all(found) and dims & {*stack.free} else []


def _are_stations(stack: Stack, places: list[str]) -> bool:
    """Whether x and y are along one dimension, other than a section's or a moving grid's.

    A section has a distance along it, or else a number, and no time.
    """
    dims = {dim for place in places for dim in stack.dataset[place].dims or ()}
    own = stack.dataset.get(stack.coordinates.get(min(dims), ""))
    series = any(re.fullmatch(r"t|.*time.*", dim, re.IGNORECASE) for dim in {*stack.free} - dims)
    along = own and (own.dtype.kind == "f" or own.text("units") or not series)
    section = along and len(stack.free) > 1
    return len(dims) == 1 and not section and not {"x", "y"} <= _roles(stack).keys()


def _roles(stack: Stack) -> dict[str | None, str]:
    """The free dimensions by their roles, which their coordinates or their names give."""
    own = {dim: role(stack.dataset, name) for dim, name in stack.coordinates.items()}
    return {own.get(dim) or axis_of(base_name(dim)): dim for dim in stack.free}


def _plane(stack: Stack) -> tuple[str, str]:
    """x and y by their coordinates or their names; else the last two, as CF orders them."""
    if len(stack.free) < 2:
        raise InputError(f"{stack.describe()} A field needs two that are not selected.")
    roles = _roles(stack)
    if "x" not in roles and _is_meridian(stack):
        roles.pop("y", None)
    rest = [dim for dim in stack.free if dim not in (roles.get("x"), roles.get("y"))]
    x = roles.get("x") or rest.pop()
    y = roles.get("y") or rest.pop()
    return (y, x) if stack.reading.use("transpose").transpose else (x, y)


def _is_meridian(stack: Stack) -> bool:
    """Whether the last two dimensions are a height or the like, and one that is not named y."""
    other, last = (stack.dataset.get(stack.coordinates.get(dim, "")) for dim in stack.free[-2:])
    if not (other and last) or last.text("axis") or axis_of(base_name(stack.free[-1])):
        return False
    return "deg" in last.text("units") and "deg" not in (other.text("units") or "deg")


def _at_points(stack: Stack, places: list[str]) -> SampledField:
    """The samples at the x and y of two variables: a grid if they make one, else scattered."""
    dataset, reading = stack.dataset, stack.reading
    usable = [name for name in dataset if stack.spans(name) and name != stack.name]
    if len({*places} & {*usable}) < 2:
        raise InputError(
            f"{stack.describe()} --columns takes two of them, or two variables along them "
            f"({listed(usable) or 'there is none'}), and then {base_name(stack.name)}."
        )
    plane = [dim for dim in stack.free if any(dim in (dataset[at].dims or ()) for at in places)]
    reading.check_size(math.prod(stack.sizes[dim] for dim in plane))
    stack.keep(plane)
    x, y, value = (label(dataset, name) for name in (*places, stack.name))
    in_x, in_y = map(stack.spread, places)
    return read_points(in_x, in_y, stack.samples(), (x, y, value), reading)


def _varies_along_one_axis(coordinate: Array) -> bool:
    return any(np.all(np.ptp(coordinate, axis=axis) == 0) for axis in range(coordinate.ndim))


def _report_places(stack: Stack, places: list[str]) -> None:
    advice = (
        f" Give {as_typed({'columns': (*places, stack.name)})} to fit the samples where they lie."
    )
    few = math.prod(stack.sizes[dim] for dim in stack.free) <= MAX_POINTS
    stack.reading.warnings.append(
        f"The derivatives are along the grid's own lines, which may be curved or rotated in "
        f"{' and '.join(places)}.{advice * few}"
    )


def _axis(stack: Stack, dim: str, axis: str) -> Array:
    name, reading = stack.coordinates.get(dim), stack.reading
    if name is not None:
        return stack.load(name)
    if getattr(reading.options, f"d{axis}") is None and reading.format != "TIFF":
        reading.warnings.append(
            f"The dimension {dim} has no coordinate of its own, so it is counted in steps of 1."
        )
    return even_axis(axis, stack.sizes[dim], reading)
