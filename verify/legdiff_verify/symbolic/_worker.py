"""The other end of `check`: read one task, and write its answer."""

import faulthandler
import pickle
import sys
import time
from collections.abc import Sequence
from dataclasses import replace

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._best import find_best
from legdiff_verify.symbolic._check import GRACE
from legdiff_verify.symbolic._conjecture import Conjecture
from legdiff_verify.symbolic._decide import decide_on_integers
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Node

MAX_MEMORY = 4 * 2**30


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


def serve() -> None:
    statement, where, best, seconds = pickle.load(sys.stdin.buffer)
    # If the caller dies, nobody else would stop a long computation.
    faulthandler.dump_traceback_later(seconds + 2 * GRACE, exit=True)
    sys.set_int_max_str_digits(0)
    if sys.platform == "linux":
        import resource

        allowed, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
        if not 0 <= allowed <= MAX_MEMORY:
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, ceiling))
    try:
        result: CheckResult | RefusalError = answer(statement, where, best, seconds)
    except RefusalError as refusal:
        result = refusal
    pickle.dump(result, sys.stdout.buffer)
