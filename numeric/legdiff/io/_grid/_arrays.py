"""Find the field and its coordinates among a file's named arrays."""

import math

import numpy as np

from legdiff import InputError
from legdiff.internal import MAX_SAMPLES, Array, checks
from legdiff.io._formats._block import Block
from legdiff.io._formats._containers import Variable, refuse_kind
from legdiff.io._formats._text._header import axis_of
from legdiff.io._grid._long import read_long
from legdiff.io._grid._missing import mask_missing
from legdiff.io._reading import MAX_CELLS, Grid, Reading, listed


def read_arrays(arrays: dict[str, Variable], reading: Reading) -> Grid | Block:
    """A field with its axes or its meshgrid; else a block, whose layout is still to be found."""
    numeric = {
        name: _shape(variable) for name, variable in arrays.items() if variable.kind == "numbers"
    }
    fields = [name for name, shape in numeric.items() if len(shape) > 1]
    options = reading.options
    named = options.columns if options.columns and len(options.columns) == 3 else ()
    if named and named[2] in fields:
        reading.use("columns")
        return _with_axes(arrays, (named[0], named[1], named[2]), reading)
    if not fields:
        return _table(arrays, numeric, reading)
    x, y = (_axis_name(axis, numeric) for axis in "xy")
    candidates = [name for name in fields if not axis_of(_last(name))] or fields
    value = choose_variable(candidates, list(arrays), reading)
    if x and y and value not in (x, y) and not options.layout:
        return _with_axes(arrays, (x, y, value), reading)
    cells = _load(arrays, value, reading, dimensions=2)
    vectors = [name for name, shape in numeric.items() if shape in ((len(cells),), cells.shape[1:])]
    if vectors and not (options.layout or options.columns):
        raise InputError(
            f"In {reading.path}, {listed(vectors)} could be coordinates of {value}. Name x, y and "
            f"the value, as in --columns {vectors[0]},{vectors[-1] if vectors[1:] else 'Y'},{value}"
            ", or give --layout matrix to do without."
        )
    if len(arrays) > 1:
        reading.format += f", variable {value}"
    return Block(str(reading.path), cells)


def choose_variable(candidates: list[str], known: list[str], reading: Reading) -> str:
    """The variable named by `--variable`, or the only candidate."""
    asked = reading.use("variable").variable
    if asked is not None:
        if asked not in known:
            raise InputError(f"{reading.path} has no variable {asked!r}. It has {listed(known)}.")
        return asked
    if not candidates:
        raise InputError(f"{reading.path} has no matrix among its variables ({listed(known)}).")
    if len(candidates) > 1:
        raise InputError(
            f"{reading.path} has {len(candidates)} fields ({listed(candidates)}). "
            f"Choose one, as in --variable {candidates[0]}."
        )
    return candidates[0]


def _with_axes(arrays: dict[str, Variable], names: tuple[str, str, str], reading: Reading) -> Grid:
    values = _load(arrays, names[2], reading, dimensions=2)
    reading.check_size(values.size)
    x, y = (_load(arrays, name, reading) for name in names[:2])
    if x.shape == y.shape == values.shape:
        # A meshgrid or an ndgrid: every point has its coordinates, so nothing is left to guess.
        points = np.column_stack([x.ravel(), y.ravel(), values.ravel()])
        grid = read_long(Block(str(reading.path), points, names), reading, columns=(0, 1, 2))
        return Grid(grid.values, grid.x, grid.y, "a field on a meshgrid", names)
    shapes = {True: (*x.shape, *y.shape), False: (*y.shape, *x.shape)}
    fitting = [rows_are_x for rows_are_x, shape in shapes.items() if shape == values.shape]
    if not fitting:
        raise InputError(
            f"In {reading.path}, {names[2]} has shape {values.shape}, which does not fit "
            f"{names[0]} of shape {x.shape} and {names[1]} of shape {y.shape}. Name the "
            "coordinates with --columns, or give --layout matrix to do without."
        )
    rows_are_x = fitting[0] if len(fitting) == 1 else _square_rows_are_x(arrays, names, reading)
    values = mask_missing(values if rows_are_x else values.T, reading)
    return Grid(values, x, y, f"a matrix with a row for each {'x' if rows_are_x else 'y'}", names)


