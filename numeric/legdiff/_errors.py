"""The errors that users are meant to see."""

import importlib
from types import ModuleType


class InputError(ValueError):
    """The input cannot be used. The message says what was found and what to do."""


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {module}, from the '{extra}' extra. "
            f'In a clone of legdiff, run: pip install ".[{extra}]"'
        ) from error
