"""What a claim is, and what deciding one returns."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import sympy as sp

from legdiff_verify.claims._exhibits import Exhibit

Verdict: TypeAlias = Literal[
    "proved", "checked", "refuted", "reproduced", "not-reproduced", "undecided"
]
Kind: TypeAlias = Literal["result", "proof step", "mended", "supplement", "number", "code"]


@dataclass(frozen=True)
class Statement:
    """A formula under hypotheses. The report typesets the very objects that the check reads."""

    formula: sp.Basic
    where: Sequence[sp.Basic] = ()
    scope: str = ""
    """The rest of the range, in words: which variables are integers, or the finite cases."""


@dataclass(frozen=True)
class Outcome:
    """What a check found. Its text is plain, and holds no times, dates or untrusted digits."""

    verdict: Verdict
    evidence: str
    certificate: Sequence[str] = ()
    counterexample: Mapping[str, int | str] | None = None
    exhibits: Sequence[Exhibit] = ()
    rests_on: Sequence[str] = ()
    """For `proved`: the axioms, classical facts and decision procedures that the proof trusts."""


@dataclass(frozen=True)
class Trial:
    """A statement, the check that decides it, and a false neighbour that the check must reject.

    A statement that turns out to hold is `undecided` unless the check answers `refuted` or
    `not-reproduced` for its near miss.
    """

    statement: Statement
    check: Callable[[Any], Outcome]
    near_miss: Statement | None = None
    near_miss_is: str = ""
    """How the near miss differs, as in "the constant lowered by one part in a million"."""


@dataclass(frozen=True)
class Claim:
    """An entry of the report. Nothing is computed until `trial` is called.

    `kind` keeps apart a `result` as printed, a `proof step` as printed, the `mended` form of
    either, a `supplement` that the paper does not state, a published `number`, and our own `code`.
    `correction` is the id of the mended claim, reported only if this one is refuted.
    """

    id: str
    source: Sequence[str]
    title: str
    trial: Callable[[], Trial] = field(repr=False)
    kind: Kind = "result"
    note: str = ""
    correction: str | None = None


def claim(
    id: str, *, source: Sequence[str], kind: Kind = "result", correction: str | None = None
) -> Callable[[Callable[[], Trial]], Claim]:
    """Make a claim of a function. Its docstring's first paragraph is the title, the rest a note."""

    def make(trial: Callable[[], Trial]) -> Claim:
        title, _, note = (inspect.getdoc(trial) or id).partition("\n\n")
        return Claim(
            id, source, " ".join(title.split()), trial, kind, " ".join(note.split()), correction
        )

    return make
