"""The door to the `fast` extra. Loading it takes a while, so only large calls knock."""

from functools import cache
from importlib import import_module
from types import ModuleType


@cache
def kernels() -> ModuleType | None:
    """The module `_compiled`, or None without Numba."""
    try:
        return import_module("legdiff._compiled")
    except ImportError:
        return None
