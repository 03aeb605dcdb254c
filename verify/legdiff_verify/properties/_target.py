"""Find the user's function from MODULE:FUNCTION, and write the line that calls it again."""

import importlib
import inspect
import shlex
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import reduce
from pathlib import Path

from legdiff_verify import RefusalError
from legdiff_verify.properties._kinds import Subject


@contextmanager
def importable_working_folder() -> Iterator[None]:
    """Let the user's module, and what it imports later, be found in the working folder."""
    folder = str(Path.cwd())
    sys.path.insert(0, folder)
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.path.remove(folder)


def load(target: str) -> Subject:
    """Import MODULE:FUNCTION. That runs the module, as any import does."""
    module_name, _, name = target.partition(":")
    if not all(part.isidentifier() for part in (*module_name.split("."), *name.split("."))):
        raise RefusalError(
            f"{target!r} is not of the form MODULE:FUNCTION, as in scipy.special:roots_legendre. "
            "For f in the file mine.py of the working folder, write mine:f."
        )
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


def call_line(target: str | Subject, arguments: Mapping[str, str]) -> str:
    """A shell command that prints the function's result, or the bare call if it has no address."""
    listed = ", ".join(
        f"np.array({text})" if text.startswith("[") else text for text in arguments.values()
    )
    if not isinstance(target, str):
        name = target.__name__ if inspect.isroutine(target) else "f"
        return f"{name if name.isidentifier() else 'f'}({listed})"
    module, _, name = target.partition(":")
    imports = f"{module}, numpy as np" if "np." in listed else module
    return f"python -c {shlex.quote(f'import {imports}; print({module}.{name}({listed}))')}"
