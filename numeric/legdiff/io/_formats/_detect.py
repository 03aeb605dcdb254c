"""Recognise a file's format by its first bytes, and hand it to its reader."""

import zipfile
from contextlib import ExitStack

from legdiff import InputError
from legdiff.io._formats import _containers
from legdiff.io._formats._block import Block, block_of
from legdiff.io._formats._esri import is_esri, read_esri
from legdiff.io._formats._excel import read_sheet
from legdiff.io._formats._netcdf import read_netcdf
from legdiff.io._formats._text._dialect import find_table
from legdiff.io._formats._text._encoding import read_bytes, read_lines
from legdiff.io._formats._text._table import DELIMITERS
from legdiff.io._grid._arrays import read_arrays
from legdiff.io._reading import Grid, Reading

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an .xls or a password-protected workbook. Save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"\xfd7zXZ": "compressed with xz. Unpack it first",
    b"PAR1": "a Parquet file. Save it as CSV or .npz",
    b"\x80\x04\x95": "a pickle, which could run code and is not loaded. Save it as .npz or CSV",
    b"\x80\x05\x95": "a pickle, which could run code and is not loaded. Save it as .npz or CSV",
    b"II*\x00": "a TIFF image. Save its pixels as .npy or ESRI ASCII",
    b"MM\x00*": "a TIFF image. Save its pixels as .npy or ESRI ASCII",
    b"\x89PNG": "a PNG image. Save its pixels as .npy or CSV",
}


def open_file(reading: Reading) -> Grid | Block:
    """The file's grid if its format gives one, else its cells."""
    # A pipe can be read only once, and is taken as text.
    start = read_bytes(reading.path, 128) if reading.path.is_file() else b""
    for mark, what in _UNREAD.items():
        if start.startswith(mark):
            raise InputError(f"{reading.path} is {what}.")
    try:
        with ExitStack() as files:
            found = _open_binary(start, reading, files)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The libraries raise a dozen types for a damaged file.
        raise InputError(
            f"{reading.path} cannot be read as {reading.format}: {error}. Is it whole?"
        ) from error
    return _open_text(reading) if found is None else found


def _open_binary(start: bytes, reading: Reading, files: ExitStack) -> Grid | Block | None:
    suffix = reading.path.suffix.lower()
    if start.startswith(b"\x93NUMPY"):
        arrays = _containers.open_npy(reading, files)
    elif start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        reading.format = "a .npz or .xlsx archive"
        names = files.enter_context(zipfile.ZipFile(reading.path)).namelist()
        if "xl/workbook.xml" in names:
            return block_of(read_sheet(reading), reading)
        if names and not any(name.endswith(".npy") for name in names):
            raise InputError(
                f"{reading.path} is an archive, but neither .npz nor .xlsx. "
                "Unpack it, or save the data as .xlsx or CSV."
            )
        arrays = _containers.open_npz(reading, files)
    elif start.startswith(b"MATLAB 7.3"):
        arrays = _containers.open_hdf5(reading, files, matlab=True)
    elif start.startswith(b"MATLAB 5") or (suffix == ".mat" and b"\0" in start):
        arrays = _containers.open_mat(reading)
    elif start.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05")):
        return read_netcdf(reading, classic=True)
    elif start.startswith(b"\x89HDF"):
        if suffix not in (".h5", ".hdf5", ".hdf"):
            return read_netcdf(reading, classic=False)
        arrays = _containers.open_hdf5(reading, files, matlab=False)
    else:
        return None
    return read_arrays(arrays, reading)


def _open_text(reading: Reading) -> Grid | Block:
    lines = read_lines(reading.path, encoding=reading.use("encoding").encoding)
    if is_esri(lines):
        return read_esri(lines, reading)
    options = reading.use("delimiter", "decimal", "skip")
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
