"""Read a field from a NetCDF file, with the `xarray` extra."""

from typing import Any

import numpy as np

from legdiff import InputError
from legdiff.internal import Array, checks, import_extra
from legdiff.io._formats._text._header import axis_of
from legdiff.io._grid._arrays import choose_variable
from legdiff.io._grid._missing import mask_missing
from legdiff.io._reading import Grid, Reading, listed


def read_netcdf(reading: Reading, *, classic: bool) -> Grid:
    """The field, unpacked and with NaN for its fill values, on its own coordinates."""
    reading.format = "NetCDF"
    xarray = import_extra("xarray", extra="xarray", purpose="Reading NetCDF files")
    if not classic:
        import_extra("h5netcdf", extra="xarray", purpose="Reading NetCDF files")
    engine = "scipy" if classic else "h5netcdf"
    with xarray.open_dataset(reading.path, engine=engine, decode_cf=False, cache=False) as raw:
        data = xarray.decode_cf(raw, decode_times=False, decode_timedelta=False)
        bounds = {variable.attrs.get("bounds") for variable in data.variables.values()}
        fields = [
            name
            for name, variable in data.data_vars.items()
            if np.count_nonzero(np.greater(variable.shape, 1)) > 1
            and variable.dtype.kind in "iuf"
            and name not in bounds
            and not axis_of(name)
        ]
        *plane, asked = reading.use("columns").columns or [None]
        name = asked or choose_variable(fields, list(data.data_vars), reading)
        if name not in data or (
            plane and not len(plane) == len({*plane} & {*data[name].dims}) == 2
        ):
            described = [f"{other}({', '.join(data[other].dims)})" for other in data.data_vars]
            raise InputError(
                f"--columns takes two dimensions and their variable. {reading.path} has "
                f"{listed(described)}."
            )
        x, y = map(str, plane or _dimensions(data[name].squeeze(), reading))
        reading.check_size(data.sizes[x] * data.sizes[y])
        frame = _frame(data[name], (x, y), reading)
        field = data[name].isel(frame).transpose(x, y)
        values = checks.real_array(field.values, f"In {reading.path}, {name}")
        values = np.where(_is_valid(raw[name].isel(frame).transpose(x, y)), values, np.nan)
        in_x, in_y = _coordinate(field, x, reading), _coordinate(field, y, reading)
        names = _with_units(field[x]), _with_units(field[y]), _with_units(field)
    return Grid(mask_missing(values, reading), in_x, in_y, "a field", names)


def _dimensions(field: Any, reading: Reading) -> tuple[str, str]:
    """x and y by their names or `axis` attributes; else the last two, as CF orders them."""
    if field.ndim < 2:
        raise InputError(f"In {reading.path}, {field.name} does not have two dimensions.")
    roles = {
        (axis_of(name) or str(field[name].attrs.get("axis", "")).lower()): name
        for name in field.dims
    }
    rest = [name for name in field.dims if name not in (roles.get("x"), roles.get("y"))]
    x = roles.get("x") or rest.pop()
    y = roles.get("y") or rest.pop()
    return (y, x) if reading.use("transpose").transpose else (x, y)


def _frame(field: Any, plane: tuple[str, str], reading: Reading) -> dict[str, int]:
    """The index along every other dimension."""
    others = {name: size for name, size in field.sizes.items() if name not in plane}
    stacked = [name for name, size in others.items() if size > 1]
    if len(stacked) > 1 or 0 in others.values():
        raise InputError(
            f"In {reading.path}, {field.name} has the dimensions "
            f"{listed([f'{name} ({size})' for name, size in field.sizes.items()])}. "
            "Select a plane with xarray, and pass it to legdiff.differentiate."
        )
    index = dict.fromkeys(others, 0)
    for name in stacked:
        frame = reading.use("frame").frame
        if frame is None or not 1 <= frame <= others[name]:
            raise InputError(
                f"In {reading.path}, {field.name} has {others[name]} frames along {name}. "
                f"Choose one with --frame, from 1 to {others[name]}."
            )
        index[name] = frame - 1
        reading.notes.append(f"frame {frame} of {others[name]} along {name}")
    return index


def _with_units(variable: Any) -> str:
    units = variable.attrs.get("units")
    return f"{variable.name} ({units})" if units else str(variable.name)


def _is_valid(packed: Any) -> Any:
    """Where the stored numbers are inside the file's valid range, which xarray does not apply."""
    attributes = packed.attrs
    ends = attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)
    low, high = attributes.get("valid_range", ends)
    if np.isinf(low) and np.isinf(high):
        return True
    if packed.dtype.kind != "f" and np.result_type(low if np.isfinite(low) else high).kind == "f":
        return True  # Against the convention, the range is in unpacked units.
    return (packed.values >= low) & (packed.values <= high)


def _coordinate(field: Any, dimension: str, reading: Reading) -> Array:
    """The dimension's coordinate variable, or the only other coordinate along it."""
    along = [name for name, other in field.coords.items() if other.dims == (dimension,)]
    if dimension in along or len(along) == 1:
        name = dimension if dimension in along else along[0]
        return checks.real_array(field[name].values, f"In {reading.path}, {name}")
    reading.warnings.append(
        f"The dimension {dimension} has no coordinate of its own, so it is counted in steps of 1."
    )
    return np.arange(field.sizes[dimension], dtype=float)
