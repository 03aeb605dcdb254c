"""Run a command, and give every way that it can end a status of its own.

Only the standard library is imported above `main`, so that a failed import is caught too.
"""

import errno
import logging
import os
import sys
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from legdiff_cli._status import Abandoned, Status
from legdiff_cli._streams import WriteError, discard, guarded_streams


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. It always ends in `SystemExit`."""
    try:
        with guarded_streams(), _quiet_libraries(), _no_exit_from_c():
            from legdiff_cli._app import run

            # Left to find the arguments itself, Click expands them as file patterns on Windows.
            run(sys.argv[1:] if arguments is None else arguments)
    except (Exception, KeyboardInterrupt) as error:
        sys.exit(_report(error))
    except Abandoned as abandoned:
        sys.exit(_report(abandoned.__cause__ or abandoned))


def _report(error: BaseException) -> Status:
    status, message = _diagnosis(error)
    if _debugging():
        traceback.print_exception(error)
    if message:
        _say(message)
    return status


def _diagnosis(error: BaseException) -> tuple[Status, str]:
    causes = list(_causes(error))
    if any(isinstance(cause, KeyboardInterrupt) for cause in causes):
        return Status.INTERRUPTED, ""
    if any(isinstance(cause, BrokenPipeError) for cause in causes):
        return Status.CLOSED_PIPE, ""
    if isinstance(error, (WriteError, getattr(sys.modules.get("legdiff"), "InputError", ()))):
        return Status.BAD_INPUT, str(error)
    if any(map(_is_out_of_memory, causes)):
        detail = f" {str(error).rstrip('.')}." if type(error) is MemoryError and error.args else ""
        return Status.OUT_OF_MEMORY, f"Out of memory: free some, or try a smaller input.{detail}"
    frames = traceback.extract_tb(error.__traceback__)[-1:]
    place = "".join(f" at {Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    return Status.INTERNAL_ERROR, (
        f"Internal error{place}: {type(error).__name__}: {error}\n"
        "This is a fault in legdiff or its installation, and says nothing about your input. "
        "Set LEGDIFF_TRACEBACK=1 for the details."
    )


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__


def _is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, ImportError):
        return "failed to map segment" in str(error)
    return isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM


def _say(message: str) -> None:
    try:
        if sys.stderr:
            print(f"legdiff: {message}", file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def _debugging() -> bool:
    return os.environ.get("LEGDIFF_TRACEBACK", "0") not in ("", "0")


@contextmanager
def _quiet_libraries() -> Iterator[None]:
    """Each command words its own warnings. Those of libraries are shown only to who asks."""
    usual = warnings.showwarning, logging.lastResort
    if not (sys.warnoptions or _debugging()):
        warnings.showwarning, logging.lastResort = lambda *_, **__: None, logging.NullHandler()
    try:
        yield
    finally:
        warnings.showwarning, logging.lastResort = usual


@contextmanager
def _no_exit_from_c() -> Iterator[None]:
    """OpenBLAS calls C's exit(1) when memory runs out, and 1 would mean "wrong".

    Only glibc is known to let a handler be taken back, as it must be before Python ends.
    """
    import ctypes

    libc = ctypes.CDLL(None) if sys.platform == "linux" else None
    if libc is None or not hasattr(libc, "gnu_get_libc_version"):
        yield
        return
    armed = True

    def on_exit(_: object) -> None:
        if armed:
            try:
                _say("A compiled library ended the process, most likely for want of memory.")
            finally:
                os._exit(Status.OUT_OF_MEMORY)

    handler = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(on_exit)
    libc["__cxa_atexit"](handler, None, handler)
    try:
        yield
    finally:
        armed = False
        libc["__cxa_finalize"](handler)
