"""Evaluate a whole statement at a point, exactly and from the definitions.

This is what refutes: a point counts only if every hypothesis is true there, and the formula false.
It shares nothing with the prover, which works from closed forms.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from legdiff_verify.claims._checks._reading import definitions, whole
from legdiff_verify.claims._model import Statement
from legdiff_verify.claims.paper import notation
from legdiff_verify.claims.paper.notation import HALF, N, Together, i, k_i, x
from legdiff_verify.symbolic import least_constant
from legdiff_verify.symbolic.internal import classical, nested_sum

_SIGNS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}


@dataclass(frozen=True)
class Enclosure:
    """A quantity known to lie between two numbers. It can only be a whole side of a relation."""

    low: sp.Expr
    high: sp.Expr


Point: TypeAlias = Mapping[sp.Basic, Any]
"""For a symbol or quantity, its number or `Enclosure`. For `k_i.base`, the tuple of indices."""


class NoValueError(Exception):
    """The point does not give the expression a real value."""


def _whole(number: sp.Expr, least: int) -> int:
    if not (number.is_Integer and number >= least):
        raise NoValueError
    return int(number)


def _phi(degree: sp.Expr, order: sp.Expr, at: sp.Expr) -> sp.Expr:
    return sp.sqrt(degree + HALF) * classical(_whole(degree, 0), _whole(order, 0)).as_expr(at)


def _l2norm(degree: sp.Expr, order: sp.Expr) -> sp.Expr:
    integral = (classical(_whole(degree, 0), _whole(order, 0)) ** 2).integrate()
    return sp.sqrt((degree + HALF) * (integral(1) - integral(-1)))


def _least_c(order: sp.Expr) -> sp.Expr:
    return sp.Rational(least_constant(_whole(order, 1)).value)


_FUNCTIONS: dict[Any, Callable[..., sp.Expr]] = {
    notation.P: lambda degree, at: classical(_whole(degree, 0)).as_expr(at),
    notation.phi: _phi,
    notation.supnorm: lambda degree, order: _phi(degree, order, sp.S.One),
    notation.l2norm: _l2norm,
    notation.B: lambda k, l, r: nested_sum(_whole(k, 0), _whole(l, 0), _whole(r, 1)),
    notation.least_c: _least_c,
}


def value(node: sp.Basic, point: Point) -> sp.Expr:
    """A sum is 0 when its upper limit is below its lower one."""
    if node in point and isinstance(point[node], sp.Expr):
        return point[node]
    if node.is_Atom and not node.is_Symbol and not isinstance(node, sp.Indexed):
        return node
    match node:
        case sp.Sum(limits=[limits]):
            index, *ends = limits
            first, last = (value(end, point) for end in ends)
            if not (first.is_Integer and last.is_Integer):
                raise NoValueError
            steps = map(sp.Integer, range(first, last + 1))
            return sp.Add(*(value(node.function, {**point, index: step}) for step in steps))
        case sp.Indexed() if node.rank == 1:
            position, indices = _whole(value(node.indices[0], point), 1), point.get(node.base, ())
            if position <= len(indices):
                return sp.Integer(indices[position - 1])
        case sp.Derivative() if set(node.variables) == {x}:
            function = value(node.expr, {**point, x: x})
            return function.diff(*node.variables).xreplace({x: value(x, point)})
        case AppliedUndef() if node.func not in _FUNCTIONS:
            pass
        case sp.Expr(args=[_, *_]):
            return _apply(node.func, *(value(argument, point) for argument in node.args))
    raise NoValueError


@cache
def _apply(function: Any, *arguments: sp.Expr) -> sp.Expr:
    try:
        result = _FUNCTIONS.get(function, function)(*arguments)
    except OverflowError:  # as SymPy looks for a root of a huge integer
        raise NoValueError from None
    real = function in (sp.Add, sp.Mul) or result.is_extended_real is not False
    if not real or result in (sp.nan, sp.zoo):
        raise NoValueError
    return result


def sign(number: sp.Expr) -> int | None:
    """None if the number is too close to 0 to tell, and SymPy cannot reduce it."""
    if not number.is_Number:
        try:
            number = number.evalf(15, strict=True)
        except sp.PrecisionExhausted:
            return 0 if sp.expand(number) == 0 else None
    if number.is_Rational:
        return int(number.p > 0) - int(number.p < 0)
    return int(sp.sign(number)) if number.is_Number and number is not sp.nan else None


def truth(formula: sp.Basic, point: Point) -> bool | None:
    """Whether the formula holds at the point, or None if that cannot be told."""
    if formula is sp.true or formula is sp.false:
        return bool(formula)
    if formula.is_Relational:
        return _relation(formula, point)
    if isinstance(formula, sp.And | sp.Or | Together | sp.Equivalent | sp.Not):
        truths = [truth(part, point) for part in formula.args]
        connective = sp.And if isinstance(formula, Together) else formula.func
        return None if None in truths else bool(connective(*truths))
    return None


def _relation(relation: sp.Rel, point: Point) -> bool | None:
    try:
        left, right = (_ends(side, point) for side in relation.args)
    except NoValueError:
        return None
    signs = {sign(gap) for gap in {left.low - right.high, left.high - right.low}}
    known = {each for each in signs if each is not None}
    if known != signs:
        return None
    possible, allowed = set(range(min(known), max(known) + 1)), _SIGNS[relation.rel_op]
    return True if possible <= allowed else None if possible & allowed else False


def _ends(side: sp.Expr, point: Point) -> Enclosure:
    if isinstance(enclosure := point.get(side), Enclosure):
        return enclosure
    number = value(side, point)
    return Enclosure(number, number)


def completed(statement: Statement, point: Point) -> Point:
    """The point, with the symbols that the hypotheses define."""
    full = dict(point)
    for symbol, definition in definitions(statement).items():
        try:
            full.setdefault(symbol, value(definition, point))
        except NoValueError:
            continue
    return full


def admits(statement: Statement, point: Point) -> bool:
    """Whether every hypothesis is true. One on k[i] must be true for each i from 1 to N."""
    return all(
        truth(condition, {**point, i: sp.Integer(position)} if position else point)
        for condition in statement.where
        for position in (range(1, point.get(N, 1) + 1) if condition.has(k_i.base) else [0])
    )


def grid(statement: Statement, axes: Mapping[sp.Symbol, Sequence[Any]]) -> Iterator[Point]:
    """Every combination of the values given for the statement's own symbols."""
    free = whole(statement).free_symbols
    used = {symbol: list(map(sp.S, axis)) for symbol, axis in axes.items() if symbol in free}
    return (dict(zip(used, values, strict=True)) for values in product(*used.values()))
