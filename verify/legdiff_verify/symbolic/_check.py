"""`check`: the prover in a process of its own, so that the time limit always holds."""

import json
import math
import pickle
import subprocess
import sys
from collections.abc import Sequence

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import parse

DEFAULT_TIMEOUT = 20.0
MAX_TIMEOUT = 86_400.0
GRACE = 1.0
"""Seconds past the limit in which the prover may start up, and say how far it came."""

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from legdiff_verify.symbolic._worker import serve; serve()"
)


def check(
    statement: str,
    where: str | Sequence[str] = "",
    *,
    best: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> CheckResult:
    """Prove or refute a statement for all integers that meet the linear conditions `where`.

    With `best`, that name is a real constant, and its best value is found. The answer comes at
    most a second after `timeout` seconds. Bad input, or an empty range, raises `RefusalError`.

    >>> check("k^2 <= 10^7*k", "k >= 1").counterexample
    {'k': 10000001}
    """
    if not (math.isfinite(timeout) and 0 < timeout <= MAX_TIMEOUT):
        raise RefusalError(f"The timeout must be above 0 and at most {MAX_TIMEOUT:.0f} seconds.")
    conditions = [where] if isinstance(where, str) else list(where)
    if not all(isinstance(text, str) for text in (statement, *conditions)):
        raise RefusalError('Give the statement and its range as text, as in "k^2 >= k", "k >= 0".')
    task = (parse(statement), [parse(text) for text in conditions if text.strip()], best, timeout)
    try:
        run = subprocess.run(
            [sys.executable, "-P", "-c", _START, json.dumps(list(map(str, sys.path)))],
            input=pickle.dumps(task),
            capture_output=True,
            timeout=timeout + GRACE,
        )
    except subprocess.TimeoutExpired:
        return CheckResult("undecided", "The time ran out with no proof and no counterexample.")
    if run.returncode:
        last_words = (run.stderr or run.stdout).decode(errors="replace").strip().splitlines()[-1:]
        reason = "".join(last_words) or f"status {run.returncode}"
        return CheckResult("undecided", f"The prover stopped without an answer: {reason}")
    answer: CheckResult | RefusalError = pickle.loads(run.stdout)
    if isinstance(answer, RefusalError):
        raise answer
    return answer
