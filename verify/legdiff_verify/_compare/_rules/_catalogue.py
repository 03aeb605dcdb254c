"""Recognise one number, with nothing around it, as a node or a weight of a small rule."""

from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from legdiff_verify._compare._literals import Literal
from legdiff_verify._compare._request import STANDARD, Request
from legdiff_verify._compare._rules._rule import UNIT, Floats, Rule, families

_LARGEST = 64
_TINY = 6
"""The rules up to this size have so few numbers that a misprint in any digit can be told."""


class Label(NamedTuple):
    """The number's sign is left out: it may be written apart from the digits."""

    rule: Rule
    place: int
    side: int
    """0 for a node and 1 for a weight."""
    value: float


def is_telling(literal: Literal) -> bool:
    """Whether it is long and irregular enough not to be there by chance, as 0.25 or 1/3 may."""
    figures = "".join(map(str, literal.value.as_tuple().digits[:9])).rstrip("0")
    recurring = len(figures) > 5 and len(set(figures[-5:-1])) == 1
    return len(figures) >= 4 and len(set(figures)) > 2 and not recurring


class Catalogue:
    def __init__(self, rules: Iterable[Rule]) -> None:
        labels: dict[str, Label] = {}
        for rule in rules:
            for side, values in enumerate(rule.floats()):
                for place, value in reversed(list(enumerate(abs(values).tolist()))):
                    if round(value, 3) != round(value, 12):
                        labels.setdefault(f"{value:.11g}", Label(rule, place, side, value))
        self._labels = sorted(labels.values(), key=lambda label: label.value)
        self._values: Floats = np.array([label.value for label in self._labels])
        tiny = [(label, _figures(label.value)) for label in self._labels if label.rule.n <= _TINY]
        self._tiny = [(label, figures) for label, figures in tiny if len(set(figures[3:12])) > 2]

    def label(self, literal: Literal) -> Label | None:
        """What it is, unless an unrelated number could well be as near to some label."""
        value = abs(float(literal))
        if not 1e-100 < value < 1e100:
            return None
        unit = float(literal.unit) + 1e-13 * value
        reach = max(unit, 2e-7 * value)  # as far off as a float in the place of a double
        low, high = np.searchsorted(self._values, [value - reach, value + reach])
        for label in sorted(self._labels[low:high], key=lambda label: abs(label.value - value)):
            # There are about 4 n^2 labels of rules no larger than its own, between 0 and 1.
            chance = 8 * label.rule.n**2 * max(unit, abs(label.value - value))
            if chance < (1e-3 if label.rule.n <= _TINY else 1e-4):
                return label
        return None

    def misprinted(self, literal: Literal) -> Label | None:
        """The label whose digits it has, but for one or two changed, lost or swapped."""
        value, length = abs(float(literal)), min(literal.printed - 1, 13)
        if length < 8 or not 1e-100 < value < 1e100:
            return None
        figures, allowed = _figures(value)[:length], 1 if length < 12 else 2
        for label, true in self._tiny:
            shares_a_run = any(true[at : at + 4] in figures for at in range(0, length - 3, 2))
            if shares_a_run and 0.09 < label.value / value < 11:
                blocks = SequenceMatcher(None, figures, true[:length]).get_matching_blocks()
                if sum(block.size for block in blocks) >= length - allowed:
                    return label
        return None


def _figures(value: float) -> str:
    return f"{value:.14e}".replace(".", "")[:15]


@lru_cache(maxsize=2)
def _catalogue(
    name: str | None, intervals: tuple[tuple[str, str], ...], weight_sum: str | None
) -> Catalogue:
    rules = (
        Rule(family, n, interval, weight_sum)
        for n in range(1, _LARGEST + 1)
        for interval in intervals
        for family in families(name)
    )
    return Catalogue(rule for rule in rules if rule.exists)


def catalogue(request: Request) -> Catalogue:
    intervals = (request.interval,) if request.interval else (STANDARD, UNIT)
    return _catalogue(request.rule, intervals, request.weight_sum)
