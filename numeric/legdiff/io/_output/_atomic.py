"""Write a file whole or not at all."""

import os
import re
import stat
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from legdiff import InputError

_DESCRIPTOR = re.compile(r"/(?:dev|proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d+)")
_MAX_LINKS = 40


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Yield a stream whose bytes replace `path` only if the block ends without an error.

    A file that is replaced keeps its mode. A device, a pipe or an open descriptor such as
    /dev/stdout is written to in place.
    """
    try:
        if (number := descriptor(path)) is not None:
            # Opening it by name would truncate a file that the shell opened for appending.
            sys.stdout.flush()
            with os.fdopen(number, "wb", closefd=False) as stream:
                yield stream
        elif path.exists() and not path.is_file():
            with path.open("wb") as stream:
                yield stream
        else:
            with _replacing(path.resolve()) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


def descriptor(path: Path) -> int | None:
    """The file descriptor of this process that the path stands for, through any links."""
    for _ in range(_MAX_LINKS):
        path = path.parent.resolve() / path.name
        found = _DESCRIPTOR.fullmatch(path.as_posix())
        if found and found["process"] in (None, str(os.getpid())):
            return int(found["number"])
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    old = target.stat() if target.exists() else None
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    mode = 0o600 if old else 0o666  # The draft of a private file is private from the start.
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            _copy_access(old, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_access(old: os.stat_result, draft: Path) -> None:
    """Each step may be refused: to all but root, or by a file system that has no modes."""
    if hasattr(os, "chown"):
        for owner in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, *owner)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))
