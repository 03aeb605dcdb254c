"""Refute a bound with an open constant, along a sequence of points on which no constant serves."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import sympy as sp

from legdiff_verify.claims._checks._exact import NoValueError, Point, truth, value
from legdiff_verify.claims._checks._reading import bounded_ratios, named
from legdiff_verify.claims._exhibits import Exhibit
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import SameOrder, c

t = sp.Symbol("t", positive=True, integer=True)

_CONSTANT = sp.Symbol("c", positive=True)


@dataclass(frozen=True)
class Path:
    """Points for t = 1, 2, ... The parameters that c may depend on stay fixed."""

    point: Point
    at_least: Mapping[sp.Expr, sp.Expr] = field(default_factory=dict)
    """The quantities that are known only from below."""
    words: Mapping[str, str] = field(default_factory=dict)
    """The rest of the counterexample, such as the function f."""
    certificate: Sequence[str] = ()
    exhibits: Sequence[Exhibit] = ()


def divergences(statement: Statement, paths: Iterable[Path]) -> Iterator[Outcome]:
    """A refutation for each path that ends within the range, and makes a bounded ratio grow."""
    for path in paths:
        point = {**path.point, t: t}
        if not all(_eventually(condition, point) for condition in statement.where):
            continue
        for small, large in bounded_ratios(statement.formula):
            try:
                low = value(path.at_least.get(small, small), point)
                high = value(large, {**point, c: _CONSTANT})
                diverges = _final_sign(low) == 1 and _limit(high / low) == 0
            except NoValueError:
                continue
            if diverges:
                at = named(path.point) | dict(path.words)
                evidence = (
                    "Along these points the hypotheses hold for all large t. The quantity to be "
                    f"bounded is {'at least ' * (small in path.at_least)}{plain(low)}, and its "
                    f"bound is {plain(high)}. Their ratio is unbounded as t → ∞, so no constant "
                    "serves."
                )
                yield Outcome("refuted", evidence, path.certificate, at, path.exhibits)


def _eventually(condition: sp.Basic, point: Point) -> bool:
    """Whether a hypothesis holds for all large t."""
    try:
        if isinstance(condition, SameOrder):
            ratios = (value(a / b, point) for a, b in pairwise(condition.args))
            return all(_limit(ratio).is_positive for ratio in ratios)
        if not condition.is_Relational:
            return bool(truth(condition, point))
        sign = _final_sign(value(condition.lhs - condition.rhs, point))
    except NoValueError:
        return False
    return sign is not None and bool(condition.func(sign, 0))


def _limit(term: sp.Expr) -> sp.Expr:
    try:
        return sp.limit(term, t, sp.oo)
    except (NotImplementedError, ValueError, TypeError, AttributeError, sp.PoleError) as error:
        raise NoValueError from error  # SymPy has many ways to say that it cannot tell.


def _final_sign(term: sp.Expr) -> int | None:
    if term.has(t):
        end = _limit(term)
        term = _limit(1 / term) if end == 0 else end
    signs = {1: term.is_extended_positive, -1: term.is_extended_negative, 0: term.is_zero}
    return next((sign for sign, found in signs.items() if found), None)
