"""The worker's end of the pipes."""

import os
import pickle
import pkgutil
import traceback
from typing import Any

from legdiff_verify._errors import RefusalError

GREETING = b"legdiff: a worker is ready\n"
"""What precedes this line was printed at start-up, and what follows it is answers."""

_serving = False


def in_worker() -> bool:
    """Whether this process is a worker."""
    return _serving


def serve() -> None:
    """Answer each pickled call with a pickled result and exception, until the caller hangs up."""
    global _serving
    _serving = True
    with os.fdopen(os.dup(0), "rb") as calls, os.fdopen(os.dup(1), "wb") as answers:
        # Nothing that is called, in Python or in C, may read the calls or print among the answers.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        answers.write(GREETING)
        answers.flush()
        while calls.peek(1):
            answers.write(_answer(*pickle.load(calls)))
            answers.flush()


def _answer(function: str, arguments: tuple[Any, ...]) -> bytes:
    try:
        return pickle.dumps((pkgutil.resolve_name(function)(*arguments), None))
    except RefusalError as refusal:
        fault: Exception = RefusalError(*refusal.args)
    except MemoryError:
        fault = MemoryError()
    except Exception as error:
        # Not every exception survives pickling, and no traceback does.
        fault = RuntimeError(f"{type(error).__name__}: {error}")
        fault.add_note(f"In the worker:\n{traceback.format_exc()}")
    return pickle.dumps((None, fault))
