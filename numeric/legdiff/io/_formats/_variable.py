"""A named array in a file, known by its header until a part of it is loaded."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._formats._cf import RANGE_KEYS, unpack
from legdiff.io._reading import MAX_BYTES, MAX_CELLS, Reading

Index: TypeAlias = tuple[int | slice, ...]
Dataset: TypeAlias = dict[str, "Variable"]

# An inverse FFT leaves an imaginary part of rounding errors, far below this share of the range.
_NEGLIGIBLE = 1e-6
_MAX_CHUNKS = 250_000  # HDF5 takes kilobytes of memory for each, even if it was never written.
_DOUBLE = np.dtype(float)


@dataclass(frozen=True)
class Variable:
    """`kind` is 'numbers', 'booleans', 'records', or what else it holds, for a message.

    `dims` name its dimensions, if the format does. `attrs` are in the terms of CF. `chunk` is
    the shape of what must be unpacked to read any part of it.
    """

    shape: tuple[int, ...]
    kind: str
    read: Callable[[Index], Any]
    dtype: np.dtype[Any] = _DOUBLE
    chunk: tuple[int, ...] = ()
    dims: tuple[str, ...] | None = None
    attrs: Mapping[str, Any] = field(default_factory=dict)

    @property
    def squeezed(self) -> tuple[int, ...]:
        """The shape without its sides of 1, which MATLAB gives every vector."""
        return tuple(side for side in self.shape if side != 1)

    @property
    def is_single(self) -> bool:
        """Whether its values are floats of single precision, and not packed."""
        return self.dtype.str[1:] == "f4" and not {"scale_factor", "add_offset"} & self.attrs.keys()

    @property
    def is_flags(self) -> bool:
        """Whether its type, or its attributes of CF, say that it holds flags."""
        return self.kind == "booleans" or bool({"flag_values", "flag_masks"} & self.attrs.keys())

    @property
    def is_real(self) -> bool:
        """Whether it holds numbers whose type is not complex, which MATLAB 7.3 makes a record."""
        return self.kind == "numbers" and self.dtype.kind not in "cV"

    def text(self, attribute: str) -> str:
        """An attribute as text, which is empty if there is none."""
        values = np.ravel(self.attrs.get(attribute, "")).tolist()
        words = (v.decode(errors="replace") if isinstance(v, bytes) else str(v) for v in values)
        return " ".join(" ".join(words).split())

    def load_raw(self, reading: Reading, index: Index = ()) -> Any:
        """The part as it is stored, once its declared size has passed the limits."""
        index += (slice(None),) * (len(self.shape) - len(index))
        places = zip(self.shape, index, strict=True)
        sides = [len(range(side)[at]) if isinstance(at, slice) else 1 for side, at in places]
        count = math.prod(sides)
        reading.check_size(count, limit=MAX_CELLS, unit="numbers in one array")
        size = max(count, math.prod(self.chunk)) * self.dtype.itemsize
        reading.check_size(size, limit=MAX_BYTES, unit="bytes in one array")
        if count and len(self.chunk) == len(sides):
            chunks = math.prod(-(-side // own) for side, own in zip(sides, self.chunk, strict=True))
            reading.check_size(chunks, limit=_MAX_CHUNKS, unit="chunks in one array")
        with decoding(reading):
            return np.asarray(self.read(index))


def load(dataset: Dataset, name: str, reading: Reading, index: Index = ()) -> Array:
    """The real numbers that a part of a variable stands for, with NaN where one is missing."""
    variable = dataset[name]
    if variable.kind not in ("numbers", "booleans"):
        raise refuse_kind(name, variable.kind, reading)
    raw = variable.load_raw(reading, index)
    if raw.dtype.kind == "c":
        raw = _real_part(raw, name, reading)
    attrs = variable.attrs
    if variable.dims == (name,):  # An axis has no gaps, and its range is often a stale one.
        attrs = {key: value for key, value in attrs.items() if key not in RANGE_KEYS}
    with decoding(reading):
        return unpack(raw, attrs, name, reading).squeeze()


def kind_of(dtype: np.dtype[Any]) -> str:
    """The `kind` of a variable of this type."""
    if dtype.hasobject:
        return "pickled objects, which could run code and are not loaded"
    if dtype.names:
        return "records"
    return ({"b": "booleans"} | dict.fromkeys("iufc", "numbers")).get(dtype.kind, "text or dates")


def refuse_kind(name: str, kind: str, reading: Reading) -> InputError:
    """The error for an array that does not hold real numbers."""
    return InputError(
        f"In {reading.path}, {name} holds {kind}. Save the data as an array of real numbers."
    )


def base_name(name: str) -> str:
    """A name without its groups."""
    return name.rpartition("/")[2]


@contextmanager
def decoding(reading: Reading) -> Iterator[None]:
    """Turn the dozen types that libraries raise for a damaged file into a refusal."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = str(getattr(error, "strerror", None) or error).rstrip(".")
        raise InputError(
            f"{reading.path} cannot be read as {reading.format}: {cause}. Is it whole?"
        ) from error


def _real_part(raw: Any, name: str, reading: Reading) -> Any:
    finite = raw[np.isfinite(raw)]
    imaginary = float(np.abs(finite.imag).max(initial=0))
    if imaginary and imaginary > _NEGLIGIBLE * np.ptp(finite.real):
        kind = f"complex numbers, with imaginary parts up to {imaginary:.2g}"
        raise refuse_kind(name, kind, reading)
    reading.notes.append(f"left out the imaginary part of {name}, which is at most {imaginary:.2g}")
    return np.where(np.isnan(raw), np.nan, raw.real)
