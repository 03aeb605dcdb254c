"""What `check` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class CheckResult:
    """The verdict on a statement, and its grounds."""

    verdict: Literal["proved", "refuted", "undecided"]
    reason: str
    """A sentence or two on what was found."""
    certificate: tuple[str, ...] = ()
    """The proof, a step a line. A step rests on the indented lines below it."""
    counterexample: Mapping[str, int | str] | None = None
    """A point of the range at which it fails. A value that is not whole is exact text: "pi/2"."""
    best: str | None = None
    """The best constant, exactly, as in "35/10368" or "sqrt(6)/2"."""
    attained_at: Mapping[str, int | str] | None = None
    """A point at which the best constant makes both sides equal, if one was found."""
    integers: tuple[str, ...] = ()
    """The variables that ran over the integers."""
    reals: tuple[str, ...] = ()
    """The variables that ran over the reals."""
    has_parameters: bool = False
    """Whether the certificate writes the variables in parameters u, v, ... = 0, 1, 2, ..."""
