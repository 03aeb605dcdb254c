"""A formula as a quotient of two polynomials, whose variables are x, y and its other parts.

All exponential and hyperbolic functions of multiples of one argument become powers of one
variable, and so do the circular ones. A root is reduced by its equation. Any other part is a
variable of its own. So a quotient that is zero proves the formula zero, but not the reverse.
"""

import math
from collections.abc import Hashable, Iterator
from itertools import product
from typing import NamedTuple, TypeAlias

import flint

from legdiff_verify.reference._clock import tick
from legdiff_verify.reference._integrand._formula import (
    RING,
    Formula,
    apply,
    constant,
    multiply,
    polynomial,
)

Poly: TypeAlias = flint.fmpq_mpoly
_Pair: TypeAlias = tuple[Poly, Poly]

_PARTS = 16
# A later part comes earlier in the order, so the equation of a root leads with the root's power.
_RING = flint.fmpq_mpoly_ctx.get((*(f"t{i}" for i in range(_PARTS)), "x", "y"))
_ONE = _RING.constant(1)
_MAX_POWER = 64
_MAX_TERMS = 1500
_MAX_DEGREE = 4000


class Quotient(NamedTuple):
    """In lowest terms. The last two variables are x and y."""

    above: Poly
    below: Poly
    axes: tuple[frozenset[int], ...]
    """For each of the other variables, the axes on which it depends."""


class _GiveUpError(Exception):
    pass


def quotient(formula: Formula) -> Quotient | None:
    """The formula's quotient, or None if that would grow too large."""
    try:
        field = _Field(formula)
        return Quotient(*field.convert(formula), tuple(field.axes))
    except _GiveUpError:
        return None


class _Field:
    def __init__(self, formula: Formula) -> None:
        self.axes: list[frozenset[int]] = [frozenset()] * _PARTS
        self._variables: dict[Hashable, Poly] = {}
        self._equations: dict[Hashable, Poly] = {}
        self._steps: dict[tuple[bool, bytes], flint.fmpq] = {}
        """For each monomial in an exponent, the multiple of it whose exponential is a variable."""
        for node in _nodes(formula):
            for term in _exponent(node):
                key = _is_circular(node), term.key
                self._steps[key] = abs(term.scale.gcd(self._steps.get(key, 0)))

    def convert(self, formula: Formula) -> _Pair:
        tick()
        above, below = self._unit(formula.unit)
        return above * formula.scale, below

    def _unit(self, node: Formula) -> _Pair:
        op, args = node.op, node.args
        if op == "poly":
            return node.monic.compose(*_RING.gens()[_PARTS:], ctx=_RING), _ONE
        if op in ("add", "mul"):
            a, b = self.convert(args[0])
            for c, d in map(self.convert, args[1:]):
                a, b = self._reduced(a * d + c * b if op == "add" else a * c, b * d)
            return a, b
        if op == "erfc":
            return 1 - self.convert(apply("erf", args[0]))[0], _ONE
        if op == "pow" and (n := args[1].rational) is not None:
            return self._power(self._root(args[0], int(n.q)), int(n.p))
        if _exponent(node):
            return self._exponential(node)
        return self._variable(node, node.axes), _ONE

    def _exponential(self, node: Formula) -> _Pair:
        """With e = a / b for the exponential of the argument, or of i times it."""
        a, b = _ONE, _ONE
        for term in _exponent(node):
            key = _is_circular(node), term.key
            times = int(term.scale / self._steps[key])
            c, d = self._power((self._variable(key, term.axes), _ONE), times)
            a, b = a * c, b * d
        if node.op in ("cos", "cosh"):
            return self._reduced(a * a + b * b, 2 * a * b)
        if node.op in ("sin", "sinh"):
            i = self._root(constant(-1), 2)[0] if node.op == "sin" else -_ONE
            return self._reduced(i * (b * b - a * a), 2 * a * b)
        return self._reduced(a * a - b * b, a * a + b * b) if node.op == "tanh" else (a, b)

    def _root(self, base: Formula, degree: int) -> _Pair:
        """The root of a / b is t / b, where t^degree = a b^(degree - 1)."""
        a, b = self.convert(base)
        if degree == 1:
            return a, b
        radicand = a * self._power((b, _ONE), degree - 1)[0]
        t = self._variable((base, degree), base.axes)
        self._equations[base, degree] = t**degree - radicand
        return t, b

    def _power(self, base: _Pair, n: int) -> _Pair:
        if abs(n) > _MAX_POWER:
            raise _GiveUpError
        (a, b), result = base if n > 0 else base[::-1], (_ONE, _ONE)
        for _ in range(abs(n)):
            result = self._reduced(result[0] * a, result[1] * b)
        return result

    def _variable(self, key: Hashable, axes: frozenset[int]) -> Poly:
        if key not in self._variables:
            if (index := _PARTS - 1 - len(self._variables)) < 0:
                raise _GiveUpError
            self._variables[key], self.axes[index] = _RING.gen(index), axes
        return self._variables[key]

    def _reduced(self, above: Poly, below: Poly) -> _Pair:
        tick()
        for equation in reversed(self._equations.values()):
            above, below = _small(above) % equation, _small(below) % equation
        if below.is_zero():
            raise _GiveUpError
        common = _small(above).gcd(_small(below))
        return above / common, below / common


def _small(p: Poly) -> Poly:
    if len(p) > _MAX_TERMS or p.total_degree() > _MAX_DEGREE:
        raise _GiveUpError
    return p


def _nodes(formula: Formula) -> Iterator[Formula]:
    """Every node that `convert` reaches."""
    yield formula
    if formula.op in ("add", "mul", "pow"):
        for arg in formula.args:
            yield from _nodes(arg)


def _is_circular(node: Formula) -> bool:
    return node.op in ("sin", "cos")


def _exponent(node: Formula) -> list[Formula]:
    """The monomials of the argument, if the node is made of its exponential; otherwise none."""
    if node.op in ("exp", "sinh", "cosh", "tanh", "sin", "cos"):
        return _monomials(node.args[0])
    if node.op == "pow" and node.args[1].axes and node.args[0].scale and not node.args[0].axes:
        return _monomials(multiply(apply("log", node.args[0]), node.args[1]))
    return []


def _monomials(formula: Formula) -> list[Formula]:
    """Terms that add up to the formula, with its products multiplied out."""
    if formula.op == "poly":
        terms = [polynomial(RING.term(c, powers)) for powers, c in formula.monic.terms()]
    elif formula.op == "add":
        terms = [term for arg in formula.args for term in _monomials(arg)]
    elif formula.op == "mul":
        factors = [_monomials(arg) for arg in formula.args]
        if math.prod(map(len, factors)) > _PARTS:
            raise _GiveUpError
        terms = [multiply(*choice) for choice in product(*factors)]
    else:
        terms = [formula.unit]
    return [term.times(formula.scale) for term in terms if formula.scale]
