"""Show on standard error how far long work has come. Short work shows nothing."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeAlias

from legdiff_cli._output import console

Report: TypeAlias = Callable[[float, str], None]

# In seconds. A log is written to less eagerly than a terminal, where the bar leaves no trace.
BAR_DELAY, LOG_DELAY, LOG_INTERVAL = 1.0, 4.0, 10.0


@contextmanager
def showing_progress() -> Iterator[Report]:
    """Yield a function to call with the fraction done and the stage. The display ends at 1."""
    state, done = (0.0, "starting"), threading.Event()

    def show() -> None:
        with suppress(OSError):
            (_bar if sys.stderr.isatty() else _log)(lambda: state, done)

    def report(fraction: float, stage: str) -> None:
        nonlocal state
        state = fraction, stage
        if fraction >= 1:
            done.set()
            thread.join()

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield report
    finally:
        report(1.0, "done")


def _bar(state: Callable[[], tuple[float, str]], done: threading.Event) -> None:
    if done.wait(BAR_DELAY):
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = "{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console(stderr=True), transient=True) as bar:
        task = bar.add_task(state()[1], total=1)
        while not done.wait(0.1):
            fraction, stage = state()
            bar.update(task, completed=fraction, description=stage)


def _log(state: Callable[[], tuple[float, str]], done: threading.Event) -> None:
    pause = LOG_DELAY
    while not done.wait(pause):
        print("progress {:.0%}, {}".format(*state()), file=sys.stderr, flush=True)
        pause = LOG_INTERVAL
