"""`check`: the prover in a process of its own, so that the time limit always holds."""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace

from legdiff_verify import RefusalError
from legdiff_verify.internal import Worker, WorkerDiedError
from legdiff_verify.symbolic._reading import declarations, parse_range, reading
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Tuple, parse
from legdiff_verify.symbolic._vocabulary import standard, variables

DEFAULT_TIMEOUT = 20.0
MAX_TIMEOUT = 86_400.0
MAX_MEMORY = 4 * 2**30
MEMORY_LIMIT_REACHED = CheckResult(
    "undecided", f"The prover reached its limit of {MAX_MEMORY >> 30} GB."
)
GRACE = 1.0
"""Seconds past the limit in which the prover may start up, and say how far it came."""


def check(
    statement: str,
    where: str | Sequence[str] = "",
    *,
    best: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> CheckResult:
    """Prove or refute a statement at every point that meets the conditions `where`.

    A variable is an integer unless `where` declares it real, as in "x real, x > 0". With `best`,
    that name is a real constant, and its best value is found. The answer comes at most a second
    after `timeout` seconds. Bad input, or an empty range, raises `RefusalError`.

    >>> check("k^2 <= 10^7*k", "k >= 1").counterexample
    {'k': 10000001}
    """
    if not (math.isfinite(timeout) and 0 < timeout <= MAX_TIMEOUT):
        raise RefusalError(f"The timeout must be above 0 and at most {MAX_TIMEOUT:.0f} seconds.")
    conditions = [where] if isinstance(where, str) else list(where)
    if not all(isinstance(text, str) for text in (statement, *conditions)):
        raise RefusalError('Give the statement and its range as text, as in "k^2 >= k", "k >= 0".')
    task = (
        parse(statement),
        [parse_range(text) for text in conditions if text.strip()],
        best,
        timeout,
    )
    result, (reals, links) = _in_worker(task, timeout), declarations(task[1])
    names = [name for name in variables(standard(Tuple((task[0], *links)))) if name != best]
    integers, real = (tuple(n for n in names if (n in reals) == kind) for kind in (False, True))
    reason = f"{result.reason} {reading(integers, real)}".strip()
    return replace(result, reason=reason, integers=integers, reals=real)


def _in_worker(task: Sequence[object], timeout: float) -> CheckResult:
    try:
        with Worker() as worker:
            answer: CheckResult = worker.call(
                "legdiff_verify.symbolic._worker:answer_within_limits",
                *task,
                timeout=timeout + GRACE,
            )
    except TimeoutError:
        return CheckResult("undecided", "The time ran out with no proof and no counterexample.")
    except WorkerDiedError as death:
        if death.killed or (death.out_of_memory and not own_memory_limit_binds()):
            raise MemoryError(f"The prover {death}.") from None
        if death.out_of_memory:
            return MEMORY_LIMIT_REACHED
        # FLINT and GMP abort when a number is too large for them.
        reason = f"The prover stopped without an answer: it {death}. {death.last_words.strip()}"
        return CheckResult("undecided", reason.strip())
    return answer


def own_memory_limit_binds() -> bool:
    """Whether `MAX_MEMORY` is enforced here, and is reached before any limit set from outside."""
    if sys.platform == "linux":
        import resource

        limits = (
            resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_DATA, resource.RLIMIT_AS)
        )
        return not any(0 <= limit <= MAX_MEMORY for limit in limits)
    return False
