"""Run one property: search, shrink what fails, then try the landmarks."""

import contextlib
import math
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import hypothesis
import numpy as np
from hypothesis.configuration import set_hypothesis_home_dir, storage_directory

from legdiff_verify.properties._property import Case, Closeness, MalformedError, Property


@dataclass(frozen=True)
class Failure:
    """A case on which a property fails."""

    input: dict[str, str]
    """Each argument, as Python with NumPy imported as np."""
    problem: str
    got: float | None = None
    expected: float | None = None
    error: float | None = None
    """The difference, relative to the property's scale. None if no numbers came back."""
    allowed: float | None = None

    def __str__(self) -> str:
        lines = [f"input     {', '.join(f'{name}={text}' for name, text in self.input.items())}"]
        lines.append(f"problem   {self.problem}")
        if self.error is not None:
            lines += [f"got       {self.got!r}", f"expected  {self.expected!r}"]
            lines.append(f"error     {self.error:.3g}, where {self.allowed:.3g} is allowed")
        return "\n".join(lines)


@dataclass(frozen=True)
class PropertyResult:
    """How one property fared."""

    name: str
    says: str
    cases: int
    """The number of different inputs tried."""
    failure: Failure | None
    """The simplest failing input found."""
    worst: Failure | None
    """Another failing input, if one had a larger error."""
    reproduce: str | None = None
    """A line of Python that shows the failure again."""

    @property
    def passed(self) -> bool:
        """Whether no input failed."""
        return self.failure is None

    def __str__(self) -> str:
        if self.failure is None:
            return f"{self.name}: passed on {self.cases} inputs"
        parts = [f"{self.name}: FAILED. {self.says}", f"Simplest failure found:\n{self.failure}"]
        if self.worst:
            parts.append(f"Largest error found:\n{self.worst}")
        if self.reproduce:
            parts.append(f"To reproduce:\n{self.reproduce}")
        return "\n\n".join(parts)


class _FalsifiedError(Exception):
    """Tells Hypothesis to shrink."""


@dataclass
class _Record:
    """The verdict on each input, so that none is computed twice and none can waver."""

    subject: Property
    rtol: float | None
    verdicts: dict[str, Failure | None] = field(default_factory=dict)

    def judge(self, case: Case) -> Failure | None:
        key = repr(case)
        if key not in self.verdicts:
            self.verdicts[key] = _judge(self.subject, case, self.rtol)
        return self.verdicts[key]


def run(
    subject: Property, *, seed: int, examples: int, rtol: float | None = None
) -> PropertyResult:
    """Try `examples` drawn cases and every landmark. `rtol` replaces the property's own."""
    record = _Record(subject, rtol)
    shrunk = _search(record, seed, examples) if examples and not subject.cases.is_empty else None
    at_landmarks = [failure for case in subject.landmarks if (failure := record.judge(case))]
    failure = shrunk or next(iter(at_landmarks), None)
    measured = [f for f in (failure, *record.verdicts.values()) if f and f.error is not None]
    worst = max(measured, key=lambda f: f.error or 0.0, default=None)
    tried = len(record.verdicts)
    return PropertyResult(
        subject.name, subject.says, tried, failure, None if worst is failure else worst
    )


def _search(record: _Record, seed: int, examples: int) -> Failure | None:
    failures = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        print_blob=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(record.subject.cases)
    def attempt(case: Case) -> None:
        if failure := record.judge(case):
            failures.append(failure)
            raise _FalsifiedError

    with _scratch_storage(), contextlib.suppress(_FalsifiedError):
        attempt()
    # Hypothesis ends by replaying the simplest failure.
    return failures[-1] if failures else None


@contextlib.contextmanager
def _scratch_storage() -> Iterator[None]:
    """Keep Hypothesis from leaving its caches in the user's working folder."""
    usual = storage_directory(intent_to_write=False)
    with tempfile.TemporaryDirectory() as folder:
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(usual if isinstance(usual, Path) else usual.path)


def _judge(subject: Property, case: Case, rtol: float | None) -> Failure | None:
    shown = {name: repr(argument) for name, argument in case.items()}
    try:
        for comparison in subject.compare(**case):
            if failure := _violation(comparison, shown, rtol):
                return failure
    except MalformedError as error:
        return Failure(shown, str(error))
    except (Exception, SystemExit) as error:
        return Failure(shown, f"It raised {type(error).__name__}: {error}")
    return None


def _violation(comparison: Closeness, shown: dict[str, str], rtol: float | None) -> Failure | None:
    """Of the entries that miss their tolerance, as NaN always does, the worst."""
    what, got, expected = comparison.what, comparison.got, comparison.expected
    if np.shape(got) != np.shape(expected):
        return Failure(shown, f"Wrong shape of {what}: {np.shape(got)}, not {np.shape(expected)}.")
    parts = (got, expected, comparison.scale, comparison.rtol if rtol is None else rtol)
    got, expected, scale, allowed = np.broadcast_arrays(*(np.asarray(p, float) for p in parts))
    with np.errstate(all="ignore"):
        gap = np.abs(got - expected)
        missed = ~(gap <= allowed * scale)
        if not missed.any():
            return None
        errors = np.where(missed, np.nan_to_num(gap / scale, nan=math.inf, posinf=math.inf), -1)
    at = np.unravel_index(np.argmax(errors), errors.shape)
    problem = f"Wrong {what}" + (f" at {[int(i) for i in at]}." if at else ".")
    return Failure(
        shown, problem, *(float(array[at]) for array in (got, expected, errors, allowed))
    )
