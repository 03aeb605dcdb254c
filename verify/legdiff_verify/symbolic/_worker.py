"""The other end of `check`: what runs in the prover's process."""

import sys
from collections.abc import Sequence

from legdiff_verify.symbolic._answer import answer
from legdiff_verify.symbolic._check import MAX_MEMORY, MEMORY_LIMIT_REACHED, own_memory_limit_binds
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Node


def answer_within_limits(
    statement: Node, where: Sequence[Node], best: str | None, seconds: float
) -> CheckResult:
    """As `answer`, in a process that does nothing else, and whose limits may be changed."""
    sys.set_int_max_str_digits(0)
    capped = own_memory_limit_binds()
    if sys.platform == "linux" and capped:
        import resource

        ceiling = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, ceiling))
    try:
        # Stop a little early, so that a busy machine still has time to say how far it came.
        return answer(statement, where, best, seconds - min(1.5, seconds / 12))
    except RecursionError:
        return CheckResult("undecided", "The statement is nested too deeply for the prover.")
    except MemoryError:
        if not capped:
            raise
        return MEMORY_LIMIT_REACHED
