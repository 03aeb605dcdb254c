"""What other packages of this project may use of `legdiff_verify`. Not public."""

from typing import TYPE_CHECKING

from legdiff_verify._errors import refusing
from legdiff_verify._lazy import lazy_names
from legdiff_verify._ref_limits import DIGITS, MAX_TABLE, SECONDS

if TYPE_CHECKING:
    from legdiff_verify._compare import ComparedTable
    from legdiff_verify._launcher._interrupts import interruptible
    from legdiff_verify._launcher._serve import in_worker
    from legdiff_verify._launcher._worker import Worker, WorkerDiedError
    from legdiff_verify._shell import command_line

__all__ = [
    "DIGITS",
    "MAX_TABLE",
    "SECONDS",
    "ComparedTable",
    "Worker",
    "WorkerDiedError",
    "command_line",
    "in_worker",
    "interruptible",
    "lazy_names",
    "refusing",
]

__getattr__ = lazy_names(__name__)
