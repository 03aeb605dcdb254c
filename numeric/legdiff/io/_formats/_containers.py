"""Open the binary files that hold named arrays: NumPy's, MATLAB's and HDF5.

Each is listed by its headers alone, so that a size is known before its memory is taken.
Nothing is unpickled.
"""

import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from legdiff import InputError
from legdiff.internal import import_extra
from legdiff.io._reading import Reading

_MATLAB_NUMBERS = {"double", "single"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


@dataclass(frozen=True)
class Variable:
    """An array in a file. `kind` is 'numbers', 'records', or what else it is, for a message."""

    shape: tuple[int, ...]
    kind: str
    load: Callable[[], Any]


def open_npy(reading: Reading, files: ExitStack) -> dict[str, Variable]:
    """The one array of a .npy file."""
    reading.format = "NumPy .npy"
    return {"array": _npy_variable(files.enter_context(reading.path.open("rb")))}


def open_npz(reading: Reading, files: ExitStack) -> dict[str, Variable]:
    """The arrays of a .npz file."""
    reading.format = "NumPy .npz"
    archive = files.enter_context(zipfile.ZipFile(reading.path))
    return {
        name.removesuffix(".npy"): _npy_variable(files.enter_context(archive.open(name)))
        for name in archive.namelist()
        if name.endswith(".npy")
    }


def open_mat(reading: Reading) -> dict[str, Variable]:
    """The variables of a MATLAB file up to version 7."""
    from scipy.io import loadmat, whosmat

    reading.format = "MATLAB"
    path = str(reading.path)

    def load(name: str) -> Any:
        return loadmat(path, appendmat=False, variable_names=[name])[name]

    return {
        name: Variable(tuple(shape), _matlab_kind(kind), partial(load, name))
        for name, shape, kind in whosmat(path, appendmat=False)
    }


def open_hdf5(reading: Reading, files: ExitStack, *, matlab: bool) -> dict[str, Variable]:
    """The data sets of an HDF5 file. MATLAB 7.3 is one, with each array's axes reversed."""
    reading.format = "MATLAB 7.3" if matlab else "HDF5"
    h5py = import_extra("h5py", extra="xarray", purpose=f"Reading {reading.format} files")
    found: dict[str, Variable] = {}

    def visit(name: str, item: Any) -> None:
        if not isinstance(item, h5py.Dataset) or item.shape is None or name.startswith("#"):
            return
        if matlab:
            kind = _matlab_kind(np.bytes_(item.attrs.get("MATLAB_class", b"double")).decode())
            kind = "complex numbers" if item.dtype.names else kind
            found[name] = Variable(item.shape[::-1], kind, lambda: item[()].T)
        else:
            found[name] = Variable(item.shape, _kind(item.dtype), lambda: item[()])

    files.enter_context(h5py.File(reading.path, "r")).visititems(visit)
    return found


def _npy_variable(stream: IO[bytes]) -> Variable:
    version = npy.read_magic(stream)
    read_header = npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)

    def load() -> Any:
        stream.seek(0)
        return npy.read_array(stream, allow_pickle=False)

    return Variable(shape, _kind(dtype), load)


def _kind(dtype: np.dtype[Any]) -> str:
    if dtype.hasobject:
        return "pickled objects, which could run code and are not loaded"
    if dtype.names:
        return "records"
    kinds = {"c": "complex numbers", "b": "booleans"} | dict.fromkeys("iuf", "numbers")
    return kinds.get(dtype.kind, "text or dates")


def _matlab_kind(kind: str) -> str:
    if kind == "struct":
        return "a struct, whose fields can be saved by save(file, '-struct', name)"
    return "numbers" if kind in _MATLAB_NUMBERS else f"the MATLAB class {kind}"


def refuse_kind(name: str, variable: Variable, reading: Reading) -> InputError:
    """The error for an array that does not hold real numbers."""
    return InputError(
        f"In {reading.path}, {name} holds {variable.kind}. Save it as an array of real numbers."
    )
