"""List the arrays of NumPy's files, and of MATLAB's up to version 7. Nothing is unpickled."""

import zipfile
from contextlib import ExitStack
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from legdiff.io._formats._variable import Dataset, Index, Variable, kind_of
from legdiff.io._reading import Reading

_MATLAB_NUMBERS = {"double", "single"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def open_npy(reading: Reading, files: ExitStack) -> Dataset:
    """The one array of a .npy file."""
    reading.format = "NumPy .npy"
    return {"array": _variable(files.enter_context(reading.path.open("rb")))}


def open_npz(archive: zipfile.ZipFile, reading: Reading, files: ExitStack) -> Dataset:
    """The arrays of a .npz file."""
    reading.format = "NumPy .npz"
    return {
        name.removesuffix(".npy"): _variable(files.enter_context(archive.open(name)))
        for name in archive.namelist()
        if name.endswith(".npy")
    }


def open_mat(reading: Reading) -> Dataset:
    """The variables of a MATLAB file."""
    from scipy.io import loadmat, whosmat

    reading.format = "MATLAB"
    path = str(reading.path)

    def read(name: str, index: Index) -> Any:
        return loadmat(path, appendmat=False, variable_names=[name])[name][index]

    dataset = {}
    for name, shape, kind in whosmat(path, appendmat=False):
        dtype = np.dtype(kind if kind in _MATLAB_NUMBERS else "uint8")
        dataset[name] = Variable(shape, matlab_kind(kind), partial(read, name), dtype, shape)
    return dataset


def matlab_kind(kind: str) -> str:
    """The `kind` of a variable of this MATLAB class."""
    if kind == "struct":
        return "a struct, whose fields can be saved by save(file, '-struct', name)"
    if kind == "logical":
        return "booleans"
    return "numbers" if kind in _MATLAB_NUMBERS else f"the MATLAB class {kind}"


def _variable(stream: IO[bytes]) -> Variable:
    version = npy.read_magic(stream)
    read_header = npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)

    def read(index: Index) -> Any:
        stream.seek(0)
        return npy.read_array(stream, allow_pickle=False)[index]

    return Variable(shape, kind_of(dtype), read, dtype, chunk=shape)
