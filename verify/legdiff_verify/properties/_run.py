"""Run one property: sweep the small sizes, search and shrink, try the landmarks, and repeat."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile
from pathlib import Path

import hypothesis
from hypothesis.configuration import set_hypothesis_home_dir, storage_directory

from legdiff_verify.properties._judge import Record
from legdiff_verify.properties._property import Case, Property, Sweep
from legdiff_verify.properties._result import Failure, PropertyResult, in_ranges


class _FalsifiedError(Exception):
    """Tells Hypothesis to shrink."""


def run(
    subject: Property, *, seed: int, examples: int, rtol: float | None = None
) -> PropertyResult:
    """Try the sweep, `examples` drawn cases and the landmarks. `rtol` replaces the property's own.

    The sweep ascends, so its first failure is the simplest, and no search is then needed.
    """
    record, sweep = Record(subject, rtol), subject.sweep
    failure = sweep and _first_failure(record, chain.from_iterable(map(sweep.cases, sweep.sizes)))
    if not failure and examples and not subject.cases.is_empty:
        failure = _search(record, seed, examples)
    at_landmark = _first_failure(record, subject.landmarks)
    failure = failure or at_landmark
    if sweep and not failure and not subject.own:
        # A cache that is changed in place, or a buffer left from a larger size, shows only now.
        again = ([*sweep.cases(size)][-1] for size in reversed(sweep.sizes))
        failure = next(filter(None, map(record.judge_again, again)), None)
    measured = [f for f in (failure, *record.verdicts.values()) if f and f.error is not None]
    worst = max(measured, key=lambda f: f.error or 0.0, default=None)
    failing = in_ranges(sorted(size for size, held in record.sizes.items() if not held))
    return PropertyResult(
        subject.name,
        subject.says,
        len(record.verdicts),
        failure,
        None if worst is failure else worst,
        covered=_coverage(sweep, sorted(record.sizes)) if sweep else "",
        fails_at=f"{sweep.variable} = {failing}" if sweep and failing else "",
    )


def _first_failure(record: Record, cases: Iterable[Case]) -> Failure | None:
    """Every case is tried, to learn which sizes fail, unless the function crashes or hangs."""
    verdicts = [record.judge(case) for case in takewhile(lambda _: not record.crashes, cases)]
    return next(filter(None, verdicts), None)


def _coverage(sweep: Sweep, tried: list[int]) -> str:
    swept = [size for size in tried if size in sweep.sizes]
    if len(swept) == 1:
        return f"only {sweep.variable} = {swept[0]}"
    words = f"every {sweep.variable} from {swept[0]} to {swept[-1]}"
    more = len(tried) - len(swept)
    return f"{words}, and {more} more up to {tried[-1]}" if more else words


def _search(record: Record, seed: int, examples: int) -> Failure | None:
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
