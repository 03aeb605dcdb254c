import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from legdiff_verify import checker
from legdiff_verify.report import verify

COMMITTED = Path(__file__).parents[2] / "reports" / "proofs.json"


@pytest.fixture(scope="module")
def proofs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    verify("truncation-c", out=folder)
    return folder / "proofs.json"


def changed(proofs, tmp_path, change):
    document = json.loads(proofs.read_bytes())
    change(document["theorems"][-1])
    (tmp_path / "changed.json").write_text(json.dumps(document))
    return tmp_path / "changed.json"


def test_the_committed_proofs_replay(cli):
    run = cli("replay", COMMITTED, "--json")
    assert (run.status, run.json["failure"]) == (0, None)
    report = json.loads(COMMITTED.with_name("verification.json").read_bytes())["claims"]
    replayed = {t["name"]: set(t["rests_on"]) for t in run.json["theorems"] if t["source"]}
    assert replayed == {c["id"]: set(c["rests_on"]) for c in report if c["id"] in replayed}
    assert {"accuracy-c", "optimality-l2-in-y-b", "mixed-order-l2"} < replayed.keys()


def test_the_checker_runs_alone_with_nothing_installed(proofs):
    folder = Path(checker.__file__).parent
    done = subprocess.run([sys.executable, "-IS", folder, proofs], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "proved truncation-c\n" in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGPIPE")
def test_the_checker_alone_ends_quietly_when_its_reader_has_gone(proofs):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-IS", Path(checker.__file__).parent, proofs]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(n**((-1)*a))", "(n**((-1)*a - 1/60))"),
        ("gamma < ", "gamma <= "),
        ("s >= (1)", "s > 0"),
    ],
)
def test_another_statement_does_not_follow_from_the_steps(cli, proofs, tmp_path, old, new):
    def change(theorem):
        assert old in theorem["statement"]
        theorem["statement"] = theorem["statement"].replace(old, new)

    run = cli("replay", changed(proofs, tmp_path, change))
    assert run.status == 1
    assert "Refused at truncation-c, step" in run.out


def test_the_first_step_that_fails_is_named(cli, proofs, tmp_path):
    def change(theorem):
        step = next(step for step in theorem["steps"] if step["rule"] == "arithmetic")
        step["certificates"][0][0][0] += "*2"
        change.place = theorem["steps"].index(step)

    run = cli("replay", changed(proofs, tmp_path, change))
    assert run.status == 1
    assert f"truncation-c, step {change.place}: the certificate does not add up" in run.out


@pytest.mark.parametrize("name", ["truncation-c", "lower-bound-in-c"])
def test_a_triviality_cannot_bear_the_id_of_a_claim(cli, proofs, tmp_path, name):
    trivial = {"name": name, "statement": "integer(1)"}
    trivial["steps"] = [{"rule": "use", "name": "integer_one", "with": {}}]
    run = cli("replay", changed(proofs, tmp_path, lambda theorem: theorem.update(trivial)))
    assert run.status == 1
    assert "not that of the claim" in run.out


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not JSON"),
        (b"\xff\xfe\x00", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b'{"format": 2, "theorems": []}', "format 2"),
        (b'{"format": 1, "theorems": []}', "no theorem"),
        (b'{"format": 1, "claims": []}', "no proofs.json"),
        (
            b'{"format": 1, "theorems": [{"name": "a\\nb", "statement": "", "steps": []}]}',
            "no proofs.json",
        ),
        (b" " * 20_000_001, "more than"),
        (None, "Cannot read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_list_of_derivations_is_bad_input(cli, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "file").write_bytes(content)
    run = cli("replay", tmp_path / "file")
    assert run.status == 2
    assert cause in run.err
