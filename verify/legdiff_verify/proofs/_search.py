"""Run the scripts. This needs z3, and replaying their steps does not."""

from collections.abc import Iterator, Mapping
from typing import Any

from legdiff_verify.checker.internal import RejectedError, Term, Theory, parse
from legdiff_verify.proofs._derivation import GapError
from legdiff_verify.proofs._script import Lemma, derive
from legdiff_verify.proofs._tactics import Proof
from legdiff_verify.proofs.scripts import (
    analysis,
    balance,
    cross,
    legendre,
    lower,
    mixed,
    sums,
    theorems,
    upper,
)


def _lemmas() -> Iterator[Lemma]:
    for topic in (analysis, legendre, sums, upper, mixed, balance, cross, lower):
        for value in vars(topic).values():
            listed = value if isinstance(value, list) else [value]
            yield from (each for each in listed if isinstance(each, Lemma))


def derive_all(statements: Mapping[str, str]) -> dict[str, Any]:
    """The content of the stored file: every lemma, and the steps for these claims, by id."""
    theory, lemmas = Theory(), []
    for lemma in _lemmas():
        steps = derive(lemma, theory.known)
        theory.add(lemma.name, lemma.statement, steps)
        statement = " ".join(lemma.statement.split())
        lemmas.append(
            {"name": lemma.name, "note": lemma.note, "statement": statement, "steps": steps}
        )
    claims = {
        id: derive(Lemma(id, statement, theorems.SCRIPTS[id]), theory.known)
        for id, statement in statements.items()
    }
    return {"lemmas": lemmas, "claims": claims}


def derive_from(theorem: str, statement: str, known: Mapping[str, Term]) -> list[Any] | None:
    """Steps from `theorem` to a statement that follows from it routinely. They call it "given"."""
    lemma = Lemma("consequence", statement, _from_given)
    try:
        return derive(lemma, {**known, "given": parse(theorem)})
    except (GapError, RejectedError):
        return None


def _from_given(proof: Proof) -> None:
    proof.admit()
    proof.use("given")
    proof.admit()
