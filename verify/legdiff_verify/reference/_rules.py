"""Gauss, Lobatto and Radau rules on any interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import flint

from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS
from legdiff_verify.reference._arguments import MAX_DEGREE, Real, whole
from legdiff_verify.reference._domain import (
    STANDARD,
    Domain,
    checked_domain,
    enclosed,
    estimated,
    rounded_constant,
)
from legdiff_verify.reference._nodes import GAUSS, LOBATTO, RADAU, Family, Node, node
from legdiff_verify.reference._numbers import to_fmpq
from legdiff_verify.reference._rounding import Rounding, checked_rounding
from legdiff_verify.reference._settling import settle
from legdiff_verify.reference._value import Value

MAX_RULE_DIGITS = 3_000_000  # n times the digits, counted as at least 30


class Rule(NamedTuple):
    """The nodes, ascending, and their weights."""

    nodes: tuple[Value, ...]
    weights: tuple[Value, ...]


def gauss(
    n: int, *, digits: int = DIGITS, interval: Sequence[Real] = STANDARD, round: str | None = None
) -> Rule:
    """The n-point Gauss-Legendre rule, which is exact up to degree 2n - 1."""
    return mapped_rule(GAUSS, n, digits, interval, round).whole()


def lobatto(
    n: int, *, digits: int = DIGITS, interval: Sequence[Real] = STANDARD, round: str | None = None
) -> Rule:
    """The Gauss-Lobatto rule of n nodes, both ends among them. It is exact up to degree 2n - 3."""
    return mapped_rule(LOBATTO, n, digits, interval, round).whole()


def radau(
    n: int,
    *,
    end: str = "left",
    digits: int = DIGITS,
    interval: Sequence[Real] = STANDARD,
    round: str | None = None,
) -> Rule:
    """The Gauss-Radau rule of n nodes, one end among them. It is exact up to degree 2n - 2."""
    return mapped_rule(RADAU, n, digits, interval, round, end).whole()


def gauss_node(
    n: int,
    index: int,
    *,
    digits: int = DIGITS,
    interval: Sequence[Real] = STANDARD,
    round: str | None = None,
) -> tuple[Value, Value]:
    """One node of `gauss(n)` and its weight. `index` counts from 0, or from -1 backwards."""
    return mapped_rule(GAUSS, n, digits, interval, round).pair(index)


def lobatto_node(
    n: int,
    index: int,
    *,
    digits: int = DIGITS,
    interval: Sequence[Real] = STANDARD,
    round: str | None = None,
) -> tuple[Value, Value]:
    """One node of `lobatto(n)` and its weight. `index` counts from 0, or from -1 backwards."""
    return mapped_rule(LOBATTO, n, digits, interval, round).pair(index)


def radau_node(
    n: int,
    index: int,
    *,
    end: str = "left",
    digits: int = DIGITS,
    interval: Sequence[Real] = STANDARD,
    round: str | None = None,
) -> tuple[Value, Value]:
    """One node of `radau(n)` and its weight. `index` counts from 0, or from -1 backwards."""
    return mapped_rule(RADAU, n, digits, interval, round, end).pair(index)


@dataclass(frozen=True)
class MappedRule:
    """A rule on [-1, 1], carried to the domain. An index counts its nodes there, ascending."""

    family: Family
    n: int
    domain: Domain
    rounding: Rounding
    sign: int
    """-1 if the rule is mirrored first."""

    def whole(self) -> Rule:
        n, digits = self.n, self.rounding.digits
        limit = MAX_RULE_DIGITS // max(digits, DIGITS, digits * digits // 500)
        if n > limit:
            raise RefusalError(
                f"A whole rule to {self.rounding} may have {limit:,} nodes, and this has {n:,}. "
                "Ask for fewer digits, or for single nodes (--node, or gauss_node in Python)."
            )
        # Mirror images are taken in turn, so that the second finds the first in the cache.
        pairs = {i: self.pair(i) for i in sorted(range(n), key=lambda i: min(i, n - 1 - i))}
        return Rule(*zip(*(pairs[i] for i in range(n)), strict=True))

    def pair(self, index: int) -> tuple[Value, Value]:
        index = whole("index of the node", index, -self.n, self.n - 1) % self.n
        return self.node(index), self.weight(index)

    def node(self, index: int) -> Value:
        centre, half = self.domain
        exact = self.family.rational_nodes(self.n).get(self.standard_index(index))
        if exact is not None:
            return rounded_constant(
                self.domain.at(self.sign * exact), self.rounding, f"a node of {self}"
            )
        return settle(
            lambda: enclosed(centre) + self.sign * enclosed(half) * self._node(index).x,
            lambda: estimated(centre) + self.sign * estimated(half) * self._node(index).estimated_x,
            self.rounding,
            f"a node of {self}",
        )

    def weight(self, index: int) -> Value:
        half = self.domain.half
        exact = self.family.rational_weight(self.n, self.standard_index(index))
        if exact is not None:
            return rounded_constant(
                half.times(to_fmpq(exact)), self.rounding, f"a weight of {self}"
            )
        return settle(
            lambda: enclosed(half) * self._node(index).weight,
            lambda: estimated(half) * self._node(index).estimated_weight,
            self.rounding,
            f"a weight of {self}",
        )

    def standard_index(self, index: int) -> int:
        return index if self.sign > 0 else self.n - 1 - index

    def _node(self, index: int) -> Node:
        return node(self.family, self.n, self.standard_index(index), flint.ctx.prec)

    def __str__(self) -> str:
        return f"the {self.n}-point {self.family.name} rule"


def mapped_rule(
    family: Family,
    n: int,
    digits: int,
    interval: Sequence[Real],
    round: str | None,
    end: str = "left",
) -> MappedRule:
    """Check the arguments of a rule."""
    if end not in ("left", "right"):
        raise RefusalError(f"The end of a Radau rule is left or right, not {end!r}.")
    if end == "right" and family.symmetric:
        raise RefusalError(f"Only a Radau rule has an end to choose, not a {family.name} rule.")
    n, sign = whole("number of nodes", n, family.fewest, MAX_DEGREE), 1 if end == "left" else -1
    return MappedRule(family, n, checked_domain(interval), checked_rounding(digits, round), sign)
