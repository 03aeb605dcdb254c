"""Recognise a file's format by its content, and hand it to its reader."""

import struct
import zipfile
from contextlib import ExitStack
from typing import TypeAlias

from legdiff import InputError
from legdiff.io._formats import _esri, _hdf5, _instruments, _netcdf, _numpy, _surfer
from legdiff.io._formats._block import Block, block_of
from legdiff.io._formats._excel import read_sheet
from legdiff.io._formats._text._dialect import find_table
from legdiff.io._formats._text._encoding import read_bytes, read_lines
from legdiff.io._formats._text._table import DELIMITERS
from legdiff.io._formats._tiff import open_tiff
from legdiff.io._formats._variable import Dataset, decoding
from legdiff.io._quiet import quiet
from legdiff.io._reading import Reading, SampledField

Content: TypeAlias = SampledField | Block | Dataset

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an .xls or a password-protected workbook. Save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"\xfd7zXZ": "compressed with xz. Unpack it first",
    b"PAR1": "a Parquet file. Save it as CSV or .npz",
    b"\x80\x04\x95": "a pickle, which could run code and is not loaded. Save it as .npz or CSV",
    b"\x80\x05\x95": "a pickle, which could run code and is not loaded. Save it as .npz or CSV",
    b"\x89PNG": "a PNG image. Save it as TIFF",
    b"\xff\xd8\xff": "a JPEG image. Save it as TIFF",
    b"\x0e\x03\x13\x01": "an HDF4 file. Convert it to HDF5 or NetCDF",
    b"GRIB\0": "a GRIB file. Convert it to NetCDF",
    b"#!TDV": "a binary Tecplot file. Export it as text",
}


def open_file(reading: Reading, files: ExitStack) -> Content:
    """A raster, a table's cells, or named arrays, which can be loaded until `files` is closed."""
    files.enter_context(quiet("tifffile"))
    if reading.path.is_file():  # A pipe can be read only once, and is taken as text.
        start = read_bytes(reading.path, 128)
        with decoding(reading):
            if (found := _open_binary(start, reading, files)) is not None:
                return found
    return _open_text(reading)


def _open_binary(start: bytes, reading: Reading, files: ExitStack) -> Content | None:
    for mark, what in _UNREAD.items():
        if start.startswith(mark):
            raise InputError(f"{reading.path} is {what}.")
    if start.startswith(b"\x93NUMPY"):
        return _numpy.open_npy(reading, files)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _open_archive(reading, files)
    if start.startswith((b"CDF\x01", b"CDF\x02")) and not _netcdf.has_library():
        return _netcdf.open_classic(reading, files)
    if start.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05")):
        return _netcdf.open_netcdf(reading, files)
    if start.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return open_tiff(reading, files)
    if start.startswith((b"DSBB", b"DSRB")) and b"\0" in start:
        return _surfer.read_surfer_binary(reading)
    if _hdf5.is_hdf5(reading):
        return _hdf5.open_hdf5(reading, files, matlab=start.startswith(b"MATLAB"))
    if start.startswith(b"MATLAB 5") or start[124:] in (b"\0\1IM", b"\1\0MI") or _is_mat4(start):
        return _numpy.open_mat(reading)
    return None


def _is_mat4(start: bytes) -> bool:
    """MATLAB 4 has no signature: five integers, the first a type and the fourth 0 or 1."""
    for order, least in (("<", 0), (">", 1000)) if len(start) > 20 else ():
        kind, _, _, imaginary, name_length = struct.unpack(f"{order}5I", start[:20])
        if least <= kind <= least + 52 and imaginary < 2 and 0 < name_length <= 64:
            return True
    return False


def _open_archive(reading: Reading, files: ExitStack) -> Content:
    reading.format = "a .npz or .xlsx archive"
    archive = files.enter_context(zipfile.ZipFile(reading.path))
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return block_of(read_sheet(reading), reading)
    if names and not any(name.endswith(".npy") for name in names):
        raise InputError(
            f"{reading.path} is an archive, but neither .npz nor .xlsx. "
            "Unpack it, or save the data as .xlsx or CSV."
        )
    return _numpy.open_npz(archive, reading, files)


def _open_text(reading: Reading) -> Content:
    lines = read_lines(reading.path, encoding=reading.use("encoding").encoding)
    if _esri.is_esri(lines):
        return _esri.read_esri(lines, reading)
    if _surfer.is_surfer(lines):
        return _surfer.read_surfer_text(lines, reading)
    options = reading.options
    # These options say that the user wants the text read as a plain table.
    if (options.skip, options.delimiter, options.decimal) == (None, None, None):
        if _instruments.is_zygo(lines):
            return _instruments.read_zygo(lines, reading)
        if block := _instruments.read_tecplot(lines, reading):
            return block
    reading.use("delimiter", "decimal", "skip")
    table = find_table(
        lines,
        str(reading.path),
        delimiter=options.delimiter,
        decimal=options.decimal,
        skip=options.skip or 0,
    )
    delimiter = next(name for name, mark in DELIMITERS.items() if mark == table.delimiter)
    reading.format = f"{delimiter}-separated text" + ", decimal commas" * (table.decimal == ",")
    return block_of(table, reading)
