"""Judge one case of a property."""

import math
from dataclasses import replace

import numpy as np

from legdiff_verify.properties._property import (
    Case,
    Closeness,
    CrashError,
    HangError,
    Property,
    TargetError,
)
from legdiff_verify.properties._result import Failure

MAX_CRASHES = 20
"""Each costs a new process. This many are enough to shrink a degree."""

KEEPS_STATE = "This input passed at first, so the result depends on earlier calls."


class Record:
    """The verdict on each input, so that none is computed twice and none can waver."""

    def __init__(self, subject: Property, rtol: float | None) -> None:
        self.subject, self._rtol = subject, rtol
        self.verdicts: dict[str, Failure | None] = {}
        self.sizes: dict[int, bool] = {}
        """Each degree or size tried, and whether it held every time."""
        self.crashes = 0

    def judge(self, case: Case) -> Failure | None:
        """The case's failure. After a hang, or too many crashes, new cases are not tried."""
        key = repr(case)
        if key not in self.verdicts and self.crashes < MAX_CRASHES:
            self.verdicts[key] = failure = self._try(case)
            if self.subject.sweep:
                size = self.subject.sweep.size_of(case)
                self.sizes[size] = self.sizes.get(size, True) and not failure
        return self.verdicts.get(key)

    def judge_again(self, case: Case) -> Failure | None:
        """A second verdict on a case that has passed."""
        del self.verdicts[repr(case)]
        failure = self.judge(case)
        if failure:
            failure = replace(failure, problem=f"{failure.problem} {KEEPS_STATE}")
            self.verdicts[repr(case)] = failure
        return failure

    def _try(self, case: Case) -> Failure | None:
        try:
            for closeness in self.subject.compare(**case):
                if failure := _violation(closeness, case, self._rtol):
                    return failure
        except TargetError as error:
            self.crashes += {CrashError: 1, HangError: MAX_CRASHES}.get(type(error), 0)
            return Failure(_shown(case), str(error))
        except Exception as error:
            # The user's function raises only TargetError: anything else is no fault of theirs.
            if not self.subject.own or isinstance(error, MemoryError):
                raise
            return Failure(_shown(case), f"It raised {type(error).__name__}: {error}")
        return None


def _shown(case: Case) -> dict[str, str]:
    return {name: repr(argument) for name, argument in case.items()}


def _violation(closeness: Closeness, case: Case, rtol: float | None) -> Failure | None:
    """Of the entries that miss their tolerance, as NaN always does, the worst."""
    what, got, expected = closeness.what, closeness.got, closeness.expected
    if np.shape(got) != np.shape(expected):
        return Failure(
            _shown(case), f"Wrong shape of {what}: {np.shape(got)}, not {np.shape(expected)}."
        )
    parts = (got, expected, closeness.scale, closeness.rtol if rtol is None else rtol)
    got, expected, scale, allowed = np.broadcast_arrays(*(np.asarray(p, float) for p in parts))
    with np.errstate(all="ignore"):
        gap = np.abs(got - expected)
        missed = ~(gap <= allowed * scale)
        if not missed.any():
            return None
        errors = np.where(missed, np.nan_to_num(gap / scale, nan=math.inf, posinf=math.inf), -1)
    at = np.unravel_index(np.argmax(errors), errors.shape)
    problem = f"Wrong {what}" + (f" at {[int(i) for i in at]}." if at else ".") + closeness.hint
    return Failure(
        _shown(case), problem, *(float(array[at]) for array in (got, expected, errors, allowed))
    )
