"""What a proof script is, and how it becomes steps."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from legdiff_verify.checker.internal import Term
from legdiff_verify.proofs._derivation import GapError
from legdiff_verify.proofs._tactics import Proof

Script: TypeAlias = Callable[[Proof], object]
"""It runs with the statement's hypotheses in scope, and leaves the conclusion routine."""


@dataclass(frozen=True)
class Lemma:
    name: str
    statement: str
    script: Script
    note: str = ""
    """What it says, for the report's outline of a proof. Routine lemmas have none."""


def lemma(*parts: str, name: str = "", note: str = "") -> Callable[[Script], Lemma]:
    """Hypotheses, then the conclusion. The name and the note default to the function's own."""
    statement = f"implies({', '.join(parts)})" if len(parts) > 1 else parts[0]

    def make(script: Script) -> Lemma:
        words = note or inspect.getdoc(script) or ""
        return Lemma(name or script.__name__, statement, script, " ".join(words.split()))

    return make


def derive(lemma: Lemma, known: Mapping[str, Term]) -> list[dict[str, Any]]:
    proof = Proof(known)
    try:
        with proof.showing(lemma.statement):
            lemma.script(proof)
    except GapError as gap:
        raise GapError(f"{lemma.name}: {gap}") from gap
    return proof.steps_to(proof.last)
