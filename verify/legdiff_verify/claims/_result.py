"""Decide one claim, under the rules that keep a verdict honest."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import get_args

from legdiff_verify.claims._exhibits import Exhibit
from legdiff_verify.claims._model import Claim, Kind, Outcome, Statement, Trial, Verdict
from legdiff_verify.claims._typeset import Formula, typeset

HOLDS: tuple[Verdict, ...] = ("proved", "checked", "reproduced")
FAILS: tuple[Verdict, ...] = ("refuted", "not-reproduced")


@dataclass(frozen=True)
class Printed:
    """A statement once typeset. Pickling a SymPy object would simplify it, so this travels."""

    formula: Formula
    where: tuple[Formula, ...]
    scope: str

    @property
    def range(self) -> str:
        """The hypotheses and the scope, as plain text."""
        return "; ".join(filter(None, [", ".join(part.text for part in self.where), self.scope]))


@dataclass(frozen=True)
class NearMiss:
    """A false neighbour of a statement, and what the statement's own check made of it."""

    change: str
    statement: Printed
    verdict: Verdict
    evidence: str


@dataclass(frozen=True)
class Result:
    """A decided claim. `statement` is None only if the claim could not even be stated."""

    id: str
    source: tuple[str, ...]
    title: str
    kind: Kind
    note: str
    verdict: Verdict
    evidence: str
    statement: Printed | None = None
    certificate: tuple[str, ...] = ()
    counterexample: Mapping[str, int | str] | None = None
    correction: str | None = None
    near_miss: NearMiss | None = None
    exhibits: tuple[Exhibit, ...] = ()


def undecided(claim: Claim, reason: str) -> Result:
    """The result of a claim whose check gave no answer."""
    return Result(
        claim.id, tuple(claim.source), claim.title, claim.kind, claim.note, "undecided", reason
    )


def decide(claim: Claim) -> Result:
    """Run a claim's check, and if the statement holds, run it on the near miss as well.

    The verdict is `undecided` if the check raises an exception, accepts its near miss, has none,
    or refutes the statement without a counterexample.
    """
    result = undecided(claim, "")
    try:
        trial = claim.trial()
        result = replace(result, statement=_printed(trial.statement))
        outcome = _run(trial, trial.statement)
        result = replace(
            result,
            verdict=outcome.verdict,
            evidence=outcome.evidence,
            certificate=tuple(outcome.certificate),
            exhibits=tuple(outcome.exhibits),
        )
        if outcome.verdict == "refuted":
            return _with_counterexample(result, outcome, claim.correction)
        return _with_near_miss(result, trial) if outcome.verdict in HOLDS else result
    except Exception as error:
        reason = f"The check raised {type(error).__name__}: {error}"
        return replace(result, verdict="undecided", evidence=reason)


def _run(trial: Trial, statement: Statement) -> Outcome:
    outcome = trial.check(statement)
    if not isinstance(outcome, Outcome) or outcome.verdict not in get_args(Verdict):
        raise TypeError(f"a check must return an Outcome with a verdict from {get_args(Verdict)}")
    return outcome


def _printed(statement: Statement) -> Printed:
    where = tuple(typeset(condition) for condition in statement.where)
    return Printed(typeset(statement.formula), where, statement.scope)


def _withdrawn(result: Result, reason: str) -> Result:
    evidence = f"The check answered {result.verdict}, but {reason}. It said: {result.evidence}"
    return replace(result, verdict="undecided", evidence=evidence)


def _with_counterexample(result: Result, outcome: Outcome, correction: str | None) -> Result:
    if outcome.counterexample is None:
        return _withdrawn(result, "gave no counterexample")
    counterexample = {
        str(name): value if isinstance(value, int) else str(value)
        for name, value in outcome.counterexample.items()
    }
    return replace(result, counterexample=counterexample, correction=correction)


def _with_near_miss(result: Result, trial: Trial) -> Result:
    if trial.near_miss is None:
        return _withdrawn(result, "no near miss shows that it can fail")
    outcome = _run(trial, trial.near_miss)
    miss = NearMiss(
        trial.near_miss_is, _printed(trial.near_miss), outcome.verdict, outcome.evidence
    )
    result = replace(result, near_miss=miss)
    if miss.verdict not in FAILS:
        return _withdrawn(result, f"it answered {miss.verdict} for the near miss")
    return result
