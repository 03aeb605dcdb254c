"""Property runs, on legdiff itself or on the user's function."""

# ruff: noqa: PT028 (`test` is the command, not a test)

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from numbers import Real

from legdiff.internal import SQUARE, Interval, checks
from legdiff_verify import RefusalError, reference
from legdiff_verify.internal import refusing
from legdiff_verify.properties import _functions, _laws, _target
from legdiff_verify.properties._call import Subject
from legdiff_verify.properties._judge import KEEPS_STATE
from legdiff_verify.properties._kinds import KINDS, Kind, Scope
from legdiff_verify.properties._property import SWEPT, Property
from legdiff_verify.properties._result import PropertyResult
from legdiff_verify.properties._run import run

OWN_PROPERTIES: tuple[Property, ...] = (*_functions.PROPERTIES, *_laws.PROPERTIES)

MAX_EXAMPLES = 1_000_000
DEFAULT_TIMEOUT = 20.0

# For each profile: the examples of each property, and the last size of a sweep.
_PROFILES = {"default": (100, SWEPT), "thorough": (1000, 4 * SWEPT)}


@refusing
def test(
    target: str | Subject | None = None,
    kind: Kind | None = None,
    *,
    seed: int = 0,
    examples: int | None = None,
    rtol: float | None = None,
    profile: str = "default",
    max_degree: int | None = None,
    interval: Sequence[float | str] | None = None,
    timeout: float | None = None,
    isolate: bool = True,
    progress: Callable[[PropertyResult], object] | None = None,
) -> list[PropertyResult]:
    """Run the properties of legdiff, or that of this `kind` on a function or "MODULE:FUNCTION".

    A failure is returned, not raised: see `assert_holds`. `rtol` replaces the default tolerance.
    `progress` is called with each result as it comes.

    Your function works on `interval`, is asked for no more than `max_degree`, and has `timeout`
    seconds for each call. A second process catches its crashes and hangs, unless `isolate` is off.
    """
    if profile not in _PROFILES:
        raise RefusalError(f"The profile is {profile!r}. Choose {' or '.join(_PROFILES)}.")
    usual, swept = _PROFILES[profile]
    seed = checks.integer(seed, "The seed")
    examples = usual if examples is None else examples
    examples = checks.integer(examples, "The number of examples", least=1, most=MAX_EXAMPLES)
    if rtol is not None and not (isinstance(rtol, Real) and 0 <= rtol < math.inf):
        raise RefusalError(f"rtol must be finite and not negative, and is {rtol}.")
    if timeout is not None and not (isinstance(timeout, Real) and timeout > 0):
        raise RefusalError(f"The timeout must be a number of seconds above 0, and is {timeout}.")
    if timeout is not None and not isolate:
        raise RefusalError(
            "A timeout needs a second process. Leave out either it or isolate=False."
        )

    results: Iterator[PropertyResult]
    if target is None:
        if kind is not None:
            raise RefusalError(f"Name the function to test as {kind}, in the form MODULE:FUNCTION.")
        if any(option is not None for option in (max_degree, interval, timeout)):
            raise RefusalError(
                "--max-degree, --interval and --timeout are for your own function. "
                "Name it in the form MODULE:FUNCTION."
            )
        results = (run(own, seed=seed, examples=examples, rtol=rtol) for own in OWN_PROPERTIES)
    else:
        if kind is None or kind not in KINDS:
            raise RefusalError(f"Say what kind of function it is, with --as: {', '.join(KINDS)}.")
        if not (isinstance(target, str) or callable(target)):
            raise RefusalError(f"The target is a {type(target).__name__}, not a function.")
        make, least, tops, most = KINDS[kind]
        top = tops[profile == "thorough"] if max_degree is None else max_degree
        top = checks.integer(top, f"The largest degree for {kind}", least=least, most=most)
        scope = Scope(range(least, min(swept, top) + 1), top, _interval(interval))
        with _target.caller(target, float(timeout or DEFAULT_TIMEOUT), isolate=isolate) as caller:
            if timeout is not None and not caller.guarded:
                warnings.warn(_NO_COPY, stacklevel=3)
            result = run(make(caller.call, scope), seed=seed, examples=examples, rtol=rtol)
        line = None
        if result.failure and not result.failure.problem.endswith(KEEPS_STATE):
            line = _target.call_line(target, result.failure.input)
        results = iter([replace(result, reproduce=line, guarded=caller.guarded)])

    finished = []
    for result in results:
        finished.append(result)
        if progress:
            progress(result)
    return finished


# Importing `test` into a test module must not make pytest collect it.
test.__test__ = False  # type: ignore[attr-defined]

_NO_COPY = (
    "The function cannot be copied to another process, so the timeout does not hold. "
    'Put it in a module, and name it as "MODULE:FUNCTION" without importing it.'
)


def _interval(ends: Sequence[float | str] | None) -> Interval:
    """Further out, the derivatives would overflow, or the rounding of x would hide any fault."""
    if isinstance(ends, list | tuple) and any(isinstance(end, str) for end in ends):
        # Text such as "2*pi" means what it does to `ref`, whose two-point rule is the two ends.
        ends = list(map(float, reference.lobatto(2, interval=ends, round="float64").nodes))
    low, high = SQUARE[0] if ends is None else checks.interval(ends, "The interval")
    if not max(1e-12, 1e-6 * abs(low), 1e-6 * abs(high)) <= high - low <= 1e12:
        raise RefusalError(
            f"The interval is [{low}, {high}]. For a test in float64 its length must be from 1e-12 "
            "to 1e12, and at least a millionth of its distance from 0."
        )
    return low, high


def assert_holds(
    function: str | Subject,
    kind: Kind,
    *,
    seed: int = 0,
    examples: int | None = None,
    rtol: float | None = None,
    profile: str = "default",
    max_degree: int | None = None,
    interval: Sequence[float | str] | None = None,
    timeout: float | None = None,
    isolate: bool = True,
) -> None:
    """For a test suite: as `test`, but a failure raises `AssertionError` with its whole report."""
    __tracebackhide__ = True
    (result,) = test(
        function,
        kind,
        seed=seed,
        examples=examples,
        rtol=rtol,
        profile=profile,
        max_degree=max_degree,
        interval=interval,
        timeout=timeout,
        isolate=isolate,
    )
    if not result.passed:
        raise AssertionError(str(result))
