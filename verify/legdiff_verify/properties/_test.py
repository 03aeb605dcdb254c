"""Property runs, on legdiff itself or on the user's function."""

# ruff: noqa: PT028 (`test` is the command, not a test)

import math
from collections.abc import Callable
from dataclasses import replace

from legdiff.internal import checks
from legdiff_verify import RefusalError
from legdiff_verify.internal import refusing
from legdiff_verify.properties import _functions, _laws, _target
from legdiff_verify.properties._kinds import KINDS, Kind, Subject
from legdiff_verify.properties._property import Property
from legdiff_verify.properties._run import PropertyResult, run

OWN_PROPERTIES: tuple[Property, ...] = (*_functions.PROPERTIES, *_laws.PROPERTIES)

MAX_EXAMPLES = 1_000_000

# For each profile: the examples of each property, and the factor on the greatest degree.
_PROFILES = {"default": (100, 1), "thorough": (1000, 4)}


@refusing
def test(
    target: str | Subject | None = None,
    kind: Kind | None = None,
    *,
    seed: int = 0,
    examples: int | None = None,
    rtol: float | None = None,
    profile: str = "default",
    progress: Callable[[PropertyResult], object] | None = None,
) -> list[PropertyResult]:
    """Run the properties of legdiff, or that of this `kind` on a function or "MODULE:FUNCTION".

    A failure is returned, not raised: see `assert_holds`. `rtol` replaces the default tolerance.
    `progress` is called with each result as it comes.
    """
    if profile not in _PROFILES:
        raise RefusalError(f"The profile is {profile!r}. Choose {' or '.join(_PROFILES)}.")
    usual, reach = _PROFILES[profile]
    seed = checks.integer(seed, "The seed")
    examples = usual if examples is None else examples
    examples = checks.integer(examples, "The number of examples", least=1, most=MAX_EXAMPLES)
    if rtol is not None and not 0 <= rtol < math.inf:
        raise RefusalError(f"rtol must be finite and not negative, and is {rtol}.")
    if target is None and kind is not None:
        raise RefusalError(f"Name the function to test as {kind}, in the form MODULE:FUNCTION.")
    if target is not None and kind not in KINDS:
        raise RefusalError(f"Say what kind of function it is, with --as: {', '.join(KINDS)}.")

    results = []
    with _target.importable_working_folder():
        subjects = OWN_PROPERTIES
        if target is not None and kind is not None:
            function = _target.load(target) if isinstance(target, str) else target
            subjects = (KINDS[kind](function, reach),)
        for subject in subjects:
            result = run(subject, seed=seed, examples=examples, rtol=rtol)
            if result.failure and target is not None:
                result = replace(result, reproduce=_target.call_line(target, result.failure.input))
            results.append(result)
            if progress:
                progress(result)
    return results


# Importing `test` into a test module must not make pytest collect it.
test.__test__ = False  # type: ignore[attr-defined]


def assert_holds(
    function: str | Subject,
    kind: Kind,
    *,
    seed: int = 0,
    examples: int | None = None,
    rtol: float | None = None,
    profile: str = "default",
) -> None:
    """For a test suite: as `test`, but a failure raises `AssertionError` with its whole report."""
    __tracebackhide__ = True
    (result,) = test(function, kind, seed=seed, examples=examples, rtol=rtol, profile=profile)
    if not result.passed:
        raise AssertionError(str(result))
