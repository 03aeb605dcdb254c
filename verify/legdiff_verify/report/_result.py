"""A judged claim, with its statements typeset."""

from collections.abc import Mapping
from dataclasses import dataclass

from legdiff_verify.claims import Claim, Outcome, Statement
from legdiff_verify.claims.internal import Exhibit, Judgement, Kind, Verdict
from legdiff_verify.report._typeset import Formula, typeset


@dataclass(frozen=True)
class Printed:
    """A statement once typeset."""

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
    rests_on: tuple[str, ...] = ()


def result_of(claim: Claim, judgement: Judgement) -> Result:
    """Typeset what was judged. A claim that cannot be shown is `undecided`."""
    outcome, statement, near_miss = judgement.outcome, None, None
    try:
        trial = claim.trial()
        statement = _printed(trial.statement)
        if trial.near_miss and (miss := judgement.near_miss):
            printed = _printed(trial.near_miss)
            near_miss = NearMiss(trial.near_miss_is, printed, miss.verdict, miss.evidence)
    except Exception as error:
        outcome = Outcome("undecided", f"Stating it raised {type(error).__name__}: {error}")
    return Result(
        *(claim.id, tuple(claim.source), claim.title, claim.kind, claim.note),
        verdict=outcome.verdict,
        evidence=outcome.evidence,
        statement=statement,
        certificate=tuple(outcome.certificate),
        counterexample=outcome.counterexample,
        correction=claim.correction if outcome.verdict == "refuted" else None,
        near_miss=near_miss,
        exhibits=tuple(outcome.exhibits),
        rests_on=tuple(outcome.rests_on),
    )


def _printed(statement: Statement) -> Printed:
    where = tuple(typeset(condition) for condition in statement.where)
    return Printed(typeset(statement.formula), where, statement.scope)
