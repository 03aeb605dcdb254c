"""Write a derivative as CSV or .npz, and refuse an output that would fail or destroy."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legdiff import InputError
from legdiff.internal import Array, Order
from legdiff.io._output._atomic import atomic_write, descriptor

TABLE_SUFFIXES = (".csv", ".npz", ".txt", ".dat", "")
PICTURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def check_target(path: Path, suffixes: tuple[str, ...], others: Mapping[str, Path | None]) -> None:
    """Refuse a path that cannot be written, or that is one of `others` under any name."""
    try:
        for role, other in others.items():
            if other is not None and _is_same(path, other):
                raise InputError(f"{path} is the {role}, which would be lost. Choose another name.")
        target = path.resolve()
        exists, folder = path.exists(), target.parent
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder. Name a file in it.")
        if path.suffix.lower() not in suffixes:
            raise InputError(
                f"Cannot write {path}: its name must end in "
                f"{' or '.join(filter(None, suffixes))}, which tells the format."
            )
        if descriptor(path) is not None or (exists and not path.is_file()):
            return  # A device or a pipe.
        if not folder.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
        if not os.access(folder, os.W_OK) or (exists and not os.access(target, os.W_OK)):
            raise InputError(f"Cannot write {path}: permission denied.")
    except (OSError, RuntimeError) as error:  # RuntimeError: a loop of links, before Python 3.13.
        raise InputError(f"Cannot write {path}: {error}.") from error


def csv_chunks(x: Array, y: Array, values: Array, std: Array | None) -> Iterator[str]:
    """The header, then the rows of each y in turn, or scattered points in their own order.

    Every number reads back exactly.
    """
    yield "x,y,derivative,std\n"
    if values.ndim == 1:
        table = np.column_stack([x, y, values, np.full_like(x, np.nan) if std is None else std])
        yield "".join([",".join(map(repr, row)) + "\n" for row in table.tolist()])
        return
    in_x = [repr(point) for point in x.tolist()]
    for column, point in enumerate(map(repr, y.tolist())):
        errors = [np.nan] * len(x) if std is None else std[:, column].tolist()
        rows = zip(in_x, values[:, column].tolist(), errors, strict=True)
        yield "".join([f"{at},{point},{value!r},{error!r}\n" for at, value, error in rows])


def write_result(
    path: Path,
    x: Array,
    y: Array,
    values: Array,
    std: Array | None,
    order: Order,
    outliers: NDArray[np.bool_] | None,
) -> None:
    """Write .npz if the name ends so, and CSV otherwise; the whole file or none of it."""
    with atomic_write(path) as stream:
        if path.suffix.lower() == ".npz":
            errors = np.full_like(values, np.nan) if std is None else std
            mask: dict[str, Any] = {} if outliers is None else {"outliers": outliers}
            dims = ["point"] if values.ndim == 1 else ["x", "y"]
            np.savez(
                stream, x=x, y=y, derivative=values, std=errors, order=order, dims=dims, **mask
            )
        else:
            stream.writelines(chunk.encode() for chunk in csv_chunks(x, y, values, std))


def _is_same(path: Path, other: Path) -> bool:
    if path.exists() and other.exists():
        return path.samefile(other)
    return path.resolve() == other.resolve()
