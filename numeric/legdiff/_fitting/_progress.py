"""How far a fit has come, for whoever asked to be told."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[float, str], object]

_listener: ContextVar[Progress | None] = ContextVar("listener", default=None)


@contextmanager
def reporting(progress: Progress | None, start: float = 0.0, share: float = 1.0) -> Iterator[None]:
    """Pass on the reports that are made meanwhile, as a share of the whole. None goes backwards."""
    furthest = 0.0

    def listener(fraction: float, stage: str) -> None:
        nonlocal furthest
        furthest = max(furthest, fraction)
        if progress:
            progress(start + share * furthest, stage)

    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(fraction: float, stage: str) -> None:
    if listener := _listener.get():
        listener(fraction, stage)
