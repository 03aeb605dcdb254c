import os
import subprocess
import sys
import textwrap

import pytest
import sympy as sp

from legdiff_verify._errors import RefusalError
from legdiff_verify.claims import Claim, Outcome, Statement, Trial, _workers, claim
from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.report import verify

k = sp.Symbol("k")
TRUE, FALSE = Statement(k**2 >= k), Statement(k**2 > k)
QUICK = [
    "lower-bound-termwise",
    "lower-bound-c-tilde",
    "example-1-norms",
    "example-2-norms",
    "example-1-noise-level",
]


def run(selection):
    return list(verify(*selection).results.values())


def decide(claim):
    return verify(claim).results[claim.id]


def for_small_k(statement):
    for value in range(5):
        if not statement.formula.subs(k, value):
            return Outcome("refuted", "It fails.", counterexample={"k": value})
    return Outcome("checked", "It holds up to 4.")


def made(id, *trial, **options):
    return Claim(id, ["a test"], "A title.", lambda: Trial(*trial), **options)


def test_a_claim_holds_once_its_near_miss_is_rejected():
    result = decide(made("a", TRUE, for_small_k, FALSE, "strict"))
    assert (result.verdict, result.near_miss.verdict) == ("checked", "refuted")
    assert (result.counterexample, result.correction) == (None, None)


@pytest.mark.parametrize(
    ("trial", "reason"),
    [
        ((TRUE, for_small_k), "no near miss"),
        ((TRUE, for_small_k, TRUE), "answered checked for the near miss"),
        ((TRUE, lambda _: Outcome("proved", "Trust me."), FALSE), "answered proved for the near"),
        ((FALSE, lambda _: Outcome("refuted", "Trust me.")), "no counterexample"),
        ((TRUE, lambda _: 1 / 0), "ZeroDivisionError"),
        ((TRUE, lambda _: True), "must return an Outcome"),
        ((TRUE, lambda _: Outcome("true", "")), "must return an Outcome"),
        ((TRUE, for_small_k, Statement(k > sp.Symbol("j"))), "TypeError"),
    ],
)
def test_an_unsupported_verdict_is_undecided(trial, reason):
    result = decide(made("a", *trial))
    assert result.verdict == "undecided"
    assert reason in result.evidence


def test_a_correction_is_decided_and_reported_only_after_a_refutation():
    mended = "lower-bound-termwise-mended"
    corrected, refuted = run([made("a", FALSE, for_small_k, correction=mended)])
    assert (refuted.correction, corrected.id, corrected.verdict) == (mended, mended, "proved")
    (holding,) = run([made("a", TRUE, for_small_k, FALSE, correction=mended)])
    assert holding.correction is None


@pytest.mark.parametrize(
    ("verdict", "given", "near_miss", "kept"),
    [
        ("proved", ["induction", "induction"], FALSE, ["induction"]),
        ("proved", [], FALSE, ["the claim's own check"]),
        ("proved", ["induction"], None, []),
        ("checked", ["induction"], FALSE, []),
    ],
)
def test_exactly_the_proved_claims_rest_on_something(verdict, given, near_miss, kept):
    def check(statement):
        return Outcome(verdict if statement is TRUE else "refuted", "", rests_on=given)

    (entry,) = verify(made("a", TRUE, check, near_miss)).to_json()["claims"]
    assert entry["rests_on"] == kept


def test_the_docstring_gives_the_title_and_the_note():
    @claim("a", source=["a test"])
    def documented():
        """A title
        on two lines.

        A note."""

    assert (documented.title, documented.note) == ("A title on two lines.", "A note.")


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        (["tabel-2"], "Did you mean table-2"),
        ([made("table-2", TRUE, for_small_k)], "Two claims have the id 'table-2'"),
        ([made("a", FALSE, for_small_k, correction="nowhere")], "No claim has the id 'nowhere'"),
    ],
)
def test_a_bad_selection_is_refused(selection, message):
    with pytest.raises(RefusalError, match=message):
        run(selection)


def test_workers_run_from_an_unguarded_script_and_agree_with_one_process(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        textwrap.dedent(f"""
        import multiprocessing
        from legdiff_verify.report import verify
        multiprocessing.set_start_method("spawn")
        print("started")
        for result in verify(*{QUICK}).results.values():
            print(result.id, result.verdict, result.evidence)
        """)
    )
    done = subprocess.run(
        [sys.executable, script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    first, *lines = done.stdout.splitlines()
    expected = [result for id in QUICK for result in run([id])]
    assert first == "started"
    assert sorted(lines) == sorted(f"{r.id} {r.verdict} {r.evidence}" for r in expected)


def test_a_worker_that_dies_leaves_its_claim_undecided(monkeypatch):
    monkeypatch.setattr(_workers, "_JUDGE", "sys:exit")
    results = list(_workers.judge_in_two_processes([catalogue()[id] for id in QUICK]))
    assert sorted((r.id, r.outcome.verdict) for r in results) == sorted(
        (id, "undecided") for id in QUICK
    )
