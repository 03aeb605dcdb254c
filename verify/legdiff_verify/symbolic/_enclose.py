"""The value of any formula at one point: a fraction while that is short, and else a ball.

With `_evaluate`, this is the meaning of the vocabulary. It works from the formula as it was typed,
so it can confirm the prover's counterexamples. Only where balls cannot tell does it ask the
prover's algebra: whether a tiny ball stands for zero, and what an endless sum comes to.
"""

import contextlib
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Protocol, TypeAlias

from flint import arb, ctx, fmpq, fmpq_poly

from legdiff_verify import RefusalError
from legdiff_verify.symbolic import _surds as surds
from legdiff_verify.symbolic._conjecture import Relation, brief
from legdiff_verify.symbolic._evaluate import UndefinedError, evaluate
from legdiff_verify.symbolic._syntax import Binary, Call, Name, Node, Number, Tuple, Unary
from legdiff_verify.symbolic._vocabulary import INFINITY, MINUS_INFINITY, SIGNS

Value: TypeAlias = fmpq | arb
Indices: TypeAlias = Mapping[str, int]

_MAX_BITS = 20_000
_MAX_DEGREE = 2000
_LOOKED_AT = 30  # The first terms of an endless sum, which may show that it has no value


class UnknownError(Exception):
    """The balls are too wide to tell, at this precision."""


class Oracle(Protocol):
    def variables(self) -> Mapping[str, Value]:
        """The point, at the working precision."""

    def is_zero(self, node: Node, indices: Indices) -> bool:
        """True only if that can be proved."""

    def long_sum(self, node: Node, indices: Indices) -> arb:
        """A ball, or NaN. Raises `UndefinedError` if the sum diverges."""


