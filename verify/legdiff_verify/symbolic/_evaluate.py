"""The exact value of an expression at one integer point.

This is the meaning of the vocabulary. It simplifies nothing and uses none of the prover's
algebra, so it can confirm the prover's counterexamples.
"""

import itertools
from collections.abc import Mapping
from typing import Any

from flint import fmpq, fmpz

from legdiff_verify import RefusalError
from legdiff_verify.symbolic import _surds as surds
from legdiff_verify.symbolic._surds import Exact, Surd, TooCostlyError, sign
from legdiff_verify.symbolic._syntax import Binary, Call, Name, Node, Number, Tuple, Unary
from legdiff_verify.symbolic._vocabulary import degree

MAX_TERMS = 50_000
_BITS_PER_TERM = 200
MAX_BITS = _BITS_PER_TERM * MAX_TERMS


class UndefinedError(Exception):
    """The expression has no value at this point. The message says why."""


class NotAlgebraicError(Exception):
    """Square roots cannot express a number that is needed, so this is work for the other prover."""


def evaluate(node: Node, point: Mapping[str, int], *, terms: int = MAX_TERMS) -> Exact:
    """The value, adding up at most `terms` terms of Sums, with numbers limited in proportion."""
    return _Evaluation(terms).value(node, {name: fmpq(value) for name, value in point.items()})


class _Evaluation:
    def __init__(self, terms: int) -> None:
        self.terms_left = terms
        self.max_bits = _BITS_PER_TERM * terms

    def value(self, node: Node, point: Mapping[str, Any]) -> Exact:
        match node:
            case Number(value):
                return fmpq(value.numerator, value.denominator)
            case Name(name):
                return point[name]
            case Unary(_, operand):
                return -self.value(operand, point)
            case Binary(op, left, right):
                return self.arithmetic(op, self.value(left, point), self.value(right, point))
            case Call("Sum", (body, Tuple((Name(index), first, last)))):
                limits = (_integer(self.value(limit, point), "Sum") for limit in (first, last))
                return self.sum(body, index, point, *limits)
            case Call(name, args):
                return self.call(name, *(self.value(arg, point) for arg in args))
        raise AssertionError(node)

    def arithmetic(self, op: str, a: Exact, b: Exact) -> Exact:
        if op == "^":
            return self.power(a, b)
        if op == "/":
            return a * self.power(b, fmpq(-1))
        return a * b if op == "*" else a + b if op == "+" else a - b

    def power(self, base: Exact, exponent: Exact) -> Exact:
        if isinstance(exponent, Surd) or exponent.q > 2:
            raise NotAlgebraicError
        times = int(exponent.p)
        if exponent.q == 2:
            if sign(base) < 0:
                raise UndefinedError("it takes the square root of a negative number")
            return self.power(base, fmpq(times // 2)) * surds.sqrt(base)
        if times < 0:
            if sign(base) == 0:
                raise UndefinedError("it divides by zero")
            base, times = surds.inverse(base), -times
        if times > 2 and any(base == unit for unit in (-1, 0, 1)):
            times = 2 - times % 2
        if times > 1 and times * max(1, surds.bits(base)) > self.max_bits:
            raise TooCostlyError
        return base**times

    def sum(self, body: Node, index: str, point: Mapping[str, Any], first: int, last: int) -> Exact:
        count, order = last - first + 1, degree(body, [index])
        needed = max(0, count if order is None else min(count, order + 1))
        self.terms_left -= needed
        if self.terms_left < 0:
            raise TooCostlyError
        terms = [self.value(body, {**point, index: fmpq(first + i)}) for i in range(needed)]
        if needed >= count:
            return sum(terms, fmpq(0))
        total = fmpq(0)  # A polynomial is summed, however far, by Newton's forward differences.
        for j in range(needed):
            total += terms[0] * self.binomial(count, j + 1)
            terms = [b - a for a, b in itertools.pairwise(terms)]
        return total

    def call(self, name: str, *args: Exact) -> Exact:
        match name:
            case "sqrt":
                return self.power(args[0], fmpq(1, 2))
            case "abs":
                return args[0] * sign(args[0])
            case "min" | "max":
                return args[0] if (sign(args[0] - args[1]) < 0) == (name == "min") else args[1]
            case "floor":
                return surds.floor(args[0])
            case "ceiling":
                return -surds.floor(-args[0])
        whole = [_integer(arg, name) for arg in args]
        if name == "binomial":
            return self.binomial(*whole)
        if min(whole) < 0:
            raise UndefinedError(f"it gives {name} a negative argument")
        if name == "factorial":
            return self.product(1, whole[0])
        if name == "B":
            return self.nested_sum(*whole)
        k, r = whole
        if name == "supnorm":
            return surds.sqrt(k + fmpq(1, 2)) * self.end_value(k, r)
        return surds.sqrt(self.squared_norm(k, r))

    def product(self, first: int, count: int) -> Any:
        """first (first + 1) ..., with `count` factors."""
        if count * (abs(first) + count).bit_length() > self.max_bits:
            raise TooCostlyError
        return fmpq(fmpz(first).rising(count))

    def binomial(self, n: int, k: int) -> Any:
        k = min(k, n - k) if n >= 0 else k
        return fmpq(0) if k < 0 else self.product(n - k + 1, k) / self.product(1, k)

    def nested_sum(self, k: int, l: int, r: int) -> Any:
        if r == 0:
            raise UndefinedError("it has B with r = 0")
        m, odd = divmod(k - l - r, 2)
        if m < 0 or odd:
            return fmpq(0)
        # (l + m + 3/2) (l + m + 5/2) ..., with r - 1 factors, as a quotient of whole products
        halves = self.product(2 * (l + m) + 3, 2 * r - 2) / self.product(l + m + 2, r - 1)
        return self.binomial(m + r - 1, m) * halves / fmpq(4) ** (r - 1)

    def end_value(self, k: int, r: int) -> Any:
        """The r-th derivative of P_k at 1."""
        if r > k:
            return fmpq(0)
        return self.product(k - r + 1, 2 * r) / self.product(1, r) / fmpq(2) ** r

    def squared_norm(self, k: int, r: int) -> Any:
        """The integral of (phi_k^(r))^2: r integrations by parts leave only end values."""
        if r == 0 or r > k:
            return fmpq(r == 0)
        if r * r > self.max_bits:
            raise TooCostlyError
        ends = [self.end_value(k, j) for j in range(2 * r)]
        return (2 * k + 1) * sum((-1) ** i * ends[r - 1 - i] * ends[r + i] for i in range(r))


def _integer(value: Exact, function: str) -> int:
    if isinstance(value, Surd) or value.q != 1:
        what = "The limits of Sum" if function == "Sum" else f"The arguments of {function}"
        raise RefusalError(f"{what} must be integers, and one is {value}. Use floor(...).")
    return int(value.p)
