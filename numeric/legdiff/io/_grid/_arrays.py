"""Find the field among a file's named arrays."""

import math
from dataclasses import replace

import numpy as np

from legdiff import InputError
from legdiff.io._advice import AmbiguityError
from legdiff.io._formats._block import Block
from legdiff.io._formats._variable import Dataset, base_name, load, refuse_kind
from legdiff.io._grid._dimensions import label, read_dimensions, role
from legdiff.io._grid._shapes import read_shapes
from legdiff.io._grid._stack import find_variable, is_flags
from legdiff.io._reading import MAX_CELLS, Reading, SampledField, listed


def read_arrays(dataset: Dataset, reading: Reading) -> SampledField | Block:
    """A field with its coordinates; else a block, whose layout is still to be found."""
    numeric = {name: each.squeezed for name, each in dataset.items() if each.kind == "numbers"}
    *axes, last = reading.options.columns or [""]
    name = find_variable(dataset, last) if len(axes) in (0, 2) else None
    if name is None and (asked := reading.use("variable").variable) is not None:
        if (name := find_variable(dataset, asked)) is None:
            raise InputError(
                f"{reading.path} has no variable {asked!r}. It has {listed([*dataset])}."
            )
        axes, last = [], ""
    elif name is None:
        axes, last = [], ""
        name = _only(_fields(dataset, numeric), reading)
    elif find_variable(dataset, reading.options.variable or last) == name:
        reading.use("variable")
    if name is None or dataset[name].kind == "records" or len(dataset[name].squeezed) == 1:
        return _table(dataset, name, reading)
    if dataset[name].kind not in ("numbers", "booleans"):
        raise refuse_kind(name, dataset[name].kind, reading)
    if last:
        reading.use("columns")
    if dataset[name].dims is None:
        return read_shapes(dataset, name, (*axes,), reading)
    return read_dimensions(dataset, name, (*axes,), reading)


def _fields(dataset: Dataset, numeric: dict[str, tuple[int, ...]]) -> list[str]:
    """The arrays that could be the field: no coordinates, bounds, flags or elements of a mesh."""
    serving = {
        base_name(word)
        for variable in dataset.values()
        for key in ("bounds", "climatology", "coordinates", "face_node_connectivity")
        for word in variable.text(key).split()
    }
    matrices = [name for name, shape in numeric.items() if len(shape) > 1]
    matrices = [name for name in matrices if base_name(name) not in serving]
    fields = [name for name in matrices if not role(dataset, name)] or matrices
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
    """The columns of a record array, or the vectors as long as `name` or else the longest."""
    if name is not None and dataset[name].kind == "records":
        reading.check_size(math.prod(dataset[name].shape), unit="rows")
        records = dataset[name].load_raw(reading).ravel()
        keys = [key for key in records.dtype.names if records.dtype[key].kind in "biuf"]
        numbers = np.empty((len(records), len(keys)))
        for column, key in enumerate(keys):
            numbers[:, column] = records[key]
        return Block(str(reading.path), numbers, (*keys,))
    lengths = {
        other: each.squeezed[0]
        for other, each in dataset.items()
        if each.kind in ("numbers", "booleans") and len(each.squeezed) == 1
    }
    length = lengths.get(name or "", max(lengths.values(), default=0))
    vectors = [other for other in lengths if lengths[other] == length]
    if name is not None:  # Each group may hold a table of its own.
        vectors = [at for at in vectors if find_variable(dataset, base_name(at), name) == at]
    if len(vectors) < 3:
        raise _no_field(dataset, reading)
    reading.check_size(length, unit="rows")
    reading.check_size(len(vectors) * length, limit=MAX_CELLS, unit="cells")
    if len({*map(base_name, vectors)}) < len(vectors):
        _only([other for other in vectors if not role(dataset, other)], reading)
    if name is not None:
        columns = reading.options.columns or (name,)
        reading.options = replace(reading.options, columns=tuple(map(base_name, columns)))
    numbers = np.column_stack([load(dataset, other, reading) for other in vectors])
    return Block(str(reading.path), numbers, tuple(label(dataset, other) for other in vectors))


def _no_field(dataset: Dataset, reading: Reading) -> InputError:
    for name, variable in dataset.items():
        if variable.kind != "numbers" and variable.dims is None:
            return refuse_kind(name, variable.kind, reading)
    found = listed([f"{name} of shape {variable.shape}" for name, variable in dataset.items()])
    return InputError(
        f"{reading.path} holds {found or 'nothing'}. It needs a matrix, or three vectors of "
        "one length: x, y and the value."
    )