def _square_rows_are_x(
    arrays: dict[str, Variable], names: tuple[str, str, str], reading: Reading
) -> bool:
    """By the option, or by the `dims` that legdiff itself writes; else as meshgrid has it."""
    if (transpose := reading.use("transpose").transpose) is not None:
        return transpose
    if "dims" in arrays and arrays["dims"].shape == (2,) and "pickled" not in arrays["dims"].kind:
        dims = tuple(arrays["dims"].load().tolist())
        if set(dims) == set(names[:2]):
            return bool(dims[0] == names[0])
    reading.warnings.append(
        f"{names[2]} is square, so its shape does not tell x from y. It was read with a row for "
        "each y, as meshgrid makes it. Give --transpose if it has a row for each x, or "
        "--no-transpose to confirm."
    )
    return False


def _table(
    arrays: dict[str, Variable], numeric: dict[str, tuple[int, ...]], reading: Reading
) -> Block:
    """The columns of a record array, or the longest vectors as columns."""
    longest = max(numeric.values(), default=())
    vectors = [name for name, shape in numeric.items() if shape == longest != ()]
    records = [name for name, variable in arrays.items() if variable.kind == "records"]
    if len(vectors) >= 3:
        reading.check_size(len(vectors) * longest[0], limit=MAX_CELLS, unit="cells")
        columns = {_last(name): _load(arrays, name, reading) for name in vectors}
    elif records:
        variable = arrays[choose_variable(records, records, reading)]
        reading.check_size(math.prod(variable.shape))
        table = variable.load().ravel()
        columns = {
            name: table[name] for name in table.dtype.names if table[name].dtype.kind in "iuf"
        }
    else:
        for name, variable in arrays.items():
            if variable.kind != "numbers":
                raise refuse_kind(name, variable, reading)
        found = listed([f"{name} of shape {variable.shape}" for name, variable in arrays.items()])
        raise InputError(
            f"{reading.path} holds {found or 'nothing'}. It needs a matrix, or three vectors of "
            "one length: x, y and the value."
        )
    return Block(str(reading.path), np.column_stack([*columns.values()]).astype(float), (*columns,))


def _load(
    arrays: dict[str, Variable], name: str, reading: Reading, *, dimensions: int | None = None
) -> Array:
    if name not in arrays:
        raise InputError(f"{reading.path} has no variable {name!r}. It has {listed([*arrays])}.")
    variable = arrays[name]
    if variable.kind != "numbers":
        raise refuse_kind(name, variable, reading)
    if dimensions is not None and (len(_shape(variable)) != dimensions or 0 in variable.shape):
        raise InputError(
            f"In {reading.path}, {name} has shape {variable.shape}, and needs two dimensions. "
            "Save one frame, or pass a stack to legdiff.differentiate as an xarray DataArray."
        )
    narrow = min(_shape(variable), default=1) <= 16
    reading.check_size(math.prod(variable.shape), limit=MAX_CELLS if narrow else MAX_SAMPLES)
    return checks.real_array(variable.load(), f"In {reading.path}, {name}").squeeze()


def _axis_name(axis: str, numeric: dict[str, tuple[int, ...]]) -> str | None:
    """The array named as this coordinate; the meshgrid, which leaves no doubt, before a vector."""
    found = [name for name, shape in numeric.items() if shape and axis_of(_last(name)) == axis]
    return max(found, key=lambda name: len(numeric[name]), default=None)


def _shape(variable: Variable) -> tuple[int, ...]:
    return tuple(side for side in variable.shape if side != 1)


def _last(name: str) -> str:
    """An HDF5 name without its groups."""
    return name.rpartition("/")[2]
