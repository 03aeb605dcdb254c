"""What a run of a property found, and how it reads."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

_SHOWN_RANGES = 12


@dataclass(frozen=True)
class Failure:
    """A case on which a property fails."""

    input: dict[str, str]
    """Each argument, as Python with NumPy imported as np."""
    problem: str
    got: float | None = None
    expected: float | None = None
    error: float | None = None
    """The difference, relative to the property's scale. None if no numbers came back."""
    allowed: float | None = None

    def __str__(self) -> str:
        lines = [f"input     {', '.join(f'{name}={text}' for name, text in self.input.items())}"]
        lines.append(f"problem   {self.problem}")
        if self.error is not None:
            lines += [f"got       {self.got!r}", f"expected  {self.expected!r}"]
            lines.append(f"error     {self.error:.3g}, where {self.allowed:.3g} is allowed")
        return "\n".join(lines)


@dataclass(frozen=True)
class PropertyResult:
    """How one property fared."""

    name: str
    says: str
    cases: int
    """The number of different inputs tried."""
    failure: Failure | None
    """The simplest failing input found."""
    worst: Failure | None
    """Another failing input, if one had a larger error."""
    reproduce: str | None = None
    """A line of Python that shows the failure again."""
    covered: str = ""
    """The degrees or sizes that were tried, in words."""
    fails_at: str = ""
    """Those among them that failed, as in "n = 9, 12, 16 to 20"."""
    guarded: bool = False
    """Whether a crash or a hang of the function would have been caught."""

    @property
    def passed(self) -> bool:
        """Whether no input failed."""
        return self.failure is None

    def __str__(self) -> str:
        tried = f"{self.cases} input{'s' * (self.cases != 1)}{self.covered and ': '}{self.covered}"
        if self.failure is None:
            return f"{self.name}: passed on {tried}"
        parts = [f"{self.name}: FAILED. {self.says}\nTried {tried}."]
        if self.fails_at:
            parts[0] += f"\nIt fails at {self.fails_at}."
        parts.append(f"Simplest failure found:\n{self.failure}")
        if self.worst:
            parts.append(f"Largest error found:\n{self.worst}")
        if self.reproduce:
            parts.append(f"To reproduce:\n{self.reproduce}")
        return "\n\n".join(parts)


def in_ranges(sizes: Iterable[int]) -> str:
    """Ascending integers, as in "2, 3, 7 to 128"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sizes), lambda p: p[1] - p[0])]
    parts = [f"{r[0]} to {r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs]
    rest = sum(map(len, runs[_SHOWN_RANGES:]))
    return ", ".join(parts[:_SHOWN_RANGES]) + (f" and {rest} more" if rest else "")
