"""The user's function, called so that its crash or its endless loop cannot end the run."""

import importlib
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from legdiff_verify import RefusalError
from legdiff_verify.internal import Worker, WorkerDiedError, command_line, in_worker
from legdiff_verify.properties import _call, _copy
from legdiff_verify.properties._call import Reply, Subject
from legdiff_verify.properties._property import CrashError, HangError

IMPORT_SECONDS = 30.0
"""A short limit on calls does not cut short the import of a large package."""

_ONLY_A_COPY = " That was a copy in another process: isolate=False calls only your own function."


class Caller(NamedTuple):
    """`call` takes the function's arguments. `guarded` is whether a crash or a hang is caught."""

    call: Callable[..., Reply]
    guarded: bool


@contextmanager
def caller(target: str | Subject, timeout: float, *, isolate: bool) -> Iterator[Caller]:
    """A module that is not yet imported runs only in a worker.

    Any other function may depend on this process: on a table changed since the import, or on a
    list that it fills. So it is called and judged here, once a copy in a worker has survived the
    same input.
    """
    isolate = isolate and not in_worker()  # or a module that tests itself would start no end
    if isolate and isinstance(target, str) and _call.address(target)[0] not in sys.modules:
        with Worker(echo=True) as worker:
            remote = _Remote(worker, target, timeout)
            remote.start()
            yield Caller(remote.call, guarded=True)
        return
    with Worker() as worker:
        with _importable_working_folder():
            function = _call.load(target) if isinstance(target, str) else target
        copy = _started_copy(worker, function, timeout) if isolate else None

        def call(*arguments: Any) -> Reply:
            if copy:
                copy.call(*arguments)
            return _call.attempt(function, arguments)

        with _importable_working_folder():
            yield Caller(call, guarded=copy is not None)


class _Remote(NamedTuple):
    worker: Worker
    target: str | bytes
    timeout: float

    def start(self) -> None:
        seconds = max(self.timeout, IMPORT_SECONDS)
        name = self.target.partition(":")[0] if isinstance(self.target, str) else "the function"
        try:
            self.worker.call(f"{_call.__name__}:adopt", self.target, timeout=seconds)
        except WorkerDiedError as death:
            raise RefusalError(f"Cannot import {name}: the process {death}.") from None
        except TimeoutError:
            raise RefusalError(
                f"Cannot import {name}: it has not finished in {seconds:g} s. Raise --timeout."
            ) from None

    def call(self, *arguments: Any) -> Reply:
        if not self.worker.running:
            self.start()
        remark = _ONLY_A_COPY if isinstance(self.target, bytes) else ""
        try:
            reply: Reply = self.worker.call(
                f"{_call.__name__}:attempt_adopted", *arguments, timeout=self.timeout
            )
        except WorkerDiedError as death:
            raise CrashError(f"It never returned: its process {death}.{remark}") from None
        except TimeoutError:
            raise HangError(
                f"It had not returned after {self.timeout:g} s. "
                f"If it is only slow, raise the timeout.{remark}"
            ) from None
        return reply


def _started_copy(worker: Worker, function: Subject, timeout: float) -> _Remote | None:
    for pickled in _copy.pickles(function):
        with suppress(RefusalError, RuntimeError):
            copy = _Remote(worker, pickled, timeout)
            copy.start()
            return copy
    return None


@contextmanager
def _importable_working_folder() -> Iterator[None]:
    """Let the user's module, and what it imports later, be found in the working folder."""
    folder = str(Path.cwd())
    sys.path.insert(0, folder)
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.path.remove(folder)


def call_line(target: str | Subject, arguments: Mapping[str, str]) -> str:
    """A shell command that prints the function's result, or the bare call if it has no address."""
    listed = ", ".join(
        f"np.array({text})" if text.startswith("[") else text for text in arguments.values()
    )
    if not isinstance(target, str):
        name = target.__name__ if inspect.isroutine(target) else "f"
        return f"{name if name.isidentifier() else 'f'}({listed})"
    module, name = _call.address(target)
    imports = f"{module}, numpy as np" if "np." in listed else module
    return command_line(["python", "-c", f"import {imports}; print({module}.{name}({listed}))"])
