import inspect
import os
import random
import textwrap
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import settings

from legdiff import (
    HyperbolicCross,
    Series,
    _basis,
    _evaluation,
    _fast,
    _gauss,
    _muller,
    _recurrence,
)
from legdiff_verify.claims._checks._code import _scaled
from legdiff_verify.claims.paper.code import CLAIMS
from legdiff_verify.properties._inputs import Coefficients
from legdiff_verify.properties._run import run
from legdiff_verify.properties._test import OWN_PROPERTIES

BY_NAME = {subject.name: subject for subject in OWN_PROPERTIES}


def search(name):
    seed = random.randrange(2**32) if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 1
    return run(BY_NAME[name], seed=seed, examples=settings().max_examples)


@pytest.mark.parametrize("name", BY_NAME)
def test_property_holds(name):
    result = search(name)
    assert result.passed, str(result)


@pytest.mark.parametrize("name", ["series-values", "basis-values"])
def test_values_are_right_in_the_compiled_code_too(name, monkeypatch):
    assert _fast.kernels()
    monkeypatch.setattr(_basis, "_COMPILED_FROM", 1)
    monkeypatch.setattr(_evaluation, "_suits_compiled", lambda *_: True)
    result = search(name)
    assert result.passed, str(result)


@pytest.mark.parametrize("name", BY_NAME)
def test_property_notices_one_part_in_a_billion(name):
    spoiled = replace(BY_NAME[name], compare=partial(_scaled, BY_NAME[name], 1 + 1e-9), sweep=None)
    assert run(spoiled, seed=0, examples=0).failure.error is not None


def test_the_report_covers_every_property():
    topics = {claim.id.removeprefix("code-") for claim in CLAIMS}
    assert {name.partition("-")[0] for name in BY_NAME} == topics


MULLER, EDGE = _muller.derivative, HyperbolicCross._under_hyperbola
FAULTS = {
    "wrong parity": (MULLER, "done + 1 : length]", "done : length - 1]", "series-derivative"),
    "no parity": (MULLER, ".view(np.complex128)", "", "truncate-method"),
    "< at the edge": (EDGE, "**p <=", "**p <", "cross-members"),
    "< in the method": (EDGE, "**p <=", "**p <", "truncate-method"),
    "lost sqrt(k + 1/2)": (MULLER, "roots[: length - done - 1]", "1", "series-derivative"),
    "lost sqrt in the basis": (_recurrence.normalisers, "np.sqrt", "np.sign", "basis-values"),
    "single precision": (MULLER, "terms.T", "np.float32(terms.T)", "truncate-method"),
    "single precision values": (
        _recurrence.slabs,
        "1, len(x)))",
        "1, len(x)), 'f4')",
        "series-values",
    ),
    "plain recurrence at the ends": (_recurrence.slabs, ">= OUTER", ">= 2", "basis-values"),
    "short expansion": (_gauss._inside, "[::-1,", "[2::-1,", "gauss-rule"),
    "forgotten scale": (Series.derivative, "1 / half_width(interval)", "1", "series-derivative"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_planted_in_the_source_is_caught(fault, monkeypatch):
    function, right, wrong, name = FAULTS[fault]
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(right) == 1
    namespace = dict(function.__globals__)
    exec(source.replace(right, wrong), namespace)
    monkeypatch.setattr(function, "__code__", namespace[function.__name__].__code__)
    # With no drawn examples: no seed could let the fault through.
    assert run(BY_NAME[name], seed=0, examples=0).failure.error is not None


@pytest.mark.parametrize("recipe", [((4,),), ((3, 2), 7), ((5,), 1, -40, 9), ((2, 3), None, 0, 5)])
def test_printed_coefficients_are_the_ones_used(recipe):
    coefficients = Coefficients(*recipe)
    assert np.array_equal(eval(repr(coefficients)), coefficients.array())
