"""Find the field among a file's named arrays."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from legdiff import InputError
from legdiff.io._advice import AmbiguityError
from legdiff.io._formats._block import Block
from legdiff.io._formats._variable import Dataset, Index, Variable, base_name, load, refuse_kind
from legdiff.io._grid._dimensions import label, read_dimensions, role
from legdiff.io._grid._shapes import read_shapes
from legdiff.io._grid._stack import find_variable, is_flags, require_variable
from legdiff.io._reading import Reading, SampledField, listed

_POINTS = re.compile(r"points|nodes|vertices|geometry|coord(inate)?s|positions|xyz?", re.IGNORECASE)


def read_arrays(dataset: Dataset, reading: Reading) -> SampledField | Block:
    """A field with its coordinates; else a block, whose layout is still to be found."""
    options = reading.options
    *axes, last = options.columns or [""]
    if not (options.layout in ("matrix", "long") or last.isdecimal()):
        dataset = _with_points(dataset, options.variable)
    name = find_variable(dataset, last) if len(axes) in (0, 2) else None
    by_columns = name is not None
    if options.variable is not None:
        asked = require_variable(dataset, options.variable, reading)
        if name in (None, asked):
            reading.use("variable")
            name = asked
    elif name is None:
        name = _only(_fields(dataset), reading)
    if name is None or dataset[name].kind == "records" or len(dataset[name].squeezed) == 1:
        return _table(dataset, name, reading)
    if dataset[name].kind not in ("numbers", "booleans"):
        raise refuse_kind(name, dataset[name].kind, reading)
    if by_columns:
        reading.use("columns")
    elif last and not last.isdecimal():
        require_variable(dataset, last, reading)
    places = (*axes,) if by_columns else ()
    if options.layout in ("matrix", "long") or reading.is_pending("columns"):
        dataset = {at: each if places else replace(each, dims=None) for at, each in dataset.items()}
    if options.layout != "matrix":
        dataset = _with_nodes(dataset, name, places)
    read = read_shapes if dataset[name].dims is None else read_dimensions
    return read(dataset, name, places, reading)


def _with_points(dataset: Dataset, asked: str | None) -> Dataset:
    """Cut a mesh's matrix of points into x, y and z, if there is a vector of values at them."""
    shapes = {each.squeezed for each in dataset.values()}
    found = [
        name
        for name, each in dataset.items()
        if _POINTS.fullmatch(base_name(name)) and name != find_variable(dataset, asked or "")
        if each.shape[1:] in ((2,), (3,)) and each.shape[:1] in shapes
    ]
    if len(found) != 1 or any(role(dataset, name) for name in dataset):
        return dataset
    points = dataset[found[0]]

    def column(at: int) -> Variable:
        def read(index: Index) -> Any:
            return points.read((*index, at))

        return replace(points, shape=points.shape[:1], read=read, dims=None)

    columns = {axis: column(at) for at, axis in enumerate("xyz"[: points.shape[1]])}
    return columns | {name: each for name, each in dataset.items() if name != found[0]}


def _with_nodes(dataset: Dataset, name: str, places: tuple[str, ...]) -> Dataset:
    """Name the dimensions of a series of fields at the same scattered x and y, if it is one."""
    vectors = {at: each.squeezed for at, each in dataset.items() if len(each.squeezed) == 1}
    found = [at for at in vectors if at in places or (not places and role(dataset, at))]
    if dataset[name].dims or len(found) != 2 or vectors[found[0]] != vectors[found[1]]:
        return dataset
    (count,) = vectors[found[0]]
    if dataset[name].shape.count(count) != 1:
        return dataset

    def along_nodes(vector: Variable) -> Variable:
        def read(index: Index) -> Any:
            return vector.read((slice(None),) * len(vector.shape)).ravel()[index]

        return replace(vector, shape=(count,), read=read, dims=("node",))

    sides = enumerate(dataset[name].shape)
    dims = tuple("node" if side == count else f"dim_{at}" for at, side in sides)
    alike = [at for at, each in dataset.items() if each.shape == dataset[name].shape]
    nodal = {at: along_nodes(dataset[at]) for at in vectors if vectors[at] == (count,)}
    return nodal | {at: replace(dataset[at], dims=dims) for at in alike}


