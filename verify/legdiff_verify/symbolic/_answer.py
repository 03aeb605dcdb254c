"""Give a conjecture to the prover that suits it, or to both in turn."""

import contextlib
import time
from collections.abc import Sequence
from dataclasses import replace

from legdiff_verify.symbolic._best import find_best
from legdiff_verify.symbolic._conjecture import Conjecture
from legdiff_verify.symbolic._decide import IntegerDecision
from legdiff_verify.symbolic._evaluate import NotAlgebraicError
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Node

_FIRST_TURN = 0.2  # of the time, after which the other prover has a turn as long


def answer(statement: Node, where: Sequence[Node], best: str | None, seconds: float) -> CheckResult:
    """What `check` returns, computed in this process: the time is looked at only between steps."""
    deadline = time.monotonic() + seconds
    conjecture = Conjecture.read(statement, where)
    if best is not None:
        return _best(conjecture, best, deadline)
    result = _verdict(conjecture, deadline, _FIRST_TURN * seconds)
    loose = [name for name in conjecture.unrestricted if name not in conjecture.reals]
    if result.verdict != "proved" and loose:
        return replace(
            result, reason=f"{result.reason} The range lets {', '.join(loose)} be any integer."
        )
    return result


def _verdict(conjecture: Conjecture, deadline: float, turn: float) -> CheckResult:
    integer = result = None
    if conjecture.is_algebraic:
        with contextlib.suppress(NotAlgebraicError, StuckError):
            result = (integer := IntegerDecision(conjecture)).run(time.monotonic() + turn)
            if result.verdict != "undecided":
                return result
    from legdiff_verify.symbolic._analysis._decide import Decision

    analytic = Decision(conjecture)
    if integer and result and not integer.is_exhausted:
        if (other := analytic.run(min(deadline, time.monotonic() + turn))).verdict != "undecided":
            return other
        with contextlib.suppress(NotAlgebraicError, StuckError):
            if (result := integer.run(deadline)).verdict != "undecided":
                return result
    other = analytic.run(deadline)
    if result and other.verdict == "undecided":
        return replace(result, reason=f"{result.reason} Also, {analytic.points.extent()}.")
    return other


def _best(conjecture: Conjecture, name: str, deadline: float) -> CheckResult:
    result = None
    if conjecture.is_algebraic:
        with contextlib.suppress(NotAlgebraicError, StuckError):
            if (result := find_best(conjecture, name, deadline)).verdict != "undecided":
                return result
    from legdiff_verify.symbolic._analysis import _best as analytic

    other = analytic.find_best(conjecture, name, deadline)
    return result if result and other.verdict == "undecided" else other
