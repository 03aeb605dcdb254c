"""Functions that end their process or never return."""

import ctypes
import functools
import os
import shutil
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from legdiff_verify.properties import assert_holds, test

RECURRENCE = """
def P(k, x):
    before, value = 0.0, 1.0
    for n in range(k):
        before, value = value, ((2 * n + 1) * x * value - n * before) / (n + 1)
    return value
"""
NOTEBOOK = {"__name__": "__main__"}
exec(RECURRENCE, NOTEBOOK)
P = NOTEBOOK["P"]


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Write mine.py, whose f(k, x) is right but for a statement that it runs first."""
    monkeypatch.chdir(tmp_path)
    head = f"import ctypes, os, sys\n{RECURRENCE}\ndef f(k, x):\n"
    return lambda line: (tmp_path / "mine.py").write_text(f"{head}    {line}\n    return P(k, x)")


@pytest.mark.skipif(os.name != "posix", reason="calls the C library, and names signals")
@pytest.mark.parametrize(
    ("statement", "problem"),
    [
        ("ctypes.CDLL(None).exit(0)", "exited with status 0"),
        ("os.abort()", "SIGABRT"),
        ("sys.exit(0)", "SystemExit"),
        ("raise KeyboardInterrupt", "KeyboardInterrupt"),
    ],
)
def test_an_end_is_a_failure_with_its_input(cli, module, statement, problem):
    module(f"if k == 7: {statement}")
    run = cli("test", "mine:f", "--as", "value", "--max-degree", 9, "--json")
    (row,) = run.json
    assert (run.status, row["failure"]["input"]["k"], row["fails_at"]) == (1, "7", "k = 7")
    assert problem in row["failure"]["problem"]


def test_a_hang_is_a_failure_and_is_waited_for_once(cli, module):
    module("while True: pass")
    run = cli("test", "mine:f", "--as", "value", "--timeout", 0.2)
    assert run.status == 1
    assert "Tried 1 input: only k = 0" in run.out
    assert "had not returned after 0.2 s" in run.out


def test_a_crash_among_the_drawn_inputs_is_found_again_in_a_new_process(module, monkeypatch):
    monkeypatch.setattr("legdiff_verify.properties._judge.MAX_CRASHES", 2)
    module("if k > 200: os._exit(3)")
    (result,) = test("mine:f", "value")
    assert int(result.failure.input["k"]) > 200
    assert result.covered.startswith("every k from 0 to 128, and")


def test_what_the_function_prints_stays_out_of_the_results(cli, module):
    module("print('python'); os.write(1, b'C'); sys.stdin.read()")
    run = cli("test", "mine:f", "--as", "value", "--max-degree", 0, "--examples", 1, "--json")
    assert run.json[0]["passed"]
    assert "python\nC" in run.err.replace("\r", "")


@functools.cache
def exits_at_five(k, x):
    if k < 2:
        return x**k
    if k == 5:
        os._exit(0)
    return ((2 * k - 1) * x * exits_at_five(k - 1, x) - (k - 1) * exits_at_five(k - 2, x)) / k


def test_a_function_of_a_test_file_cannot_end_the_tests():
    with pytest.raises(AssertionError, match=r"k=5, x=0.0\n.*exited with status 0"):
        assert_holds(exits_at_five, "value")


def test_a_closure_cannot_hang_them():
    seconds = 600
    with pytest.raises(AssertionError, match="had not returned"):
        assert_holds(lambda k, x: time.sleep(seconds), "value", timeout=0.2)


def test_the_callers_own_function_is_judged_and_not_its_copy(monkeypatch):
    seen = []
    monkeypatch.setattr(np, "positive", np.negative)  # no other process sees this
    (result,) = test(lambda k, x: seen.append(k) or np.positive(P(k, x)), "value", max_degree=3)
    assert (result.guarded, result.passed, set(seen)) == (True, False, {0, 1, 2, 3})


def test_a_function_that_cannot_be_copied_is_still_tested():
    lock = threading.Lock()
    with pytest.warns(UserWarning, match="timeout does not hold"):
        (result,) = test(lambda k, x: lock and P(k, x), "value", max_degree=3, timeout=5)
    assert (result.guarded, result.passed) == (False, True)


def test_a_module_may_test_itself_as_it_is_imported(tmp_path):
    check = "assert test('own:P', 'value', max_degree=2, examples=1)[0].passed"
    (tmp_path / "own.py").write_text(f"from legdiff_verify import test\n{RECURRENCE}\n{check}")
    subprocess.run([sys.executable, "own.py"], cwd=tmp_path, check=True, timeout=120)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_c_function_is_copied_with_its_library_and_its_types(tmp_path):
    (tmp_path / "rule.c").write_text(
        "#include <stdlib.h>\n"
        "void rule(int n, double *x, double *w) { if (n > 1) exit(0); *x = 0; *w = 2; }"
    )
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "rule.so", "rule.c"], cwd=tmp_path, check=True)
    library = ctypes.CDLL(str(tmp_path / "rule.so"))
    vector, pointer = np.ctypeslib.ndpointer(float, 1, flags="C"), ctypes.POINTER(ctypes.c_double)
    library.rule.argtypes, library.rule.restype = [ctypes.c_int, vector, pointer], None
    room = ctypes.c_double * 9

    def rule(n):
        nodes, weights = np.empty(n), room()
        library.rule(n, nodes, weights)
        return nodes, weights[:n]

    (result,) = test(rule, "gauss")
    assert (result.fails_at, result.guarded) == ("n = 2", True)
    assert "exited with status 0" in result.failure.problem
