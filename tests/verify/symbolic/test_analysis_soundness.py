"""The prover for real variables against mpmath, on statements that are barely true or false.

A sampled counterexample would hide a faulty rule, so half of the statements are given to the rules
alone. For a long run, with counts: python THIS_FILE 10000
"""

import collections
import itertools
import random
import re
import sys
import time
from contextlib import contextmanager

import pytest
from analysis_cases import KINDS
from analysis_oracle import as_ours, holds, mp
from hypothesis import given, settings
from hypothesis import strategies as st

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._analysis import _goal, _points
from legdiff_verify.symbolic._analysis._decide import Decision
from legdiff_verify.symbolic._conjecture import Conjecture
from legdiff_verify.symbolic._reading import parse_range
from legdiff_verify.symbolic._syntax import parse

SECONDS = 0.06


@contextmanager
def sampling(is_on):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "monotonic", time.process_time)
        if not is_on:
            patch.setattr(_goal, "probes", lambda domain, names: [])
            patch.setattr(_points.Points, "scan", lambda self, *_: setattr(self, "has_point", True))
        yield


def verdict_on(kind, seed):
    """Whether the oracle saw it fail, and the verdict, after holding one against the other."""
    case = kind(random.Random(seed).choice)
    text = as_ours(f"{case.left} {case.op} {case.right}")
    names = set(re.findall(r"\b[a-z]\b", text + " " + case.where))
    with sampling(seed % 2):
        try:
            conjecture = Conjecture.read(parse(text), [parse_range(case.where)])
            result = Decision(conjecture).run(time.monotonic() + SECONDS, max_effort=seed % 4 // 3)
        except RefusalError as refusal:
            if not re.search("empty|divides by zero", str(refusal)):
                raise
            assert not any(holds(case, point) for point in case.points), (text, case.where)
            return False, "refused"
    if result.verdict == "refuted":
        point = dict(result.counterexample)
        with mp.workdps(120 + 3 * len(str(point))):
            assert not holds(case, point), (text, case.where, result.reason)
        return True, "refuted"
    points = ({name: point[name] for name in names & set(point)} for point in case.points)
    failure = next((point for point in points if holds(case, point) is False), None)
    assert failure is None or result.verdict != "proved", (text, case.where, failure)
    return failure is not None, result.verdict


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
@given(seed=st.integers(0, 10**9))
@settings(max_examples=settings.default.max_examples // 5)
def test_no_verdict_is_contradicted_by_the_oracle(kind, seed):
    verdict_on(kind, seed)


@given(
    st.lists(st.tuples(st.integers(-50, 50), st.integers(-9, 9)), min_size=1, max_size=4),
    st.sampled_from([">=", ">"]),
)
@settings(max_examples=settings.default.max_examples // 2)
def test_a_polynomial_in_one_real_variable_is_always_decided(pairs, op):
    """Each factor is a square less a tiny number, so it is negative only beside a cube root."""
    pairs = dict(pairs).items()
    text = "*".join(f"((x^3-({a}))^2-({gap})/10^30)" for a, gap in pairs)
    result = Decision(Conjecture.read(parse(f"{text} {op} 0"), [parse_range("x real")]))
    is_false = any(gap > 0 or (gap == 0 and op == ">") for _, gap in pairs)
    assert result.run(time.monotonic() + 60).verdict == ("refuted" if is_false else "proved")


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    counts = collections.Counter()
    for number, kind in zip(range(*map(int, sys.argv[1:])), itertools.cycle(KINDS), strict=False):
        try:
            is_false, verdict = verdict_on(kind, number // len(KINDS))
            counts["false" if is_false else "not seen to fail", verdict] += 1
        except Exception as error:
            counts["faults"] += 1
            print(number, kind.__name__, repr(error)[:500], flush=True)
        if number % 500 == 499:
            print(number + 1, dict(counts), flush=True)
