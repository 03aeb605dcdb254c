"""The other end of `check`: what runs in the prover's process."""

import sys
import time
from collections.abc import Sequence
from dataclasses import replace

from legdiff_verify.symbolic._best import find_best
from legdiff_verify.symbolic._check import MAX_MEMORY, MEMORY_LIMIT_REACHED, own_memory_limit_binds
from legdiff_verify.symbolic._conjecture import Conjecture
from legdiff_verify.symbolic._decide import decide_on_integers
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Node


def answer(statement: Node, where: Sequence[Node], best: str | None, seconds: float) -> CheckResult:
    """What `check` returns, computed in this process: the time is looked at only between steps."""
    deadline = time.monotonic() + seconds
    conjecture = Conjecture.read(statement, where)
    try:
        if best is not None:
            return find_best(conjecture, best, deadline)
        result = decide_on_integers(conjecture, deadline)
    except StuckError as stuck:
        return CheckResult("undecided", f"The range could not be analysed: {stuck}.")
    if result.verdict != "proved" and conjecture.unrestricted:
        names = ", ".join(conjecture.unrestricted)
        return replace(result, reason=f"{result.reason} The range lets {names} be any integer.")
    return result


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
        return answer(statement, where, best, seconds)
    except RecursionError:
        return CheckResult("undecided", "The statement is nested too deeply for the prover.")
    except MemoryError:
        if not capped:
            raise
        return MEMORY_LIMIT_REACHED
