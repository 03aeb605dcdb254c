"""Integrals over [-1, 1]^2 of a formula that does not separate.

The square is cut into trapezoids along every straight line on which the formula has a kink
or a jump, and each trapezoid is mapped to a rectangle.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import flint

from legdiff_verify import RefusalError
from legdiff_verify.reference._clock import tick
from legdiff_verify.reference._integrand._formula import (
    RING,
    Formula,
    X,
    Y,
    constant,
    multiply,
    polynomial,
    rewrite,
    select,
    substitute,
)
from legdiff_verify.reference._integrand._structure import critical
from legdiff_verify.reference._numbers import from_fmpq, univariate
from legdiff_verify.reference._quadrature._integral import Integral
from legdiff_verify.reference._quadrature._intervals import WHOLE, Interval
from legdiff_verify.reference._quadrature._panels import Region, plan
from legdiff_verify.reference._quadrature._pieces import MAX_PIECES
from legdiff_verify.reference._quadrature._sums import Index

_ONE = RING.constant(1)
_MAX_FACTORED_DEGREE = 40


class _Trapezoid(NamedTuple):
    """x in the span, and y between two linear polynomials in x."""

    span: Interval
    lower: flint.fmpq_mpoly = -_ONE
    upper: flint.fmpq_mpoly = _ONE

    def centre(self) -> tuple[flint.fmpq, flint.fmpq]:
        return self.span.centre, (self.lower + self.upper)(self.span.centre, 0) / 2

    def is_crossed(self, line: flint.fmpq_mpoly) -> bool:
        values = [line(x, edge(x, 0)) for x in self.span for edge in (self.lower, self.upper)]
        return bool(min(values) < 0 < max(values))

    def cut(self, line: flint.fmpq_mpoly) -> Iterator["_Trapezoid"]:
        """The parts on either side of a line, in strips between its crossings of the edges."""
        meetings = (univariate(line.compose(X, edge)) for edge in (self.lower, self.upper))
        crossings = {-m[0] / m[1] for m in meetings if m.degree() == 1}
        inside = sorted(x for x in crossings if self.span.low < x < self.span.high)
        for low, high in pairwise([self.span.low, *inside, self.span.high]):
            strip = self._replace(span=Interval(low, high))
            if strip.is_crossed(line):
                edge = Y - line / line.derivative(1)
                yield from (strip._replace(upper=edge), strip._replace(lower=edge))
            else:
                yield strip


class Square(Integral):
    def __init__(self, formula: Formula, *, transposed: bool = False) -> None:
        self._cells = _cells(formula)
        self._regions = [replace(_region(*cell), transposed=transposed) for cell in self._cells]
        super().__init__(formula, 2, polynomial=all(f.op == "poly" for _, f in self._cells))

    def _prepare(self, degrees: Index) -> None:
        self._plan = plan(self._regions, degrees, self._bits)

    def _integrate_polynomials(self, index: Index) -> Fraction:
        in_x, in_y = map(flint.fmpq_poly.legendre_p, index)
        total = flint.fmpq(0)
        for cell, formula in self._cells:
            inner = flint.fmpq_poly(0)
            for (i, j), c in (formula.scale * formula.monic).terms():
                tick()
                primitive = in_y.left_shift(int(j)).integral()
                across = primitive(univariate(cell.upper)) - primitive(univariate(cell.lower))
                inner += c * across.left_shift(int(i))
            primitive = (inner * in_x).integral()
            total += primitive(cell.span.high) - primitive(cell.span.low)
        return from_fmpq(total)


def squares(formula: Formula) -> list[tuple[Integral, slice]]:
    """Integrals that add up to the formula's, each with the order in which it takes (k, j).

    A cone such as sqrt(x^2 + y^2) is smooth on a triangle whose tip the map to a rectangle
    spreads into a whole side. That holds for the wedges left and right of the tip, and for
    those above and below it once x and y have changed places.
    """
    for factor in _critical_factors(formula, 2):
        gradient = [factor.derivative(axis) for axis in (0, 1)]
        hessian = flint.fmpq_mat([[g.derivative(i)(0, 0) for i in (0, 1)] for g in gradient])
        if hessian.det() > 0:
            x, y = hessian.solve(flint.fmpq_mat([[-g(0, 0)] for g in gradient])).entries()
            if factor(x, y) == 0:
                steep, zero = polynomial((Y - y) ** 2 - (X - x) ** 2), constant(0)
                upright = substitute(select(steep, zero, zero, formula), Y, X)
                sideways = select(steep, formula, zero, zero)
                return [
                    (Square(sideways), slice(2)),
                    (Square(upright, transposed=True), slice(None, None, -1)),
                ]
    return [(Square(formula), slice(2))]


def _cells(formula: Formula) -> list[tuple[_Trapezoid, Formula]]:
    done, waiting = [], [(_Trapezoid(WHOLE), formula)]
    while waiting:
        tick()
        cell, formula = waiting.pop()
        formula = _without_cases(formula, cell)
        line = next(filter(cell.is_crossed, _critical_factors(formula, 1)), None)
        if line is None:
            done.append((cell, formula))
        else:
            waiting += [(part, formula) for part in cell.cut(line)]
        if len(done) > MAX_PIECES:
            raise RefusalError(f"The function has over {MAX_PIECES:,} pieces, which is the limit.")
    return done


def _factors(test: Formula) -> list[flint.fmpq_mpoly]:
    """The irreducible factors of a polynomial of moderate degree; none for anything else."""
    if test.op != "poly" or test.monic.total_degree() > _MAX_FACTORED_DEGREE:
        return []
    return [factor for factor, _ in test.monic.factor()[1]]


def _critical_factors(formula: Formula, degree: int) -> Iterator[flint.fmpq_mpoly]:
    factors = (f for _, tests in critical(formula) for test in tests for f in _factors(test))
    return (factor for factor in factors if factor.total_degree() == degree)


def _without_cases(formula: Formula, cell: _Trapezoid) -> Formula:
    """The formula without the cases whose tests are products of lines that miss the cell."""

    def branch(node: Formula) -> Formula | None:
        factors = _factors(node.args[0]) if node.op == "select" else []
        if not factors or any(f.total_degree() > 1 or cell.is_crossed(f) for f in factors):
            return None
        return node.args[1 if node.args[0].monic(*cell.centre()) < 0 else 3]

    while (simpler := rewrite(formula, branch)) != formula:
        formula = simpler
    return formula


def _region(cell: _Trapezoid, formula: Formula) -> Region:
    half_height = (cell.upper - cell.lower) / 2
    y = cell.lower + half_height * (Y + 1)
    mapped = _without_cases(substitute(formula, X, y), _Trapezoid(cell.span))
    integrand = multiply(mapped, polynomial(half_height))
    return Region((cell.span, WHOLE), integrand, None if y == Y else polynomial(y))
