"""Turn a formula into an expression, showing on the way that it has a value at every point."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._calculus import Sum, fresh_name
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    HALF,
    ONE,
    PI,
    ZERO,
    Expr,
    atom,
    fraction,
    number,
    product,
    total,
    variable,
)
from legdiff_verify.symbolic._analysis._goal import Prover
from legdiff_verify.symbolic._analysis._normal import simplified
from legdiff_verify.symbolic._analysis._series import converges
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._syntax import Binary, Call, Name, Node, Number, Tuple, Unary
from legdiff_verify.symbolic._vocabulary import INFINITY, MINUS_INFINITY

Require = Callable[[Domain, Expr, str, str], None]
"""Proves "expr op 0" throughout the domain, for the purpose named, or raises."""


class NeedsCasesError(Exception):
    """The translation depends on the sign of this expression, or only on whether it is >= 0."""

    def __init__(self, expr: Expr, *, is_two_way: bool = False) -> None:
        self.expr, self.is_two_way = expr, is_two_way

    def parts(self, domain: Domain) -> list[Domain]:
        two = [domain.where(-self.expr, strict=True), domain.where(self.expr)]
        parts = two if self.is_two_way else domain.by_sign(self.expr)
        if domain in parts:
            raise StuckError("the cases of a sign could not be told apart")
        return [part for part in parts if not part.is_empty]


class DivergesError(StuckError):
    """An infinite sum has no value anywhere in the domain."""


@dataclass(frozen=True)
class Translator:
    prover: Prover
    domain: Domain
    names: Mapping[str, Expr]
    require: Require
    assume: Require | None = None
    """If it is given, it takes the needs without which there would be no value at all."""

    def value(self, node: Node) -> Expr:
        self.prover.tick()
        match node:
            case Number(value):
                return number(value)
            case Name(name):
                return PI if name == "pi" else self.names[name]
            case Unary(_, operand):
                return -self.value(operand)
            case Binary("^", left, right):
                return self._power(self._plain(left), self._plain(right))
            case Binary("/", left, right):
                return self.value(left) * self._power(self._plain(right), -ONE)
            case Binary(op, left, right):
                a, b = self.value(left), self.value(right)
                return a * b if op == "*" else a + b if op == "+" else a - b
            case Call("Sum", (body, Tuple((Name(index), first, last)))):
                return self._whole_sum(body, index, first, last)
            case Call(name, args):
                return self._call(name, *map(self._plain, args))
        raise AssertionError(node)

    def _plain(self, node: Node) -> Expr:
        return simplified(self.value(node), self.domain)

    def _need(self, expr: Expr, op: str, purpose: str, *, is_necessary: bool = True) -> None:
        demand = self.assume if self.assume and is_necessary else self.require
        demand(self.domain, expr, op, purpose)

    def _whole(self, what: str, *values: Expr) -> None:
        if not all(map(self.domain.is_integer, values)):
            raise StuckError(f"it could not be shown that {what} is an integer")

    def _sign(self, expr: Expr) -> int:
        """The one sign that it has throughout."""
        if self.domain.signs(expr) == {0}:
            return 0
        if sign := self.prover.sign(self.domain, expr, True)[0]:
            return sign
        raise NeedsCasesError(expr)

    def _is_nonnegative(self, expr: Expr) -> bool:
        for is_so, side in ((True, (expr, ">=")), (False, (-expr, ">"))):
            if self.prover.shows(self.domain, [side]):
                return is_so
        raise NeedsCasesError(expr, is_two_way=True)

    def _call(self, name: str, u: Expr, *rest: Expr) -> Expr:
        match name:
            case "sqrt":
                return self._power(u, HALF)
            case "abs":
                return fn.abs_power(u, 1)
            case "min" | "max":
                return (
                    u + rest[0] + fn.abs_power(u - rest[0], 1) * (1 if name == "max" else -1)
                ) / 2
            case "floor" | "ceiling":
                return fn.floor(u) if name == "floor" else -fn.floor(-u)
            case "exp" | "sin" | "cos" | "atan":
                return {"exp": fn.exp, "sin": fn.sin, "cos": fn.cos, "atan": fn.atan}[name](u)
            case "tan":
                return fn.sin(u) * self._power(fn.cos(u), -ONE)
            case "sinh" | "cosh" | "tanh":
                odd, even = (fn.exp(u) - fn.exp(-u)) / 2, (fn.exp(u) + fn.exp(-u)) / 2
                return odd if name == "sinh" else even if name == "cosh" else odd / even
            case "log" | "gamma":
                self._need(
                    u, ">", f"the argument of {name} is positive", is_necessary=name == "log"
                )
                return fn.log(u) if name == "log" else fn.exp(fn.lgamma(u))
            case "zeta":
                self._need(u - 1, "!=", "zeta avoids its pole")
                self._need(u, ">", "the argument of zeta is positive", is_necessary=False)
                return fn.zeta(u)
            case "binomial":
                return self._binomial(u, *rest)
        whole = (u, rest[1]) if name in ("P", "phi") else (u, *rest)
        self._whole(f"each argument of {name}", *whole)
        for value, least in zip(whole, (0, 0, 1), strict=False):
            self._need(value - least, ">=", f"{name} is defined")
        return _factorial(u) if name == "factorial" else self._legendre(name, u, *rest)

    def _legendre(self, name: str, k: Expr, *rest: Expr) -> Expr:
        if name == "B":
            l, r = rest
            if r.integer is None or r.integer > fn.MAX_SHIFT:
                raise StuckError("B needs a given r outside statements on integers alone")
            m, steps = (k - l - r) / 2, range(r.integer - 1)
            value = product((m + 1 + i) * (l + m + 1 + HALF + i) / (i + 1) for i in steps)
            return value * (1 + fn.cos(2 * PI * m)) / 2 if self._is_nonnegative(m) else ZERO
        x, r = rest if name in ("P", "phi") else (ONE, *rest)
        if r.names and not self._is_nonnegative(k - r):
            return ZERO
        if name != "l2norm":
            return fn.legendre(k, r, x) * (ONE if name == "P" else fn.sqrt(k + HALF))
        if r.integer is None or r.integer > 20:
            raise StuckError("l2norm needs a given r outside statements on integers alone")
        ends = [fn.legendre(k, number(j), ONE) for j in range(2 * r.integer)]
        terms = (
            ends[r.integer - 1 - i] * ends[r.integer + i] * (-1) ** i for i in range(r.integer)
        )
        return fn.sqrt((2 * k + 1) * total(terms)) if ends else ONE

    def _binomial(self, n: Expr, k: Expr) -> Expr:
        self._whole("each argument of binomial", n, k)
        if not self._is_nonnegative(k):
            return ZERO
        if k.integer is not None and k.integer <= fn.MAX_SHIFT:
            return product(n - i for i in range(k.integer)) / math.factorial(k.integer)
        if not self._is_nonnegative(n):
            return self._binomial(k - n - 1, k) * fn.cos(PI * k)
        if not self._is_nonnegative(n - k):
            return ZERO
        return _factorial(n) / _factorial(k) / _factorial(n - k)

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        if (times := exponent.integer) is not None:
            if times < 0:
                self._need(base, "!=", "the divisor is not zero")
            return base**times
        if (ratio := exponent.rational) is not None:
            self._need(base, ">=" if ratio > 0 else ">", "the root is real")
            return fn.abs_power(base, fraction(ratio))
        if not self.domain.is_integer(exponent):
            self._need(base, ">=", "the base of a real power is not negative", is_necessary=False)
        if sign := self._sign(base):
            if sign < 0:
                self._whole("the exponent of a negative number", exponent)
            return fn.exp(exponent * fn.log(base)) * (ONE if sign > 0 else fn.cos(PI * exponent))
        self._need(exponent, ">=", "zero has no negative power")
        return ZERO if self._sign(exponent) else ONE

    def _whole_sum(self, body: Node, name: str, first: Node, last: Node) -> Expr:
        if first != MINUS_INFINITY:
            return self._sum(
                body, name, 1, self._plain(first), None if last == INFINITY else self._plain(last)
            )
        if last != INFINITY:
            return self._sum(body, name, -1, -self._plain(last), None)
        return self._sum(body, name, 1, ZERO, None) + self._sum(body, name, -1, ONE, None)

    def _sum(self, body: Node, name: str, step: int, first: Expr, last: Expr | None) -> Expr:
        """The sum of the body at name = step i, for i from first to last."""
        self._whole("each limit of Sum", first, last or ZERO)
        if last is not None and not self._is_nonnegative(last - first):
            return ZERO
        if last is not None and (span := (last - first).integer) is not None and span < 12:
            each = ({**self.names, name: (first + i) * step} for i in range(span + 1))
            return total(replace(self, names=names).value(body) for names in each)
        taken = self.domain.taken.union(*(value.names for value in self.names.values()))
        series = Sum(ZERO, name if name not in taken else fresh_name(taken), first, last)
        inner = self.domain.inside(series)
        names = {**self.names, name: variable(series.index) * step}
        try:
            series = series.but(body=replace(self, domain=inner, names=names)._plain(body))
        except NeedsCasesError as need:
            if series.index not in need.expr.names:
                raise
            pieces = self._pieces(need.expr, series)
            return total(self._sum(body, name, step, *piece) for piece in pieces)
        if last is None and not (verdict := converges(series, self.domain)):
            if verdict is None:
                raise StuckError("it could not be shown that the sum converges")
            raise DivergesError("the sum diverges")
        return series.closed()

    def _pieces(self, expr: Expr, series: Sum) -> list[tuple[Expr, Expr | None]]:
        """The range of a sum in three: before, at and after the index at which `expr` vanishes."""
        _, index, first, last = series
        parts = expr.linear_in(atom("var", tag=index))
        if parts and parts[0].rational and self.domain.is_integer(cut := -parts[1] / parts[0]):
            inside = [cut - first, *([last - cut] if last else [])]
            if all(map(self._is_nonnegative, inside)):
                return [(first, cut - 1), (cut, cut), (cut + 1, last)]
        raise StuckError("a summand changes its form inside the range of the Sum")


def _factorial(n: Expr) -> Expr:
    if n.integer is not None and 0 <= n.integer <= fn.MAX_SHIFT:
        return number(math.factorial(n.integer))
    return fn.exp(fn.lgamma(n + 1))
