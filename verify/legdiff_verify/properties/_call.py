"""Find the user's function and call it, here or in a worker."""

import importlib
import pickle
import sys
from collections.abc import Callable, Sequence
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from legdiff.internal import Array
from legdiff_verify import RefusalError

Subject: TypeAlias = Callable[..., Any]


class Reply(NamedTuple):
    """What a call gave, in a form that can cross between processes."""

    numbers: Array | None = None
    other: str = ""
    """The result's `repr`, if it is no array of real numbers."""
    raised: str = ""


def attempt(function: Subject, arguments: Sequence[Any]) -> Reply:
    """Call the function. Its exception is a reply too."""
    try:
        returned = function(*arguments)
        try:
            # NumPy would turn None into NaN, read text, and drop a mask or an imaginary part.
            array = np.ma.asarray(returned)
            if returned is not None and array.dtype.kind in "iufO":
                return Reply(np.array(np.ma.filled(array.astype(float), np.nan)))
        except (TypeError, ValueError, OverflowError):
            pass
        return Reply(other=repr(returned))
    except (Exception, SystemExit) as error:
        return Reply(raised=f"{type(error).__name__}: {error}")


def address(target: str) -> tuple[str, str]:
    """The two parts of MODULE:FUNCTION."""
    module, _, name = target.partition(":")
    if not all(part.isidentifier() for part in (*module.split("."), *name.split("."))):
        raise RefusalError(
            f"{target!r} is not of the form MODULE:FUNCTION, as in scipy.special:roots_legendre. "
            "For f in the file mine.py of the working folder, write mine:f."
        )
    return module, name


def load(target: str) -> Subject:
    """Import MODULE:FUNCTION. That runs the module, as any import does."""
    module_name, name = address(target)
    try:
        module = importlib.import_module(module_name)
    except (Exception, SystemExit) as error:
        hint = " Leave out the .py." if module_name.endswith(".py") else ""
        raise RefusalError(
            f"Cannot import {module_name}: {type(error).__name__}: {error}.{hint}"
        ) from error
    try:
        function: Subject = reduce(getattr, name.split("."), module)  # type: ignore[assignment]
    except AttributeError:
        raise RefusalError(f"The module {module_name} has no {name}.") from None
    if not callable(function):
        raise RefusalError(f"{target} is a {type(function).__name__}, not a function.")
    return function


_adopted: list[Subject] = []


def adopt(target: str | bytes) -> None:
    """In a worker: import or unpickle the function that `attempt_adopted` is to call."""
    sys.path.insert(0, str(Path.cwd()))
    _adopted[:] = [load(target) if isinstance(target, str) else pickle.loads(target)]


def attempt_adopted(*arguments: Any) -> Reply:
    """In a worker: one call."""
    try:
        return attempt(_adopted[0], arguments)
    except BaseException as error:  # no Ctrl-C reaches a worker, so this is the function's own
        return Reply(raised=f"{type(error).__name__}: {error}")
