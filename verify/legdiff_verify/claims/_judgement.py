"""Judge one claim, under the rules that keep a verdict honest."""

from dataclasses import dataclass, replace
from typing import get_args

from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial, Verdict

HOLDS: tuple[Verdict, ...] = ("proved", "checked", "reproduced")
FAILS: tuple[Verdict, ...] = ("refuted", "not-reproduced")


@dataclass(frozen=True)
class Judgement:
    """What a claim's check made of its statement and of its near miss.

    It travels between processes, so it holds no formula: pickling one would simplify it.
    """

    id: str
    outcome: Outcome
    near_miss: Outcome | None = None


def undecided(claim: Claim, reason: str) -> Judgement:
    """The judgement on a claim whose check gave no answer."""
    return Judgement(claim.id, Outcome("undecided", reason))


def judge(claim: Claim) -> Judgement:
    """Run a claim's check, and if the statement holds, run it on the near miss as well.

    The verdict is `undecided` if the check raises an exception, accepts its near miss, has none,
    or refutes the statement without a counterexample.
    """
    try:
        trial = claim.trial()
        outcome, miss = _run(trial, trial.statement), None
        if outcome.verdict in HOLDS and trial.near_miss is not None:
            miss = _with_its_point(_run(trial, trial.near_miss))
    except MemoryError:
        raise
    except Exception as error:
        return undecided(claim, f"The check raised {type(error).__name__}: {error}")
    if objection := _objection(outcome, miss):
        said = f"The check answered {outcome.verdict}, but {objection}. It said: {outcome.evidence}"
        outcome = replace(outcome, verdict="undecided", evidence=said, rests_on=())
    return Judgement(claim.id, outcome, miss)


def _run(trial: Trial, statement: Statement) -> Outcome:
    """The check's outcome, as plain data."""
    outcome = trial.check(statement)
    if not isinstance(outcome, Outcome) or outcome.verdict not in get_args(Verdict):
        raise TypeError(f"a check must return an Outcome with a verdict from {get_args(Verdict)}")
    point = None
    if outcome.verdict == "refuted" and outcome.counterexample is not None:
        point = {
            str(name): value if isinstance(value, int) else str(value)
            for name, value in outcome.counterexample.items()
        }
    trusted = tuple(dict.fromkeys(outcome.rests_on)) or ("the claim's own check",)
    return replace(
        outcome,
        rests_on=trusted if outcome.verdict == "proved" else (),
        certificate=tuple(outcome.certificate),
        counterexample=point,
        exhibits=tuple(outcome.exhibits),
    )


def _with_its_point(miss: Outcome) -> Outcome:
    """The report shows only the evidence of a near miss."""
    if not miss.counterexample:
        return miss
    point = ", ".join(f"{name} = {value}" for name, value in miss.counterexample.items())
    return replace(miss, evidence=f"It fails at {point}. {miss.evidence}")


def _objection(outcome: Outcome, miss: Outcome | None) -> str | None:
    if outcome.verdict == "refuted" and outcome.counterexample is None:
        return "gave no counterexample"
    if outcome.verdict not in HOLDS:
        return None
    if miss is None:
        return "no near miss shows that it can fail"
    return None if miss.verdict in FAILS else f"it answered {miss.verdict} for the near miss"
