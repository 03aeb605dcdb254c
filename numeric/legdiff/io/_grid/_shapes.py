"""Place an array whose dimensions have no names, by the shapes of the arrays beside it."""

import math
from dataclasses import replace

from legdiff import InputError
from legdiff.io._advice import AmbiguityError, as_typed
from legdiff.io._formats._block import Block
from legdiff.io._formats._variable import Dataset, base_name
from legdiff.io._grid._dimensions import label, role
from legdiff.io._grid._long import read_points
from legdiff.io._grid._missing import mask_missing
from legdiff.io._grid._stack import Stack, find_variable, require_variable
from legdiff.io._reading import Reading, SampledField, listed

_WIDEST_TABLE = 16


def read_shapes(
    dataset: Dataset, name: str, axes: tuple[str, ...], reading: Reading
) -> SampledField | Block:
    """The field on its axes or its meshgrid, which the user may name; else the bare matrix."""
    beside = {
        other: variable.squeezed
        for other, variable in dataset.items()
        if variable.is_real and variable.squeezed and other != name
        if find_variable(dataset, base_name(other), name) in (other, None)
    }
    named: list[str | None] = [require_variable(dataset, axis, reading, name) for axis in axes]
    x, y = named or [
        # A meshgrid, which leaves no doubt, goes before a vector.
        max(
            (at for at in beside if role(dataset, at) == axis),
            key=lambda at: len(beside[at]),
            default=None,
        )
        for axis in "xy"
    ]
    stack = _plane(dataset, name, beside, (x, y), reading)
    shape = tuple(stack.sizes[dim] for dim in stack.free)
    bare = not axes and (
        reading.options.layout in ("long", "matrix") or reading.is_pending("columns")
    )
    vectors = [other for other, own in beside.items() if len(own) == 1 and own[0] in shape]
    rest = [other for other in vectors if other not in (x, y)]
    if len(rest) == 1 and sorted(beside.get(x or y or "", ()) + beside[rest[0]]) == sorted(shape):
        x, y = x or rest[0], y or rest[0]  # Beside x, a lone t can only be the other axis.
    if x and y and not bare:
        if not (axes or all(find_variable(dataset, base_name(at), name) for at in (x, y))):
            reading.warnings.append(
                f"Several groups hold coordinates, and {x} and {y} were taken. Give "
                f"{as_typed({'columns': (x, y, name)})} to confirm that."
            )
        return _with_axes(stack, x, y)
    if vectors and not bare:
        raise _ask_for_axes(stack, {other: beside[other][0] for other in vectors}, shape)
    if min(shape) <= _WIDEST_TABLE or reading.options.columns or reading.options.layout == "long":
        reading.check_table(max(shape), min(shape))
    else:
        reading.check_shape(*shape)
    if len(dataset) > 1:
        reading.format += f", variable {name}"
    return Block(str(reading.path), stack.samples())


def _plane(
    dataset: Dataset,
    name: str,
    beside: dict[str, tuple[int, ...]],
    axes: tuple[str | None, str | None],
    reading: Reading,
) -> Stack:
    """Two dimensions. One takes the name of a vector, if no other has the length of either."""
    shape = dataset[name].shape
    coordinates, sizes = {}, {}
    for at, side in enumerate(shape):
        vectors = [other for other, own in beside.items() if own == (side,)]
        dim = vectors[0] if len(vectors) == shape.count(side) == 1 else f"dim_{at}"
        sizes[dim] = side
        if dim in vectors:
            coordinates[dim] = dim
    stack = Stack(dataset, name, sizes, coordinates, reading)
    if len(stack.free) > 2:
        stack.select()
    if len(stack.free) < 2:
        raise InputError(f"{stack.describe()} A field needs two that are not selected.")
    lengths = {side for axis in axes for side in beside.get(axis or "", ())}
    # MATLAB stacks its frames last, and NumPy first. Components and colours may be anywhere.
    dims = stack.free if reading.format.startswith("MATLAB") else stack.free[::-1]
    stack.keep(sorted(dims, key=lambda dim: (sizes[dim] not in lengths, sizes[dim] <= 4))[:2])
    return stack


def _with_axes(stack: Stack, x_name: str, y_name: str) -> SampledField:
    dataset, reading = stack.dataset, stack.reading
    shape = tuple(stack.sizes[dim] for dim in stack.free)
    names = label(dataset, x_name), label(dataset, y_name), label(dataset, stack.name)
    in_x, in_y = (shape if stack.spans(at) else dataset[at].squeezed for at in (x_name, y_name))
    if in_x == in_y == shape:
        # A meshgrid or an ndgrid: every point has its coordinates, so nothing is left to guess.
        reading.check_size(math.prod(shape))
        x, y = (stack.spread(at) if stack.spans(at) else stack.load(at) for at in (x_name, y_name))
        found = read_points(x, y, stack.samples(), names, reading)
        return found if found.scattered else replace(found, layout="a field on a meshgrid")
    shapes = {True: in_x + in_y, False: in_y + in_x}
    fitting = [rows_are_x for rows_are_x, made in shapes.items() if made == shape]
    if not fitting:
        raise AmbiguityError(
            f"In {reading.path}, {stack.name} has shape {shape}, which does not fit {x_name} of "
            f"shape {in_x} and {y_name} of shape {in_y}.",
            "Name its coordinates with --columns, or do without",
            layout="matrix",
        )
    reading.check_shape(*shape)
    rows_are_x = fitting[0] if len(fitting) == 1 else _square_rows_are_x(stack, x_name, y_name)
    values = mask_missing(stack.samples(), reading)
    layout = f"a matrix with a row for each {'x' if rows_are_x else 'y'}"
    x, y = stack.load(x_name), stack.load(y_name)
    return SampledField(values if rows_are_x else values.T, x, y, layout, names)


def _square_rows_are_x(stack: Stack, x_name: str, y_name: str) -> bool:
    """By the option, or by the `dims` that legdiff itself writes; else as meshgrid has it."""
    if (transpose := stack.reading.use("transpose").transpose) is not None:
        return transpose
    stated = stack.dataset.get("dims")
    if stated and stated.shape == (2,) and "pickled" not in stated.kind:
        dims = stated.load_raw(stack.reading).tolist()
        if set(dims) == {x_name, y_name}:
            return bool(dims[0] == x_name)
    stack.reading.warnings.append(
        f"{stack.name} is square, so its shape does not tell x from y. It was read with a row for "
        "each y, as meshgrid makes it. Give --transpose if it has a row for each x, or "
        "--no-transpose to confirm."
    )
    return False


def _ask_for_axes(stack: Stack, lengths: dict[str, int], shape: tuple[int, ...]) -> AmbiguityError:
    finding = f"In {stack.reading.path}, {listed([*lengths])} could be coordinates of {stack.name}."
    for x in lengths:
        for y in lengths:
            if x != y and sorted((lengths[x], lengths[y])) == sorted(shape):
                request = "Do without them by --layout matrix, or name x, y and the value"
                return AmbiguityError(finding, request, columns=(x, y, stack.name))
    return AmbiguityError(finding, "They are not one for each side, so do without", layout="matrix")