def _fields(dataset: Dataset) -> list[str]:
    """The arrays that could be the field: no coordinates, bounds, flags or elements of a mesh."""
    numeric = {name: each.squeezed for name, each in dataset.items() if each.kind == "numbers"}
    serving = {
        base_name(word)
        for variable in dataset.values()
        for key in ("bounds", "climatology", "coordinates", "face_node_connectivity")
        for word in variable.text(key).split()
    }
    matrices = [name for name, shape in numeric.items() if len(shape) > 1]
    matrices = [name for name in matrices if base_name(name) not in serving]
    fields = [name for name in matrices if not role(dataset, name)] or matrices
    fields = [name for name in fields if dataset[name].is_real] or fields
    fields = [name for name in fields if not is_flags(dataset, name)] or fields
    x, y = ({numeric[name] for name in numeric if role(dataset, name) == axis} for axis in "xy")
    for nodes in (shape for shape in x & y if len(shape) == 1):
        vectors = [name for name, shape in numeric.items() if shape == nodes]
        if len(vectors) > 2 and not any(nodes[0] in numeric[name] for name in fields):
            return []
    return fields or [name for name, each in dataset.items() if each.kind == "records"]


def _only(candidates: list[str], reading: Reading) -> str | None:
    if len(candidates) > 1:
        raise AmbiguityError(
            f"{reading.path} has {len(candidates)} fields ({listed(candidates)}).",
            "Choose one",
            variable=candidates[0],
        )
    return candidates[0] if candidates else None


def _table(dataset: Dataset, name: str | None, reading: Reading) -> Block:
    """The columns of a record array, or the vectors as long as `name` or else the longest.

    Booleans come last, so that they do not count in the positions of the numbers.
    """
    if name is not None and dataset[name].kind == "records":
        fields = dataset[name].dtype
        keys = [
            key for kinds in ("iuf", "b") for key in fields.names or () if fields[key].kind in kinds
        ]
        reading.check_table(math.prod(dataset[name].shape), len(keys))
        records = dataset[name].load_raw(reading).ravel()
        numbers = np.empty((len(records), len(keys)))
        for column, key in enumerate(keys):
            numbers[:, column] = records[key]
        flags = frozenset(at for at, key in enumerate(keys) if fields[key].kind == "b")
        return Block(str(reading.path), numbers, (*keys,), flags=flags)
    lengths = {
        other: each.squeezed[0]
        for kind in ("numbers", "booleans")
        for other, each in dataset.items()
        if each.kind == kind and len(each.squeezed) == 1
    }
    real = [other for other in lengths if dataset[other].is_real]
    length = lengths.get(name or "", max((lengths[other] for other in real), default=0))
    vectors = [other for other in lengths if lengths[other] == length]
    if sum(other in real for other in vectors) >= 3:  # Then complex ones are taken only if named.
        vectors = [at for at in vectors if at in (*real, name) or dataset[at].kind == "booleans"]
    if name is not None:  # Each group may hold a table of its own.
        vectors = [at for at in vectors if find_variable(dataset, base_name(at), name) == at]
    if len(vectors) < 3:
        raise _no_field(dataset, reading)
    reading.check_table(length, len(vectors))
    if len({*map(base_name, vectors)}) < len(vectors):
        _only([other for other in vectors if not role(dataset, other)], reading)
    if name is not None:
        columns = reading.options.columns or (name,)
        reading.options = replace(reading.options, columns=tuple(map(base_name, columns)))
    numbers = np.column_stack([load(dataset, other, reading) for other in vectors])
    header = tuple(label(dataset, other) for other in vectors)
    flags = frozenset(at for at, other in enumerate(vectors) if dataset[other].is_flags)
    return Block(str(reading.path), numbers, header, flags=flags)


def _no_field(dataset: Dataset, reading: Reading) -> InputError:
    for name, variable in dataset.items():
        if variable.kind != "numbers" and variable.dims is None:
            return refuse_kind(name, variable.kind, reading)
    found = listed([f"{name} of shape {variable.shape}" for name, variable in dataset.items()])
    return InputError(
        f"{reading.path} holds {found or 'nothing'}. It needs a matrix, or three vectors of "
        "one length: x, y and the value."
    )
