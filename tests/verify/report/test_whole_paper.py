"""Every claim, decided once. It is one test, so that no second process decides them again."""

import json
from pathlib import Path

from legdiff_verify.claims.internal import FAILS, HOLDS
from legdiff_verify.report import verify
from legdiff_verify.report._outline import NUMBERED, standings

COMMITTED = Path(__file__).parents[3] / "reports" / "verification.json"


def verdicts(report):
    return {claim["id"]: claim["verdict"] for claim in report["claims"]}


def test_the_whole_paper_is_decided_as_the_committed_report_says(tmp_path):
    report = verify(out=tmp_path)
    results = list(report.results.values())
    assert {r.id: r.evidence for r in results if r.verdict == "undecided"} == {}
    assert (report.status, report.complete) == (0, True)
    for result in results:
        if result.verdict in HOLDS:
            assert result.near_miss.verdict in FAILS, result.id
        if result.verdict == "refuted":
            assert result.counterexample, result.id
            assert report.results[result.correction].verdict in HOLDS, result.id
    assert [standing.name for standing in standings(results)] == list(NUMBERED)

    written = json.loads((tmp_path / "verification.json").read_bytes())
    assert verdicts(written) == verdicts(json.loads(COMMITTED.read_bytes())), "run `make verify`"