class Evaluator:
    """It adds up at most `terms` terms. A quick one never asks the oracle for help."""

    def __init__(self, oracle: Oracle, terms: int, *, is_quick: bool = False) -> None:
        self.oracle, self.terms_left, self.is_quick = oracle, 4 * terms, is_quick
        self.point = oracle.variables()
        self.has_long_sums = False

    def meets(self, conditions: Sequence[Relation]) -> bool:
        try:
            return all(self._sign(link.difference, {}) in SIGNS[link.op] for link in conditions)
        except UndefinedError:
            return False

    def fault(self, statement: Sequence[Relation]) -> str | None:
        """Why the statement fails, or None if it holds."""
        is_settled = True
        for link in statement:
            try:
                a, b = self.value(link.left, {}), self.value(link.right, {})
                if (sign := self._sign(link.difference, {}, a - b)) not in SIGNS[link.op]:
                    gap = _shown(a - b) if sign else "0"
                    return (
                        f"it says that {_shown(a)} {link.op} {_shown(b)}, and left - right is {gap}"
                    )
            except UndefinedError as error:
                return f"{error}, so it has no value"
            except UnknownError:
                is_settled = False
        if not is_settled:
            raise UnknownError
        return None

    def slack(self, statement: Sequence[Relation]) -> arb:
        """Roughly, how near the statement comes to failing, relative to the size of its sides."""
        found = []
        for left, op, right in statement:
            with contextlib.suppress(UndefinedError, UnknownError):
                a, b = arb(self.value(left, {})), arb(self.value(right, {}))
                gap = (a - b) / (abs(a) + abs(b) + 1)
                found.append({">": gap, "<": -gap, "=": -abs(gap), "!": abs(gap)}[op[0]])
        return min(filter(arb.is_finite, found), key=arb.mid, default=arb("nan"))

    def value(self, node: Node, indices: Indices) -> Value:
        match node:
            case Number(value):
                return fmpq(value.numerator, value.denominator)
            case Name(name) if name in indices:
                return fmpq(indices[name])
            case Name(name):
                return arb.pi() if name == "pi" else self.point[name]
            case Unary(_, operand):
                return -self.value(operand, indices)
            case Binary("^", left, right):
                return self._power(left, right, indices)
            case Binary("/", left, right):
                return self.value(left, indices) * self._power(right, _literal(-1), indices)
            case Binary(op, left, right):
                a, b = self.value(left, indices), self.value(right, indices)
                return _short(a * b if op == "*" else a + b if op == "+" else a - b)
            case Call("Sum", (body, Tuple((Name(index), first, last)))):
                return self._sum(node, body, index, first, last, indices)
            case Call(name, args):
                found = self._call(name, args, indices)
                if isinstance(found, arb) and not found.is_finite():
                    raise UnknownError
                return found
        raise AssertionError(node)

    def _sign(self, node: Node, indices: Indices, value: Value | None = None) -> int:
        value = self.value(node, indices) if value is None else value
        if value > 0 or value < 0 or value == 0:
            return int(value > 0) - int(value < 0)
        if not self.is_quick and arb(value).is_finite() and self.oracle.is_zero(node, indices):
            return 0
        raise UnknownError

    def _floor(self, node: Node, indices: Indices) -> tuple[int, bool]:
        """The floor, and whether the value is whole."""
        value = self.value(node, indices)
        if isinstance(value, fmpq):
            return int(value.floor()), value.q == 1
        if not (value.rad() < 0.25 and abs(value) < arb(2) ** _MAX_BITS):
            raise UnknownError
        if (near := (value.mid() + 0.5).mid().floor().unique_fmpz()) is None:
            raise UnknownError
        sign = self._sign(Binary("-", node, _literal(int(near))), indices, value - near)
        return int(near) - (sign < 0), sign == 0

    def _integer(self, node: Node, indices: Indices, function: str) -> int:
        whole, is_whole = self._floor(node, indices)
        if not is_whole:
            what = "The limits of Sum" if function == "Sum" else f"The arguments of {function}"
            what = f"The degree and order of {function}" if function in ("P", "phi") else what
            advice = "gamma(x + 1)" if function == "factorial" else "floor(...)"
            found = _shown(self.value(node, indices))
            raise RefusalError(f"{what} must be integers, and one is {found}. Use {advice}.")
        return whole

    def _power(self, left: Node, right: Node, indices: Indices) -> Value:
        base, exponent = self.value(left, indices), self.value(right, indices)
        if isinstance(exponent, fmpq) and exponent.q == 1 and exponent >= 0:
            return _whole_power(base, int(exponent.p))
        sign = self._sign(left, indices, base)
        if sign == 0:
            if (side := self._sign(right, indices, exponent)) < 0:
                raise UndefinedError("it divides by zero")
            return fmpq(int(side == 0))
        if sign > 0 and not (isinstance(exponent, fmpq) and exponent.q == 1):
            return arb(base) ** arb(exponent)
        times, is_whole = self._floor(right, indices)
        if not is_whole:
            what = "the square root" if exponent == fmpq(1, 2) else "a fractional power"
            raise UndefinedError(f"it takes {what} of a negative number")
        return _whole_power(base, times)

    def _sum(
        self, node: Node, body: Node, index: str, first: Node, last: Node, at: Indices
    ) -> Value:
        low = None if first == MINUS_INFINITY else self._integer(first, at, "Sum")
        high = None if last == INFINITY else self._integer(last, at, "Sum")
        if low is not None and high is not None and high - low < self.terms_left:
            self.terms_left -= max(0, high - low + 1)
            total: Value = fmpq(0)
            for i in range(low, high + 1):
                total = _short(total + self.value(body, {**at, index: i}), 2000)
            return total
        if self.is_quick:
            raise UnknownError
        self.has_long_sums = True
        start = (
            low if low is not None else -_LOOKED_AT // 2 if high is None else high - _LOOKED_AT + 1
        )
        for i in range(start, start + _LOOKED_AT):
            with contextlib.suppress(UnknownError):
                if high is None or i <= high:
                    self.value(body, {**at, index: i})
        if not (found := self.oracle.long_sum(node, at)).is_finite():
            raise UnknownError
        return found

    def _call(self, name: str, args: Sequence[Node], indices: Indices) -> Value:
        node = args[0]
        match name:
            case "sqrt":
                return self._power(node, Number(Fraction(1, 2)), indices)
            case "floor" | "ceiling":
                whole, is_whole = self._floor(node, indices)
                return fmpq(whole + (name == "ceiling" and not is_whole))
            case "tan":
                return self.value(Binary("/", Call("sin", (node,)), Call("cos", (node,))), indices)
            case "P" | "phi":
                n, r = (self._integer(each, indices, name) for each in (node, args[2]))
                value = _legendre(n, r, self.value(args[1], indices))
                return value if name == "P" else value * arb(n + fmpq(1, 2)).sqrt()
            case "factorial" | "binomial" | "B" | "supnorm" | "l2norm":
                return _of_integers(name, [self._integer(each, indices, name) for each in args])
        x = self.value(node, indices)
        if name == "abs":
            return _size(x)
        if name in ("min", "max"):
            y = self.value(args[1], indices)
            return _short((x + y + _size(x - y) * (1 if name == "max" else -1)) / 2)
        if name == "log" and self._sign(node, indices, x) <= 0:
            raise UndefinedError("it takes the logarithm of a number that is not positive")
        if name == "gamma" and self._sign(node, indices, x) <= 0 and self._floor(node, indices)[1]:
            raise UndefinedError("it takes gamma at a pole")
        if name == "zeta" and self._sign(Binary("-", node, _literal(1)), indices, x - 1) == 0:
            raise UndefinedError("it takes zeta at its pole")
        if name == "zeta" and not abs(arb(x)) < 1000:
            return 1 + arb(0).union(arb(2) ** (1 - x)) if x > 2 else arb("nan")
        found: arb = getattr(arb(x), name)()
        return found


