"""Pickle a function from a notebook or a test file, with the C libraries that it calls."""

import ctypes
import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import cache, lru_cache, partial
from typing import Any

import cloudpickle
import numpy as np

from legdiff_verify.properties._call import Subject

_CACHED = type(cache(abs))


def pickles(function: Subject) -> Iterator[bytes]:
    """The function with its module's code, and then by name: whichever can be made.

    Code comes first because a test file may have no name under which it can be imported, and
    because an import would run the file again.
    """
    inner = function
    while isinstance(inner, partial):
        inner = inner.func
    module = sys.modules.get(getattr(inner, "__module__", None) or "")
    registered = cloudpickle.list_registry_pickle_by_value()
    for by_value in (True, False) if module and module.__name__ not in registered else (False,):
        stream, made = io.BytesIO(), False
        with suppress(Exception), ExitStack() as undo:
            if by_value:
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
            _Pickler(stream).dump(function)
            made = True
        if made:
            yield stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Adds cached functions, and the libraries, functions and made-up types of ctypes."""

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, _CACHED):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        if isinstance(thing, ctypes.CDLL):
            bound = {name: f for name, f in vars(thing).items() if _library(f)}
            return type(thing), (thing._name,), bound
        if library := _library(thing):
            settings = {name: getattr(thing, name) for name in ("argtypes", "restype", "errcheck")}
            return _symbol, (type(library), library._name, thing.__name__, settings)
        if isinstance(thing, type) and (made := _made_type(thing)):
            return made
        return super().reducer_override(thing)


def _cached(function: Subject, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _library(thing: Any) -> ctypes.CDLL | None:
    """The library from which this function was looked up, if it is one."""
    if not isinstance(thing, ctypes._CFuncPtr):  # type: ignore[attr-defined]
        return None
    kept = (thing._objects or {}).values()
    return next((owner for owner in kept if isinstance(owner, ctypes.CDLL)), None)


def _symbol(loader: type[ctypes.CDLL], path: str, name: str, settings: dict[str, Any]) -> Any:
    function = loader(path)[name]
    for setting, value in settings.items():
        if value is not None or setting == "restype":
            setattr(function, setting, value)
    return function


def _made_type(kind: Any) -> tuple[Any, ...] | None:
    if kind.__name__.startswith("ndpointer_"):
        return np.ctypeslib.ndpointer, (kind._dtype_, kind._ndim_, kind._shape_, kind._flags_)
    if ctypes._Pointer in kind.__bases__:
        return ctypes.POINTER, (kind._type_,)
    if ctypes.Array in kind.__bases__:
        return ctypes.ARRAY, (kind._type_, kind._length_)
    return None
