"""A limit on processor time, which the long loops of a look-up consult."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from legdiff_verify import RefusalError

_Item = TypeVar("_Item")
_LIMIT = ContextVar("limit", default=(math.inf, math.inf))


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Within the block, `tick` refuses once `seconds` have been spent."""
    if not seconds > 0:
        raise RefusalError(f"The time limit must be a positive number, and it is {seconds}.")
    token = _LIMIT.set((time.process_time() + seconds, seconds))
    try:
        yield
    finally:
        _LIMIT.reset(token)


def ticking(items: Iterable[_Item]) -> Iterator[_Item]:
    """The items, with a `tick` before each."""
    for item in items:
        tick()
        yield item


def tick() -> None:
    deadline, seconds = _LIMIT.get()
    if time.process_time() > deadline:
        raise RefusalError(
            f"The digits were not reached in {seconds:g} seconds, so no value is given. "
            "Ask for fewer digits or rows, or raise the time limit (--time-limit)."
        )
