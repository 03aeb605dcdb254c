"""Arrange results as the paper is arranged, and pick out what a reader should see first."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar, get_args

from legdiff_verify.claims import Claim
from legdiff_verify.claims.internal import FAILS, Kind, Verdict
from legdiff_verify.report._result import Result

NUMBERED = (
    *("Lemma 3.1", "Lemma 3.2", "Lemma 3.3", "Theorem 3.4", "Corollary 3.5"),
    *("Theorem 3.6", "Corollary 3.7", "Lemma 4.1", "Lemma 4.2", "Theorem 4.3", "Corollary 4.4"),
    *(f"Theorem 5.{number}" for number in range(1, 9)),
)
_MIXED, _OWN_CODE, _OTHER = 7, 8, 9
_SECTIONS = {
    2: "Section 2: the problem",
    3: "Section 3: the method, and its error in L2",
    4: "Section 4: the error in C",
    5: "Section 5: lower bounds and optimality",
    6: "Section 6: the experiments",
    _MIXED: "Beyond the paper: mixed orders",
    _OWN_CODE: "legdiff's own numeric code",
    _OTHER: "Other claims",
}
_FAILURES: dict[Kind, str] = {
    "code": "Faults in legdiff's own code",
    "result": "Results that are false as printed",
    "proof step": "Faulty steps in the proofs",
    "number": "Published numbers that were not reproduced",
    "mended": "Mended statements that still fail",
    "supplement": "Statements that the paper does not make, and that fail",
}
_WEAKEST_FIRST: tuple[Verdict, ...] = (
    *("refuted", "not-reproduced", "undecided"),
    *("checked", "reproduced", "proved"),
)

_Entry = TypeVar("_Entry", Claim, Result)


def _place(entry: Claim | Result) -> tuple[int, int]:
    """The section of the first source, and its number if it is a numbered statement."""
    source = entry.source[0] if entry.source else ""
    if entry.kind == "code":
        return _OWN_CODE, 0
    if source == "Mixed orders":
        return _MIXED, 0
    if re.fullmatch(r"(Table|Example|Figure) \d", source):
        return 6, 0
    found = re.match(r"(?:\(|Section )([2-6])\b|(?:Lemma|Theorem|Corollary) ([2-6])\.(\d)", source)
    return (int(found[1] or found[2]), int(found[3] or 0)) if found else (_OTHER, 0)


def in_order(entries: Iterable[_Entry]) -> list[_Entry]:
    """In the order of the paper, with ties left as they are."""
    return sorted(entries, key=_place)


def sections(results: Sequence[Result]) -> dict[str, list[Result]]:
    """The results under each heading that has any."""
    groups = {
        heading: [result for result in results if _place(result)[0] == number]
        for number, heading in _SECTIONS.items()
    }
    return {heading: group for heading, group in groups.items() if group}


def findings(results: Sequence[Result]) -> dict[str, list[Result]]:
    """Whatever does not hold, under headings, gravest first."""
    groups = {"Claims left undecided": [r for r in results if r.verdict == "undecided"]} | {
        heading: [r for r in results if r.kind == kind and r.verdict in FAILS]
        for kind, heading in _FAILURES.items()
    }
    return {heading: group for heading, group in groups.items() if group}


def tally(entries: Iterable["Result | Standing"]) -> dict[Verdict, int]:
    """How often each verdict occurs, leaving out those that do not."""
    counts = Counter(entry.verdict for entry in entries)
    return {verdict: counts[verdict] for verdict in get_args(Verdict) if counts[verdict]}


@dataclass(frozen=True)
class Standing:
    """A numbered statement of the paper, and the claims that bear on it."""

    name: str
    parts: tuple[Result, ...]
    """The claims that together are the statement as printed."""
    steps: tuple[Result, ...]

    @property
    def verdict(self) -> Verdict:
        """The weakest of its parts' verdicts. A faulty proof step does not make a result false."""
        return min((part.verdict for part in self.parts), key=_WEAKEST_FIRST.index)


def standings(results: Sequence[Result]) -> list[Standing]:
    """One for each numbered statement that some claim of kind `result` names as a source."""
    found = []
    for name in NUMBERED:
        named = re.compile(rf"{re.escape(name)}\b")
        bearing = [result for result in results if any(map(named.match, result.source))]
        parts = tuple(result for result in bearing if result.kind == "result")
        steps = tuple(result for result in bearing if result.kind == "proof step")
        if parts:
            found.append(Standing(name, parts, steps))
    return found
