"""Evaluate a statement on the grid, with the computed worst case in place of each error."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt
import sympy as sp
from scipy import special

from legdiff.internal import Array
from legdiff_verify.claims._model import Statement
from legdiff_verify.claims._rates._quantities import QUANTITIES
from legdiff_verify.claims._theorems._grid import ORDERS, Point, grid
from legdiff_verify.claims.paper.notation import METRICS, Provided, Together, a, c_1, c_2, delta, w

_Mask: TypeAlias = npt.NDArray[np.bool_]

SAFETY = 1.03
"""A violation must be by this factor, since in C the worst case is summed in blocks of rows."""
_TIE = 1e-10  # the grid's numbers are simple fractions, so sides this close are equal
_OPERATIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda *x: sum(x),
    sp.Mul: lambda *x: np.prod(np.broadcast_arrays(*x), axis=0),
    sp.Pow: lambda x, y: np.where(x > 0, x**y, np.nan),
    sp.Max: lambda *x: np.max(np.broadcast_arrays(*x), axis=0),
    sp.log: np.log,
    sp.factorial: lambda x: special.gamma(x + 1),
}


class UnsupportedError(Exception):
    """The statement is not one that the grid can evaluate."""


@dataclass(frozen=True)
class Margin:
    """One inequality at the points that meet its hypotheses: its greater side over its lesser.

    That ratio lies from `least` to `most`, since an error may be known only between two ends.
    """

    inequality: sp.Basic
    points: Sequence[Point]
    values: dict[sp.Symbol, Array]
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
        fails = (self.greater[1] > 0) & (self.greater[1] * SAFETY < self.lesser[0])
        return int(np.where(fails, self.most, np.inf).argmin()) if fails.any() else None


def margins(statement: Statement) -> list[Margin]:
    with np.errstate(all="ignore"):
        table = _Table(statement)
        return list(table.margins(statement.formula, table.meets(statement.where)))


class _Table:
    """Each symbol's values on the grid. A symbol that is neither there nor defined is 1."""

    def __init__(self, statement: Statement) -> None:
        calls = statement.formula.atoms(*QUANTITIES)
        orders = {call.args[:2] for call in calls}
        metrics = {call.args[2:] for call in calls} - {()}
        if len(orders) != 1 or not orders <= ORDERS.keys() or len(metrics) > 1:
            raise UnsupportedError
        self._points, columns = grid(orders.pop(), "C" if (METRICS["C"],) in metrics else "L2")
        provisos = [part for each in statement.formula.atoms(Provided) for part in each.args[1:]]
        self._hypotheses = [*statement.where, *sorted(provisos, key=sp.default_sort_key)]
        defined = {x.lhs for x in self._hypotheses if isinstance(x, sp.Eq)} & {a, w}
        self._values = {x: column for x, column in columns.items() if x not in defined}

    def meets(self, hypotheses: Sequence[sp.Basic]) -> _Mask:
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

    def margins(self, formula: sp.Basic, mask: _Mask) -> Iterator[Margin]:
        if isinstance(formula, Together):
            for part in formula.args:
                yield from self.margins(part, mask)
        elif isinstance(formula, Provided):
            yield from self.margins(formula.args[0], mask & self.meets(formula.args[1:]))
        elif getattr(formula, "is_Relational", False) and formula.rel_op not in ("==", "!="):
            places = np.flatnonzero(mask)
            sides = [self._ends(side, places) for side in (formula.lts, formula.gts)]
            values = {symbol: column[places] for symbol, column in self._values.items()}
            yield Margin(formula, [self._points[place] for place in places], values, *sides)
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
                return self._value(hypothesis.rhs)
            for side, other in (hypothesis.args, hypothesis.args[::-1]):
                if hypothesis.has(delta) and symbol in sp.Mul.make_args(side):
                    ratios.append(100 * self._value(other) / self._value(side))
        if symbol == c_1 and ratios:
            return np.asarray(np.floor(np.min(ratios, axis=0) + _TIE) / 100)
        if symbol == c_2 and ratios:
            return np.asarray(np.ceil(np.max(ratios, axis=0) - _TIE) / 100)
        return self._values[symbol]
