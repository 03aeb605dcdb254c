"""Conditions on a column or a variable, and the flags that call for one."""

import operator
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._advice import number_as_typed, quoted
from legdiff.io._formats._cf import is_equal
from legdiff.io._formats._text._header import without_unit
from legdiff.io._formats._text._numbers import is_missing, number_text
from legdiff.io._reading import Reading, listed

_CONDITION = re.compile(r"(.*[^<>=!\s])\s*(<=|>=|==|!=|<|>|=)\s*([^<>=!]*[^<>=!\s])\s*")
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# What marks a good sample, where the name or its program leaves no doubt.
_CONVENTIONS = {
    "chc": (">", "0"),  # TSI Insight's choice code
    "vector ?type|type ?vector( .*)?": ("==", "1"),  # PIVlab: 0 is masked, and 2 interpolated
    "(is ?)?(valid|good|ok|accepted|converged)": (">", "0"),
    "(is ?)?(invalid|outliers?|masked|flagged|rejected|bad)": ("==", "0"),
}
_FAILED_CORRELATION = "!=", "-1"  # in the column sigma of VIC-2D and DICe
_FLAG = re.compile(r"\b(mask|flags?|status|quality|qc|qa|match|validity)\b")
_YES, _NO = {"true", "yes", "y", "t"}, {"false", "no", "n", "f"}
_GOOD = {"ok", "good", "valid", "pass", "accepted"}
_BAD = {"bad", "invalid", "fail", "failed", "rejected", "masked", "outlier"}
_FEW = 16


@dataclass(frozen=True)
class Condition:
    """`name relation value`, as in CHC > 0."""

    name: str
    relation: str
    value: str

    @classmethod
    def parse(cls, text: str, option: str) -> "Condition":
        """The value of --valid, or of --select, which takes only equality."""
        found = _CONDITION.fullmatch(text.strip())
        if option == "--select" and not (found and found[2] in ("=", "==")):
            raise InputError(f"--select takes NAME=VALUE, as in --select level=500, not {text!r}.")
        if not found or re.search("[<>]", found[1]):
            raise InputError(
                f'--valid takes one comparison in quotes, as in --valid "flag == 0", not {text!r}. '
                "Repeat it for more."
            )
        return cls(found[1].strip("'\""), found[2], found[3].strip("'\""))

    def __str__(self) -> str:
        return f"{self.name} {self.relation} {self.value}"

    @property
    def number(self) -> float:
        """The value, which must be a number."""
        truth = {"true": "1", "false": "0"}.get(self.value.casefold())
        if spelled := truth or number_text(self.value, ".") or number_text(self.value, ","):
            return float(spelled)
        raise InputError(f"{self.name} holds numbers, and {self.value!r} is none.")

    def holds(self, cells: NDArray[Any]) -> NDArray[np.bool_]:
        """Where numbers or words meet it. An empty cell meets only `== NaN`."""
        words, known = cells.dtype.kind == "U", _known(cells)
        if is_missing(self.value) and self.relation not in _ORDERINGS:
            named = np.char.lower(cells) == self.value.lower() if words else False
            return np.asarray((named | ~known) ^ (self.relation == "!="), dtype=np.bool_)
        if self.relation in _ORDERINGS:
            if words:
                raise InputError(f"{self.name} holds words. Compare it with == or !=.")
            # At the bound itself, a number in single precision counts as equal.
            cells = np.where(is_equal(cells, self.number), self.number, cells)
            return np.asarray(_ORDERINGS[self.relation](cells, self.number), dtype=np.bool_)
        equal = (
            np.char.lower(cells) == self.value.lower() if words else is_equal(cells, self.number)
        )
        return np.asarray(known & ~equal if self.relation == "!=" else equal, dtype=np.bool_)


def conditions(reading: Reading, option: str) -> list[Condition]:
    """Those of `valid` or `select`, unless another reader has applied them."""
    given = getattr(reading.options, option) if reading.is_pending(option) else ()
    return [Condition.parse(text, f"--{option}") for text in given]


def is_flag_name(name: str) -> bool:
    """Whether the name is one that programs give to flags."""
    return bool(_convention(name) or _FLAG.search(_words(name)))


def looks_like_flags(cells: NDArray[Any]) -> bool:
    """Whether the cells are flags whatever their name: words such as yes and no, two or three
    small integers, or a few up to 255 of which one prevails.
    """
    known = cells[_known(cells)]
    if cells.dtype.kind == "U":
        return len(known) > 0 and {*np.char.lower(np.unique(known))} <= _YES | _NO | _GOOD | _BAD
    if np.any(np.abs(known) > 255) or np.any(known % 1):
        return False
    kinds, counts = np.unique(known, return_counts=True)
    small = len(kinds) <= 3 and np.all(np.abs(kinds) <= 9)
    return 2 <= len(kinds) <= 8 and bool(small or 2 * counts.max() > len(known))


def report_flags(
    name: str, reference: str, flags: NDArray[Any], values: Array, reading: Reading
) -> None:
    """Warn of flags that were not applied. Programs disagree on what 1 means, so the user must."""
    # An empty cell beside a sample is a flag too: often only the bad ones are marked.
    kinds, counts = np.unique(flags[_known(flags) | ~np.isnan(values)], return_counts=True)
    rule = _FAILED_CORRELATION if _words(name) == "sigma" else _convention(name)
    words = flags.dtype.kind == "U"
    conventional = rule and not words and Condition(name, *rule).holds(flags).any()
    if len(kinds) == 1 and rule and not (words or conventional) and _known(kinds)[0]:
        reading.warnings.append(f"{name} is {kinds[0]:g} throughout, as if no sample were good.")
    if len(kinds) < 2:
        return
    if not (rule and conventional):
        if len(kinds) > _FEW and not words and np.any(kinds % 1 > 0):
            return  # A measure of quality has no threshold that suits everyone.
        # Rejected samples are the fewer, or else were set to 0 or NaN.
        live = flags[np.abs(values) > 0]
        options, votes = np.unique(live if len(live) else kinds, return_counts=True)
        good = _GOOD | {(">", "0"): _YES, ("==", "0"): _NO}.get(rule or ("", ""), set())
        affirmed = [kind for kind in kinds if str(kind).lower() in good]
        rule = "==", _spelled(affirmed[0] if affirmed else options[votes.argmax()])
    condition = Condition(reference, *rule)
    kept = np.count_nonzero(condition.holds(flags))
    if kept == flags.size:
        return
    tally = [
        f"{_spelled(kind)} in {count:,}" for kind, count in zip(kinds[:_FEW], counts, strict=False)
    ]
    reading.warnings.append(
        f"{name[0].upper() + name[1:] if name.startswith('column ') else name} seems to flag "
        f"some samples{f' ({listed(tally)})' * (len(kinds) <= _FEW)}, and is not applied. Give "
        f"--valid {quoted(str(condition))} to keep {kept:,} of the {flags.size:,}."
    )


def _convention(name: str) -> tuple[str, str] | None:
    rules = (rule for names, rule in _CONVENTIONS.items() if re.fullmatch(names, _words(name)))
    return next(rules, None)


def _words(name: str) -> str:
    return re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", without_unit(name)).strip().casefold()


def _known(cells: NDArray[Any]) -> NDArray[np.bool_]:
    return np.asarray(cells != "" if cells.dtype.kind == "U" else ~np.isnan(cells), dtype=np.bool_)


def _spelled(kind: Any) -> str:
    return (kind if isinstance(kind, str) else number_as_typed(kind).replace("nan", "")) or "NaN"
