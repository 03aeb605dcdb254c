"""Evaluate a statement on the grid, with the computed worst case in place of each error.

Floating point only finds the points. One that is named, as an example or as a counterexample, is
evaluated again exactly.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt
import sympy as sp
from scipy import special

from legdiff.internal import Array
from legdiff_verify.claims._checks._exact import Enclosure, NoValueError, truth, value
from legdiff_verify.claims._model import Statement
from legdiff_verify.claims._rates._quantities import QUANTITIES
from legdiff_verify.claims._theorems._grid import ORDERS, Point, grid
from legdiff_verify.claims.paper.notation import (
    METRICS,
    Provided,
    Together,
    a,
    c_1,
    c_2,
    card,
    delta,
    method_error,
    r_1,
    w,
)

_Mask: TypeAlias = npt.NDArray[np.bool_]

SAFETY = 1.03
"""A violation must be by this factor, since in C the worst case is summed in blocks of rows."""
_TIE = 1e-10  # the grid's numbers are simple fractions, so sides this close are taken as equal
_TRIES = 8  # the points that are evaluated exactly, at most
_HUGE = 1000  # a larger power or factorial gets no value, since its exact one could fill memory
_OPERATIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda *x: sum(x),
    sp.Mul: lambda *x: np.prod(np.broadcast_arrays(*x), axis=0),
    sp.Pow: lambda x, y: np.where((x > 0) & (abs(y) < _HUGE), x**y, np.nan),
    sp.Max: lambda *x: np.max(np.broadcast_arrays(*x), axis=0),
    sp.log: np.log,
    sp.factorial: lambda x: np.where(x < _HUGE, special.gamma(x + 1), np.nan),
}


class UnsupportedError(Exception):
    """The statement is not one that the grid can evaluate."""


@dataclass(frozen=True)
class Margin:
    """One inequality at the points that meet its hypotheses: its greater side over its lesser.

    That ratio lies from `least` to `most`, since an error may be known only between two ends.
    """

    inequality: sp.Basic
    hypotheses: Sequence[sp.Basic]
    points: Sequence[Point]
    values: dict[sp.Symbol, Array]
    definitions: dict[sp.Symbol, sp.Expr]
    """Each comes after those that it uses."""
    lesser: tuple[Array, Array]
    greater: tuple[Array, Array]

    @property
    def least(self) -> Array:
        return self.greater[0] / self.lesser[1]

    @property
    def most(self) -> Array:
        return self.greater[1] / self.lesser[0]

    @property
    def violation(self) -> int | None:
        """The place of the worst point at which the inequality surely fails."""
        greater, lesser = self.greater[1], self.lesser[0]
        fails = np.flatnonzero((greater > 0) & (greater < lesser / SAFETY) & (lesser < np.inf))
        for place in fails[(greater[fails] / lesser[fails]).argsort(kind="stable")][:_TRIES]:
            if (point := self._admitted(place)) and truth(self.inequality, point) is False:
                return int(place)
        return None

    @property
    def example(self) -> int | None:
        """The place of a point that surely meets the hypotheses."""
        return next((i for i in range(len(self.points))[:_TRIES] if self._admitted(i)), None)

    def _admitted(self, place: int) -> dict[sp.Basic, Any] | None:
        """The exact values at a place, if they meet the hypotheses."""
        given = self.points[place]
        point = {x: sp.oo if y == "inf" else sp.S(y) for x, y in given.exact.items()}
        point[delta] = sp.Integer(given.cross.n) ** -sp.S(given.b)
        try:
            for symbol in self.values.keys() - point.keys() - self.definitions.keys():
                point[symbol] = sp.S(Fraction(self.values[symbol][place]).limit_denominator())
            for symbol, definition in self.definitions.items():
                point[symbol] = value(definition, point)
        except (NoValueError, OverflowError, ValueError):
            return None
        if any(sp.failing_assumptions(y, **x.assumptions0) for x, y in point.items()):
            return None
        for side, ends in ((self.inequality.lts, self.lesser), (self.inequality.gts, self.greater)):
            if side.func in QUANTITIES:
                point[side] = Enclosure(*(sp.Float(end[place]) for end in ends))
        return point if all(truth(hypothesis, point) for hypothesis in self.hypotheses) else None


def margins(statement: Statement) -> list[Margin]:
    with np.errstate(all="ignore"):
        table = _Table(statement)
        return list(table.margins(statement.formula, statement.where))


def _is_computed(call: sp.Basic) -> bool:
    if call.func == card:
        return len(call.args) == 2
    has_metric = call.args[2:] in [(metric,) for metric in METRICS.values()]
    return has_metric and (call.func == method_error or call.args[0] != r_1)


class _Table:
    """Each symbol's values on the grid. A symbol that is neither there nor defined is 1."""

    def __init__(self, statement: Statement) -> None:
        calls = statement.formula.atoms(*QUANTITIES)
        orders = {call.args[:2] for call in calls}
        metrics = {call.args[2:] for call in calls if call.func != card}
        if len(orders) != 1 or not orders <= ORDERS.keys() or len(metrics) > 1:
            raise UnsupportedError
        if not all(map(_is_computed, calls)):
            raise UnsupportedError
        self._points, columns = grid(orders.pop(), "C" if (METRICS["C"],) in metrics else "L2")
        provisos = [part for each in statement.formula.atoms(Provided) for part in each.args[1:]]
        self._hypotheses = [*statement.where, *sorted(provisos, key=sp.default_sort_key)]
        defined = {x.lhs for x in self._hypotheses if isinstance(x, sp.Eq)} & {a, w}
        self._values = {x: column for x, column in columns.items() if x not in defined}
        self._definitions: dict[sp.Symbol, sp.Expr] = {}

    def _meets(self, hypotheses: Sequence[sp.Basic]) -> _Mask:
        mask = np.ones(len(self._points), bool)
        for hypothesis in hypotheses:
            if not getattr(hypothesis, "is_Relational", False) or hypothesis.rel_op == "!=":
                raise UnsupportedError
            left, right = self._value(hypothesis.lhs), self._value(hypothesis.rhs)
            tie = np.isclose(left, right, rtol=_TIE, atol=0) | (abs(left - right) == 0)
            if 0 in hypothesis.args and not hypothesis.has(delta):
                tie |= abs(left - right) < _TIE
            beyond = {"<": left < right, ">": left > right, "=": tie}[hypothesis.rel_op[0]]
            mask &= beyond | tie if "=" in hypothesis.rel_op else beyond & ~tie
        return mask

    def margins(self, formula: sp.Basic, where: Sequence[sp.Basic]) -> Iterator[Margin]:
        if isinstance(formula, Together):
            for part in formula.args:
                yield from self.margins(part, where)
        elif isinstance(formula, Provided):
            yield from self.margins(formula.args[0], [*where, *formula.args[1:]])
        elif getattr(formula, "is_Relational", False) and formula.rel_op not in ("==", "!="):
            places = np.flatnonzero(self._meets(where))
            sides = [self._ends(side, places) for side in (formula.lts, formula.gts)]
            values = {symbol: column[places] for symbol, column in self._values.items()}
            points = [self._points[place] for place in places]
            yield Margin(formula, where, points, values, dict(self._definitions), *sides)
        else:
            raise UnsupportedError

    def _ends(self, side: sp.Basic, places: npt.NDArray[np.intp]) -> tuple[Array, Array]:
        if side.func not in QUANTITIES:
            values = self._value(side)[places]
            return values, values
        measure, noise = QUANTITIES[side.func], self._values[delta]
        ends = [measure(self._points[i].problem, self._points[i].cross, noise[i]) for i in places]
        low, high = np.reshape(ends, (-1, 2)).T
        return low, high

    def _value(self, node: sp.Basic) -> Array:
        if node.is_Rational:
            return np.full(len(self._points), float(node))
        if node.is_Symbol:
            if node not in self._values:
                if any(node.name == other.name for other in self._values):
                    raise UnsupportedError
                self._values[node] = np.ones(len(self._points))
                self._values[node] = self._chosen(node)
            return self._values[node]
        if node.func not in _OPERATIONS:
            raise UnsupportedError
        return np.asarray(_OPERATIONS[node.func](*map(self._value, node.args)))

    def _chosen(self, symbol: sp.Symbol) -> Array:
        """Its definition; or for c_1 and c_2, the tightest hundredth that the order signs allow."""
        ratios = []
        for hypothesis in filter(lambda x: getattr(x, "is_Relational", False), self._hypotheses):
            if isinstance(hypothesis, sp.Eq) and hypothesis.lhs == symbol:
                values = self._value(hypothesis.rhs)
                self._definitions[symbol] = hypothesis.rhs
                return values
            for side, other in (hypothesis.args, hypothesis.args[::-1]):
                if hypothesis.has(delta) and symbol in sp.Mul.make_args(side):
                    ratios.append(100 * self._value(other) / self._value(side))
        if symbol == c_1 and ratios:
            return np.asarray(np.floor(np.min(ratios, axis=0) + _TIE) / 100)
        if symbol == c_2 and ratios:
            return np.asarray(np.ceil(np.max(ratios, axis=0) - _TIE) / 100)
        return self._values[symbol]
