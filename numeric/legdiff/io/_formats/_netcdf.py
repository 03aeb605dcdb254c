"""List the variables of a NetCDF file of any version, through the netCDF4 library."""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from legdiff import InputError
from legdiff.internal import import_extra
from legdiff.io._formats._cf import DEFAULT_FILL
from legdiff.io._formats._variable import Dataset, Variable, kind_of
from legdiff.io._reading import Reading


def open_netcdf(reading: Reading, files: ExitStack) -> Dataset:
    """The variables of every group, by their paths, and still packed."""
    reading.format = "NetCDF"
    library = import_extra("netCDF4", extra="formats", purpose="Reading NetCDF files")
    # An absolute path, so that the library can take no name for an address.
    root = files.enter_context(library.Dataset(reading.path.absolute()))
    root.set_auto_maskandscale(False)
    root.set_auto_chartostring(False)
    if root.data_model.startswith("NETCDF3"):
        size, least = reading.path.stat().st_size, _least_size(root)
        if size < least:  # The library would make up zeros for the rest.
            raise InputError(
                f"{reading.path} has {size:,} bytes, and its header promises {least:,}. "
                "Is it whole?"
            )
    return {
        _path(item): _variable(item, library.default_fillvals)
        for group in _groups(root)
        for item in group.variables.values()
    }


def _groups(group: Any) -> Iterator[Any]:
    yield group
    for inner in group.groups.values():
        yield from _groups(inner)


def _path(item: Any) -> str:
    return f"{item.group().path}/{item.name}".lstrip("/")


def _variable(item: Any, default_fills: dict[str, Any]) -> Variable:
    dtype, attrs = np.dtype(item.dtype), dict(item.__dict__)
    ragged = type(item.datatype).__name__ == "VLType"
    kind = "text or ragged arrays" if ragged else kind_of(dtype)
    # What was never written holds the default.
    if kind == "numbers" and "_FillValue" not in attrs and _has_default(item):
        attrs[DEFAULT_FILL] = dtype.type(default_fills[dtype.str[1:]])
    dims, chunk = tuple(map(_path, item.get_dims())), item.chunking()
    return Variable(
        item.shape,
        kind,
        item.__getitem__,
        dtype,
        tuple(chunk) if isinstance(chunk, list) else (),
        dims if len(set(dims)) == len(dims) else None,
        attrs,
    )


def _has_default(item: Any) -> bool:
    """Any byte may be data, so bytes have one only where NetCDF-4 records that it filled them."""
    if item.dtype.itemsize > 1:
        return True
    return item.group().data_model.startswith("NETCDF4") and item.get_fill_value() is not None


def _least_size(root: Any) -> int:
    """The bytes of a classic file's header and data, by the format's grammar."""
    count = 8 if root.data_model == "NETCDF3_64BIT_DATA" else 4
    offset = 4 if root.data_model == "NETCDF3_CLASSIC" else 8

    def counted(value: Any) -> int:
        size = len(value) if isinstance(value, str | bytes) else np.asarray(value).nbytes
        return count + 4 * math.ceil(size / 4)

    def attributes(item: Any) -> int:
        return 4 + count + sum(counted(k) + 4 + counted(v) for k, v in item.__dict__.items())

    size = 12 + 3 * count + attributes(root) + sum(counted(k) + count for k in root.dimensions)
    for name, item in root.variables.items():
        size += counted(name) + count * (item.ndim + 2) + attributes(item) + 4 + offset
        size += math.prod(item.shape) * item.dtype.itemsize
    return size
