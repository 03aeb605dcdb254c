"""The caller's end: call a function in another process, and survive whatever it does."""

import codecs
import json
import math
import os
import pickle
import re
import signal
import sys
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue
from subprocess import TimeoutExpired
from threading import Thread
from typing import Any, Self

from legdiff_verify._launcher import _serve, _tether

_PROGRAM = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop()); "
    f"from {_serve.__name__} import serve; serve()"
)
_POLL = 0.1  # seconds. On Windows, Ctrl-C does not end a wait.
_LINGER = 2.0  # seconds for a process that is ending to end, and for its last words to arrive


class WorkerDiedError(Exception):
    """The process ended with no answer. The message says how, as in "exited with status 0"."""

    def __init__(self, status: int | None, last_words: str) -> None:
        super().__init__(_ending(status))
        self.last_words = last_words
        self.killed = status == -9
        """As Linux does to the largest process when it has no memory left."""
        self.out_of_memory = self.killed or bool(re.search("(?i)memory|alloc", last_words))


class Worker:
    """One process, started when first needed, and again after it has died or been stopped.

    What it prints goes to `sys.stderr` with `echo`, and otherwise nowhere.
    """

    def __init__(self, environment: Mapping[str, str] | None = None, *, echo: bool = False) -> None:
        self._environment, self._echo = dict(environment or {}), echo
        self._process: _Process | None = None
        self._cancelled = False

    @property
    def running(self) -> bool:
        """Whether the next call will find what earlier ones left."""
        return self._process is not None

    def call(self, function: str, *arguments: Any, timeout: float = math.inf) -> Any:
        """The result of the function "MODULE:NAME". The time includes any start of the process.

        Raises `WorkerDiedError` or `TimeoutError`. Of the function's own exceptions, `RefusalError`
        and `MemoryError` come back as they are, and the rest as `RuntimeError`.
        """
        deadline = time.monotonic() + timeout
        request = pickle.dumps((function, arguments))
        process = self._process = self._process or _Process(self._environment, self._echo)
        try:
            process.calls.put(request)
            while (answer := process.answer()) is None:
                if self._cancelled or time.monotonic() > deadline:
                    raise TimeoutError
        except BaseException:
            self._process = None
            process.kill()
            raise
        result, error = answer
        if error:
            raise error
        return result

    def cancel(self) -> None:
        """From any thread: make the present call, and every later one, run out of time."""
        self._cancelled = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        process, self._process = self._process, None
        if process:
            try:
                if self._echo:
                    process.finish()  # C flushes what it has printed only as it exits
            finally:
                process.kill()


class _Process:
    """Threads do the reading and writing, so that the caller can always stop waiting."""

    def __init__(self, environment: Mapping[str, str], echo: bool) -> None:
        self.calls: SimpleQueue[bytes | None] = SimpleQueue()
        self._answers: SimpleQueue[Any] = SimpleQueue()
        self._echo, self._printed = echo, ""
        flags = "-PuB" if sys.dont_write_bytecode else "-Pu"
        command = [sys.executable, flags, "-c", _PROGRAM, json.dumps(list(map(str, sys.path)))]
        settings = {**os.environ, "PYTHONIOENCODING": "utf-8", **environment}
        with ExitStack() as tether:
            self._child = _tether.start(command, settings, tether)
            self._listener = Thread(target=self._listen, daemon=True)
            self._listener.start()
            Thread(target=self._converse, daemon=True).start()
            self._tether = tether.pop_all()

    def answer(self) -> Any:
        """The next answer, or None if it has not come yet."""
        with suppress(Empty):
            if (answer := self._answers.get(timeout=_POLL)) is not None:
                return answer
            self.finish()
            raise self._obituary()
        # A process that it forked may hold the pipe open.
        if self._child.poll() is not None:
            raise self._obituary()
        return None

    def finish(self) -> None:
        self.calls.put(None)
        with suppress(TimeoutExpired):
            self._child.wait(_LINGER)

    def kill(self) -> None:
        self.calls.put(None)
        self._tether.close()
        self._listener.join(_LINGER)

    def _obituary(self) -> WorkerDiedError:
        status = self._child.poll()
        self.kill()
        return WorkerDiedError(status, self._printed.strip().rpartition("\n")[2])

    def _converse(self) -> None:
        calls, answers = self._child.stdin, self._child.stdout
        assert calls
        assert answers
        with suppress(Exception), calls, answers:
            for line in answers:
                self._overhear(line.removesuffix(_serve.GREETING).decode(errors="replace"))
                if line.endswith(_serve.GREETING):
                    break
            for request in iter(self.calls.get, None):
                calls.write(request)
                calls.flush()
                self._answers.put(pickle.load(answers))
        self._answers.put(None)

    def _listen(self) -> None:
        assert self._child.stderr
        with self._child.stderr as stream:
            chunks = iter(lambda: os.read(stream.fileno(), 2**16), b"")
            for text in codecs.iterdecode(chunks, "utf-8", "replace"):
                self._overhear(text)

    def _overhear(self, text: str) -> None:
        self._printed = (self._printed + text)[-500:]
        if self._echo and text:
            with suppress(BaseException):  # if the pipe were not drained, the worker would block
                print(text, end="", file=sys.stderr, flush=True)


def _ending(status: int | None) -> str:
    if status is None:
        return "closed its connection"
    if status >= 0xC0000000:
        return f"crashed with the Windows status 0x{status:X}"
    if status >= 0:
        return f"exited with status {status}"
    name = next((known.name for known in signal.Signals if known == -status), f"signal {-status}")
    return f"was killed by {name}"
