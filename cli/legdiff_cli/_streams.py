"""Standard output and error, whose failures must not pass for a verdict."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any

from legdiff_cli._status import Abandoned


class WriteError(Exception):
    """A standard stream cannot be written, for another reason than that its reader has left."""


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Within the block, and in the flush that ends it, a failed write raises `Abandoned`."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows code page has no γ
    out: Any = _Guarded(sys.stdout or _Closed(), "standard output")
    err: Any = _Guarded(sys.stderr or io.StringIO(), "standard error")
    with redirect_stdout(out), redirect_stderr(err):
        try:
            yield
        finally:
            out.flush()


def discard(stream: Any) -> None:
    """Drop what is still buffered, or Python would try it again on exit and change the status."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


class _Closed(io.TextIOBase):
    def write(self, _: str) -> int:
        raise OSError(errno.EBADF, "it is closed")


class _Guarded:
    def __init__(self, stream: Any, name: str) -> None:
        self._stream, self._name = stream, name

    def __getattr__(self, attribute: str) -> Any:
        found = getattr(self._stream, attribute)
        if attribute in ("write", "writelines", "flush"):
            return self._watched()(found)
        return _Guarded(found, self._name) if attribute == "buffer" else found

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            discard(self._stream)
            closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
            if isinstance(error, BrokenPipeError) or closed_on_windows:
                raise Abandoned from BrokenPipeError()
            message = f"Cannot write to {self._name}: {error.strerror or error}."
            raise Abandoned from WriteError(message)
