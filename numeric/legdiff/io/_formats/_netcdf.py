"""List the variables of a NetCDF file: through the netCDF4 library, or else through SciPy."""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from importlib.util import find_spec
from typing import Any

import numpy as np

from legdiff import InputError
from legdiff.internal import import_extra
from legdiff.io._formats._cf import DEFAULT_FILL
from legdiff.io._formats._variable import Dataset, Variable, kind_of
from legdiff.io._reading import Reading

_DEFAULT_FILLS = {
    "i1": -127,
    "i2": -32767,
    "i4": 1 - 2**31,
    "i8": 2 - 2**63,
    "u1": 255,
    "u2": 65535,
    "u4": 2**32 - 1,
    "u8": 2**64 - 2,
    **dict.fromkeys(("f4", "f8"), 9.969209968386869e36),
}


def has_library() -> bool:
    """Whether netCDF4 is installed."""
    return find_spec("netCDF4") is not None


def with_default_fill(attrs: dict[str, Any], dtype: np.dtype[Any], filled: bool) -> dict[str, Any]:
    """What was never written holds a default. Any byte may be data, so bytes have one only if
    the file records that it was `filled` with it.
    """
    default = _DEFAULT_FILLS.get(dtype.str[1:])
    if default is None or "_FillValue" in attrs or not (filled or dtype.itemsize > 1):
        return attrs
    return attrs | {DEFAULT_FILL: dtype.type(default)}


def open_classic(reading: Reading, files: ExitStack) -> Dataset:
    """The variables of a file of version 1 or 2, with no extra installed."""
    from scipy.io import netcdf_file

    def variable(item: Any) -> Variable:
        dtype = item.data.dtype
        dims = tuple(map(spelled, item.dimensions))
        attrs = with_default_fill(item._attributes, dtype, filled=False)
        return Variable(
            item.data.shape,
            kind_of(dtype),
            lambda index: np.array(item.data[index]),
            dtype,
            dims=dims if len(set(dims)) == len(dims) else None,
            attrs=attrs,
        )

    def spelled(name: str) -> str:
        return name.encode("latin1").decode(errors="replace")

    reading.format = "NetCDF"
    # Mapped, so that nothing is loaded before its size is checked.
    file = files.enter_context(netcdf_file(reading.path, mmap=True))
    return {spelled(name): variable(item) for name, item in file.variables.items()}


def open_netcdf(reading: Reading, files: ExitStack) -> Dataset:
    """The variables of every group, by their paths, and still packed."""
    reading.format = "NetCDF"
    library = import_extra("netCDF4", extra="formats", purpose="This version of NetCDF")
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
        _path(item): _variable(item) for each in _groups(root) for item in each.variables.values()
    }


def _groups(group: Any) -> Iterator[Any]:
    yield group
    for inner in group.groups.values():
        yield from _groups(inner)


def _path(item: Any) -> str:
    return f"{item.group().path}/{item.name}".lstrip("/")


def _variable(item: Any) -> Variable:
    dtype, attrs = np.dtype(item.dtype), dict(item.__dict__)
    ragged = type(item.datatype).__name__ == "VLType"
    kind = "text or ragged arrays" if ragged else kind_of(dtype)
    if kind == "numbers":
        recorded = item.group().data_model.startswith("NETCDF4") and dtype.itemsize == 1
        attrs = with_default_fill(attrs, dtype, recorded and item.get_fill_value() is not None)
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
