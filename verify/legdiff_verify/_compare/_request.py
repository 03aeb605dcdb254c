"""What the user asks of a comparison, and what a reader of their file hands back."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeAlias

from legdiff_verify._compare._literals import DOUBLE_DIGITS, Literal
from legdiff_verify._errors import RefusalError
from legdiff_verify.reference import Value
from legdiff_verify.reference.internal import MAX_DIGITS

Interval: TypeAlias = tuple[str, str]
STANDARD: Interval = ("-1", "1")
_GUARD_DIGITS = 8


@dataclass(frozen=True)
class Request:
    """The checked options of `compare`. None leaves a choice to what fits the file."""

    source: str
    digits: int | None = None
    ulps: float | None = None
    precision: str | None = None
    columns: Sequence[str] | None = None
    function: str | None = None
    basis: str | None = None
    condon_shortley: bool = True
    rule: str | None = None
    interval: Interval | None = None
    weight_sum: str | None = None
    partial: bool = False
    size: int | None = None
    """The number of nodes, where the file states it for the array at hand."""

    def reference_digits(self, literals: Iterable[Literal]) -> int:
        """Enough to judge these literals, and to tell the nearest double."""
        most = max(DOUBLE_DIGITS, self.digits or 0, *(each.printed for each in literals))
        return min(most + _GUARD_DIGITS, MAX_DIGITS)

    @contextmanager
    def located(self, line: int) -> Iterator[None]:
        """Add the file and line to a refusal."""
        try:
            yield
        except RefusalError as error:
            raise RefusalError(f"{self.source}, line {line}: {error}") from None


@dataclass(frozen=True)
class Entry:
    """A number of the user's, beside what it should be."""

    given: Literal
    what: str
    reference: Value
    scale: Decimal = Decimal(0)
    """The size of the whole that it is part of, against which --digits counts its error."""
    fault: str = ""
    """What makes it wrong whatever its digits, such as being there twice."""
    row: Hashable = None
    """Entries that share this are reported as one row."""
    column: Hashable = None
    """Entries that share this are parts of one object, and should be about equally long."""


@dataclass
class Findings:
    """All that a file was found to hold."""

    groups: list[list[Entry]] = field(default_factory=list)
    """The numbers of one group were written together, so in one precision."""
    readings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items, for a message."""
    words = [str(item) for item in dict.fromkeys(items)]
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if words[most:] else "")
