import json
import shlex
import subprocess
import sys

import pytest

from legdiff_verify.properties import _test


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return tmp_path


def test_scipys_end_weights_are_found(cli):
    run = cli("test", "scipy.special:roots_legendre", "--as", "gauss", "--json")
    (row,) = run.json
    assert (run.status, row["passed"]) == (1, False)
    assert "weights" in row["failure"]["problem"]
    assert row["worst"]["error"] > 1e-10


def test_a_pass_says_what_it_covered(cli, folder):
    (folder / "ends.py").write_text("import math\nf = lambda n: ([0, math.tau], [math.pi] * 2)")
    run = cli("test", "ends:f", "--as", "lobatto", "--max-degree", 2, "--interval", "0,2*pi")
    assert (run.status, run.out) == (0, "lobatto: passed on 1 input: only n = 2\n")


def test_own_properties_give_a_row_each(cli, monkeypatch):
    monkeypatch.setattr(_test, "OWN_PROPERTIES", _test.OWN_PROPERTIES[::9])
    run = cli("test", "--examples", 1, "--json")
    assert run.status == 0
    assert len({row["name"] for row in run.json if row["passed"]}) == len(run.json) > 1
    assert run.json[0]["covered"].startswith("every k from 0 to 128")


def test_printed_line_reproduces_the_failure(cli, folder):
    (folder / "noisy.py").write_text("def f(c, r):\n    print('hello')\n    return c * 7\n")
    (row,) = cli("test", "noisy:f", "--as", "derivative", "--max-degree", 3, "--json").json
    line = [sys.executable, "-B", *shlex.split(row["reproduce"])[1:]]
    shown = subprocess.run(line, capture_output=True, text=True, check=True).stdout
    assert json.loads(shown.split()[1]) == [pytest.approx(row["failure"]["got"])]
    assert row["reproduce"].startswith('python -c "')
    assert [path.name for path in folder.iterdir()] == ["noisy.py"]


def test_nan_stays_valid_json(cli, folder):
    (folder / "lost.py").write_text("def f(k, x):\n    return float('nan')\n")
    run = cli("test", "lost:f", "--as", "value", "--max-degree", 1, "--json")
    assert run.json[0]["failure"]["got"] == "nan"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("math:sin", "--as"),
        ("--as value", "MODULE:FUNCTION"),
        ("math --as value", "MODULE:FUNCTION"),
        ("absent:f --as value", "No module named"),
        ("broken:f --as value", "SyntaxError"),
        ("math:absent --as value", "has no absent"),
        ("math:pi --as value", "not a function"),
        ("--examples 0", "at least 1"),
        ("--rtol nan", "finite"),
        ("--max-degree 5", "your own function"),
        ("math:sin --as lobatto --max-degree 1", "at least 2"),
        ("math:sin --as gauss --max-degree 99999", "limit"),
        ("math:sin --as gauss --timeout 0", "above 0"),
        ("math:sin --as gauss --timeout nan", "above 0"),
        ("math:sin --as gauss --interval 1", "two ends"),
        ("math:sin --as gauss --interval 1e9,1000000001", "millionth"),
        ("quits:f --as value", "Cannot import quits: the process exited with status 0"),
    ],
)
def test_bad_input_names_its_cause(cli, folder, arguments, cause):
    (folder / "broken.py").write_text("def f(:\n")
    (folder / "quits.py").write_text("import os; os._exit(0)")
    run = cli("test", *arguments.split())
    assert run.status == 2
    assert cause in run.err
