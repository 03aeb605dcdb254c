import io
import json
import sys
from dataclasses import replace

import pytest

from legdiff_verify.claims import _runner
from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.report import _verify

REFUTED, MENDED = "lower-bound-termwise", "lower-bound-termwise-mended"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def claims(monkeypatch):
    """A catalogue of two claims, so that a complete run is quick."""
    few = {id: catalogue()[id] for id in (REFUTED, MENDED)}
    for module in (_runner, _verify):
        monkeypatch.setattr(module, "catalogue", lambda: few)
    return few


def test_list_names_every_claim_in_full_and_writes_nothing(cli, folder):
    rows = cli("verify", "--list").out.splitlines()[1:]
    listed = cli("verify", "--list", "--json").json["claims"]
    assert [row.split()[0] for row in rows] == [claim["id"] for claim in listed]
    assert {claim["id"] for claim in listed} == catalogue().keys()
    assert not list(folder.iterdir())


def test_a_pipe_without_greek_letters_gets_escapes(cli, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    assert cli("verify", "--list").status == 0
    assert rb"\u03b3" in pipe.buffer.getvalue()


def test_a_refutation_is_a_finding_and_brings_its_correction(cli, folder):
    run = cli("verify", REFUTED, "--json")
    assert run.status == 0
    assert [(c["id"], c["verdict"]) for c in run.json["claims"]] == [
        (REFUTED, "refuted"),
        (MENDED, "proved"),
    ]
    assert run.json == json.loads((folder / "reports/verification.json").read_bytes())
    assert f"[2/2] {MENDED}: proved" in run.err


def test_a_selection_never_replaces_a_complete_report(cli, folder, claims):
    whole = cli("verify")
    assert [row.split()[:2] for row in whole.out.splitlines()[1:]] == [
        [REFUTED, "refuted"],
        [MENDED, "proved"],
    ]
    before = {path: path.read_bytes() for path in folder.glob("reports/*")}
    assert len(before) == 4

    kept, refused = cli("verify", MENDED), cli("verify", MENDED, "--out", "reports")
    assert (kept.status, refused.status) == (0, 2)
    assert "the parity rule dropped: refuted" in kept.out
    assert "is kept" in kept.err
    assert "holds a complete report" in refused.err
    assert {path: path.read_bytes() for path in before} == before


def test_a_selection_may_replace_a_selection(cli):
    assert [cli("verify", id, "--out", "part").status for id in (REFUTED, MENDED)] == [0, 0]


@pytest.mark.parametrize(("change", "status"), [({"kind": "code"}, 1), ({"trial": dict}, 3)])
def test_the_status_reports_faulty_code_and_open_claims(cli, claims, change, status):
    claims[REFUTED] = replace(claims[REFUTED], **change)
    assert cli("verify").status == status


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tabel-2"], "Did you mean table-2"),
        (["--list", ""], "No claim has the id ''"),
        (["--out", "file"], "not a folder"),
        (["--out", "file/below"], "not a folder"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, folder, arguments, message):
    (folder / "file").write_text("mine")
    run = cli("verify", *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert "[1/" not in run.err
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("file", "mine")]
