"""List the data sets of an HDF5 file. MATLAB 7.3 and NetCDF-4 files are HDF5 too."""

from contextlib import ExitStack, suppress
from typing import Any

import numpy as np

from legdiff.internal import import_extra
from legdiff.io._formats._netcdf import has_library, open_netcdf, with_default_fill
from legdiff.io._formats._numpy import matlab_kind
from legdiff.io._formats._text._header import axis_of
from legdiff.io._formats._variable import Dataset, Index, Variable, base_name, kind_of
from legdiff.io._reading import Reading

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_NETCDF_MARKS = {"_Netcdf4Dimid", "_Netcdf4Coordinates", "_NCProperties", "_nc3_strict"}


def is_hdf5(reading: Reading) -> bool:
    """Whether the signature starts the file, or follows a user block of 512, 1024, ... bytes."""
    size = reading.path.stat().st_size
    with reading.path.open("rb") as stream:
        for offset in (0, *(2**power for power in range(9, size.bit_length()))):
            stream.seek(offset)
            if stream.read(len(_SIGNATURE)) == _SIGNATURE:
                return True
    return False


def open_hdf5(reading: Reading, files: ExitStack, *, matlab: bool) -> Dataset:
    """The data sets of every group, by their paths."""
    reading.format = "MATLAB 7.3" if matlab else "HDF5"
    h5py = import_extra("h5py", extra="formats", purpose="Reading HDF5 and NetCDF-4 files")
    file = files.enter_context(h5py.File(reading.path, "r"))
    items: dict[str, Any] = {}
    file.visititems(items.__setitem__)
    links: dict[str, Any] = {}
    file.visititems_links(links.__setitem__)
    for name, link in links.items():  # Groups share their coordinates by links.
        if axis_of(base_name(name)) and not isinstance(link, h5py.ExternalLink):
            items.setdefault(name, file.get(name))
    arrays = {
        name: item
        for name, item in items.items()
        if isinstance(item, h5py.Dataset) and item.shape is not None and not name.startswith("#")
    }
    netcdf = any(
        _NETCDF_MARKS & {*item.attrs} or _is_dimension(item) for item in (file, *arrays.values())
    )
    if netcdf and has_library():
        file.close()
        return open_netcdf(reading, files)
    if netcdf:
        reading.format = "NetCDF"
    return {
        name: _matlab(item) if matlab else _plain(item, netcdf)
        for name, item in arrays.items()
        if not _is_dimension(item)
    }


def _is_dimension(item: Any) -> bool:
    """NetCDF-4 stores a dimension that has no coordinate as a data set of zeros."""
    return "netCDF dimension" in str(item.attrs.get("NAME"))


def _plain(item: Any, netcdf: bool) -> Variable:
    attrs: dict[str, Any] = {}
    for key in item.attrs:
        with suppress(OSError, TypeError):  # A type that h5py lacks is none of CF's.
            if item.attrs.get_id(key).shape is not None:  # Else it is empty.
                attrs[key] = item.attrs[key]
    filled = item.dtype.kind in "iuf" and item.fillvalue != 0
    if netcdf:
        attrs = with_default_fill(attrs, item.dtype, filled)
    elif filled:
        attrs.setdefault("fillvalue", item.fillvalue)
    scales = [item.name] if item.is_scale else [dim[0].name for dim in item.dims if len(dim)]
    dims = tuple(name.lstrip("/") for name in scales)
    return Variable(
        item.shape,
        "text or references" if item.dtype.kind == "O" else kind_of(item.dtype),
        item.__getitem__,
        item.dtype,
        item.chunks or (),
        dims if len(set(dims)) == item.ndim else None,
        attrs,
    )


def _matlab(item: Any) -> Variable:
    """MATLAB reverses the axes, and stores a complex number as a record."""

    def read(index: Index) -> Any:
        part = item[index[::-1]].T
        return part["real"] + 1j * part["imag"] if item.dtype.names else part

    kind = matlab_kind(np.bytes_(item.attrs.get("MATLAB_class", b"double")).decode())
    return Variable(item.shape[::-1], kind, read, item.dtype, (item.chunks or ())[::-1])
