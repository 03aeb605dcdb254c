"""What the report says of the theorems that the checker derived: their axioms, and their steps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from legdiff_verify.checker.internal import axioms
from legdiff_verify.claims.internal import derived_statement
from legdiff_verify.proofs.internal import proofs_json
from legdiff_verify.report._result import Result

_DERIVED_IN = {
    "legendre_norms": ("derivative-sup-norm",),
    "legendre_equation": ("derivative-sup-norm",),
    "legendre_by_parts": ("muller-formula", "derivative-l2-norm"),
}
"""The claims in which SymPy derives what these axioms say."""


@dataclass(frozen=True)
class Axiom:
    name: str
    group: str
    sentence: str
    formula: str
    derived_in: tuple[str, ...]


def is_derived(result: Result) -> bool:
    return result.verdict == "proved" and derived_statement(result.id) is not None


def axioms_of(results: Sequence[Result]) -> dict[str, list[Axiom]]:
    """The axioms that these results rest on, under their headings."""
    used = {name for result in filter(is_derived, results) for name in result.rests_on}
    ids = {result.id for result in results}
    groups: dict[str, list[Axiom]] = {}
    for name, entry in axioms().items():
        if name in used:
            links = tuple(id for id in _DERIVED_IN.get(name, ()) if id in ids)
            axiom = Axiom(name, **entry, derived_in=links)
            groups.setdefault(axiom.group, []).append(axiom)
    return groups


def proofs_file(results: Iterable[Result]) -> bytes:
    statements = {r.id: derived_statement(r.id) or "" for r in results if is_derived(r)}
    return proofs_json(statements).encode()
