"""Normal forms. Two terms with one normal form have one value, whatever their variables are.

Only identities that need no side condition are used: the laws of a commutative ring,
exp(x) exp(y) = exp(x + y), ln(exp(x)) = x, and the renaming of bound variables. A term of the
wrong sort has no normal form, and is rejected.
"""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias, TypeVar

from ._terms import FUNCTIONS, QUANTITIES, Apply, Lambda, RejectedError, Term, Work, need

Monomial: TypeAlias = tuple[frozenset[tuple[Hashable, int]], "Real"]
"""Atoms with their powers, and E: the product of those powers, times exp(E)."""
Real: TypeAlias = frozenset[tuple[Monomial, Fraction | int]]
"""A sum of monomials, each with its rational coefficient."""
Formula: TypeAlias = tuple[Any, ...]
"""A head and the normal forms of its parts. A comparison is (sign, left side - right side)."""

SIGNS = (">", ">=", "==")
ZERO: Real = frozenset()
UNIT: Monomial = (frozenset(), ZERO)

_LARGEST = 10**300  # of a numerator or a denominator
_Key = TypeVar("_Key")


def collect(pairs: Iterable[tuple[_Key, Any]]) -> frozenset[tuple[_Key, Any]]:
    """Add the numbers of equal keys, and drop the zeros."""
    totals: dict[_Key, Any] = {}
    for key, number in pairs:
        totals[key] = totals[key] + number if key in totals else number
    return shared(frozenset((key, number) for key, number in totals.items() if number))


@cache
def shared(total: frozenset[tuple[_Key, Any]]) -> frozenset[tuple[_Key, Any]]:
    """One copy of each sum, so that a comparison of two need not descend into their parts."""
    sizes = (abs(number.numerator) + number.denominator for _, number in total)
    need(max(sizes, default=0) < _LARGEST, "a number is too large")
    return total


def plus(x: Real, y: Real) -> Real:
    Work.spend(len(x) + len(y))
    return collect([*x, *y]) if x and y else x or y


def negative(x: Real) -> Real:
    return shared(frozenset((monomial, -number) for monomial, number in x))


def times(x: Real, y: Real) -> Real:
    Work.spend(sum(1 + len(a) for (a, _), _ in x) * sum(1 + len(b) for (b, _), _ in y))
    return collect(((collect([*a, *b]), plus(e, f)), c * d) for (a, e), c in x for (b, f), d in y)


def _exp(x: Real) -> Real:
    return shared(frozenset({((frozenset(), x), 1)}))


def _atom(key: Any) -> Real:
    return shared(frozenset({((frozenset({(key, 1)}), ZERO), 1)}))


def _ln(x: Real) -> Real:
    match list(x):
        case [((atoms, exponent), 1)] if not atoms:
            return exponent
    return _atom(("ln", x))


def _inverse(x: Real) -> Real:
    """exp(-ln x), which for a positive rational is a rational."""
    match list(x):
        case [(monomial, number)] if monomial == UNIT and number > 0:
            return frozenset({(UNIT, 1 / Fraction(number))})
    return _exp(negative(_ln(x)))


def _name(name: str, bound: tuple[str, ...]) -> str | int:
    """A bound name becomes the distance to its binder."""
    return bound[::-1].index(name) if name in bound else name


def real(term: Term, bound: tuple[str, ...] = ()) -> Real:
    Work.spend(1)
    match term:
        case int():
            return collect([(UNIT, term)])
        case str():
            return _atom(_name(term, bound))
        case Apply("+", (x, y)):
            return plus(real(x, bound), real(y, bound))
        case Apply("*", (x, y)):
            return times(real(x, bound), real(y, bound))
        case Apply("exp", (x,)):
            return _exp(real(x, bound))
        case Apply("ln", (x,)):
            return _ln(real(x, bound))
        case Apply("inverse", (x,)):
            return _inverse(real(x, bound))
        case Apply(head, parts) if FUNCTIONS.get(head) == len(parts):
            return _atom((head, *(real(part, bound) for part in parts)))
        case Apply(head, parts) if head.endswith("()"):
            return _atom((_name(head, bound), *(real(part, bound) for part in parts)))
    raise RejectedError("a real number is expected")


def formula(term: Term, bound: tuple[str, ...] = ()) -> Formula:
    Work.spend(1)
    match term:
        case Apply("and" | "implies" as head, (x, y)):
            return head, formula(x, bound), formula(y, bound)
        case Apply("all", (Lambda((name,), body),)):
            return "all", formula(body, (*bound, name))
        case Apply(head, (x, y)) if head in SIGNS:
            return head, plus(real(x, bound), negative(real(y, bound)))
        case Apply("at most", (Apply(head, parts), y)) if len(parts) == len(QUANTITIES[head]):
            pairs = zip(QUANTITIES[head], parts, strict=True)
            quantity = (head, *(_argument(sort, part, bound) for sort, part in pairs))
            return "at most", quantity, real(y, bound)
        case Apply("integer", (x,)):
            return "integer", real(x, bound)
        case Apply(head, parts) if head.endswith("()"):
            return "holds", _name(head, bound), *(real(part, bound) for part in parts)
    raise RejectedError("a formula is expected")


def _argument(sort: str, term: Term, bound: tuple[str, ...]) -> Real | Formula:
    if sort == "real":
        return real(term, bound)
    if not isinstance(term, Lambda) or str(len(term.names)) != sort[-1]:
        raise RejectedError(f"a lambda of {sort[-1]} indices is expected")
    return (formula if sort.startswith("set") else real)(term.body, bound + term.names)