def _literal(value: int) -> Node:
    return Number(Fraction(value)) if value >= 0 else Unary("-", Number(Fraction(-value)))


def _short(value: Value, bits: int = _MAX_BITS) -> Value:
    return (
        arb(value) if isinstance(value, fmpq) and value.height_bits() > bits + ctx.prec else value
    )


def _size(value: Value) -> Value:
    return abs(value) if isinstance(value, arb) else value if value >= 0 else -value


def _whole_power(base: Value, times: int) -> Value:
    if times == 0:
        return fmpq(1)
    if isinstance(base, fmpq) and abs(base) in (0, 1):
        return base ** (2 - times % 2)
    if isinstance(base, fmpq) and abs(times) * base.height_bits() <= _MAX_BITS + ctx.prec:
        return base**times
    if base > 0 or base < 0:
        return abs(arb(base)) ** times * (-1 if base < 0 and times % 2 else 1)
    size = arb(base).abs_upper() ** times
    return size.union(-size)


def _legendre(n: int, r: int, x: Value) -> Value:
    if min(n, r) < 0:
        raise UndefinedError("it gives P a negative degree or order")
    if n > _MAX_DEGREE:
        raise UnknownError
    poly = fmpq_poly.legendre_p(n)
    for _ in range(min(r, n + 1)):
        poly = poly.derivative()
    if isinstance(x, fmpq) and n * x.height_bits() < 20 * _MAX_BITS:
        return _short(poly(x))
    total = arb(0)
    for weight in reversed(poly.coeffs()):
        total = total * x + weight
    return total


def _of_integers(name: str, args: list[int]) -> Value:
    try:
        value = evaluate(Call(name, tuple(map(_literal, args))), {}, terms=500)
    except surds.TooCostlyError:
        if name == "factorial":
            return arb(args[0] + 1).gamma()
        if name == "binomial" and 0 <= args[1] <= args[0]:
            n, k = args
            return arb(n + 1).gamma() / arb(k + 1).gamma() / arb(n - k + 1).gamma()
        raise UnknownError from None
    found: Value = surds.ball(value) if isinstance(value, surds.Surd) else _short(value)
    return found


def _shown(value: Value) -> str:
    """Only digits that are certain."""
    if isinstance(value, fmpq):
        return brief(value)
    if value.is_integer() and abs(value) < 1e12:
        return str(value.unique_fmpz())
    if value > 0 or value < 0:
        written = value.str(12, radius=False)
        return f"about {value.str(12) if written.lstrip('-').startswith('0e') else written}"
    return f"0 (to within {value.abs_upper().str(1, radius=False)})"
