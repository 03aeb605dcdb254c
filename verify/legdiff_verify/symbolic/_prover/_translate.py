"""Turn an expression into a ratio, showing on the way that it has a value at every point."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from flint import fmpq

from legdiff_verify.symbolic._prover import _special as special
from legdiff_verify.symbolic._prover._algebra import Algebra
from legdiff_verify.symbolic._prover._gosper import summed
from legdiff_verify.symbolic._prover._ring import (
    GENS,
    SLOTS,
    ZERO,
    Poly,
    Ratio,
    StuckError,
    linear_parts,
    substitute,
    used,
)
from legdiff_verify.symbolic._prover._scope import NeedsResidueError, NeedsSignError, floor
from legdiff_verify.symbolic._syntax import Binary, Call, Name, Node, Number, Tuple, Unary

Require: TypeAlias = Callable[[Algebra, Ratio, str, str], None]
"""Proves "value op 0" throughout the algebra's scope, for the purpose named, or raises."""

MAX_RESIDUES = 64
_FEW = 12  # Sums this short are written out.


@dataclass(frozen=True)
class Translator:
    """Reads expressions in one algebra, with each name standing for a linear form."""

    algebra: Algebra
    names: Mapping[str, Poly]
    require: Require

    def value(self, node: Node) -> Ratio:
        match node:
            case Number(value):
                return Ratio(fmpq(value.numerator, value.denominator))
            case Name(name):
                return Ratio(self.names[name])
            case Unary(_, operand):
                return -self.value(operand)
            case Binary("^", left, right):
                return self._power(self.value(left), self.value(right))
            case Binary("/", left, right):
                return self.value(left) * self._power(self.value(right), Ratio(-1))
            case Binary(op, left, right):
                a, b = self.value(left), self.value(right)
                return a * b if op == "*" else a + b if op == "+" else a - b
            case Call("Sum", (body, Tuple((Name(index), first, last)))):
                limits = (self._integer(self.value(end), "a limit of Sum") for end in (first, last))
                return self._sum(body, index, 1, 0, *limits)
            case Call(name, args):
                return self._call(name, *map(self.value, args))
        raise AssertionError(node)

    def _call(self, name: str, *args: Ratio) -> Ratio:
        match name:
            case "sqrt":
                return self._power(args[0], Ratio(fmpq(1, 2)))
            case "abs":
                return self._abs(args[0])
            case "min" | "max":
                gap = self._abs(args[0] - args[1])
                return (args[0] + args[1] + (gap if name == "max" else -gap)) / 2
            case "floor" | "ceiling":
                sign = 1 if name == "floor" else -1
                return Ratio(sign * floor(sign * _linear(args[0], f"the argument of {name}")))
            case "binomial" if _is_whole_polynomial(args[0]) and args[1].gens == []:
                count = self._integer(args[1], "an argument of binomial")
                if (value := special.short_binomial(args[0].num, count)) is not None:
                    return value
        forms = [self._integer(arg, f"an argument of {name}") for arg in args]
        if name != "binomial":
            for form, least in zip(forms, (0, 0, 1), strict=False):
                self.require(self.algebra, Ratio(form - least), ">=", f"{name} is defined")
        return special.FUNCTIONS[name](self.algebra, *forms)

    def _integer(self, value: Ratio, what: str) -> Poly:
        form = _linear(value, what)
        self.require(self.algebra, Ratio(form - floor(form)), "==", f"{what} is an integer")
        return form

    def _abs(self, value: Ratio) -> Ratio:
        if value.form is None:
            return self.algebra.sqrt(value**2)
        if self.algebra.scope.holds(-value.form):
            return -value
        return value if self.algebra.scope.is_nonnegative(value.form) else -value

    def _power(self, base: Ratio, exponent: Ratio) -> Ratio:
        doubled = self._integer(exponent * 2, "twice an exponent")
        whole, result = floor(doubled / 2), Ratio(1)
        if 2 * whole != doubled:
            self.require(self.algebra, base, ">=", "the root is real")
            result = self.algebra.sqrt(base)
        if whole.is_constant():
            if whole.leading_coefficient() < 0:
                self.require(self.algebra, base, "!=", "the divisor is not zero")
            return result * base ** int(whole.leading_coefficient())
        scope = self.algebra.scope
        if base.form is not None and not scope.is_nonnegative(base.form):
            base, result = -base, result * special.alternating(whole)
        elif base.form is not None and scope.is_nonnegative(-base.form):
            self.require(self.algebra, Ratio(whole), ">=", "zero has no negative power")
            return result * int(scope.is_nonnegative(-whole))
        self.require(self.algebra, base, ">", "the base of a variable power is positive")
        return result * self.algebra.power(base, whole)

    def _sum(self, body: Node, name: str, step: int, start: int, first: Poly, last: Poly) -> Ratio:
        """The sum of the body at name = start + step i, for i from first to last."""
        if not self.algebra.scope.is_nonnegative(last - first):
            return Ratio(0)
        if (last - first).is_constant() and (
            span := int((last - first).leading_coefficient())
        ) < _FEW:
            each = ({**self.names, name: start + step * (first + i)} for i in range(span + 1))
            return sum((replace(self, names=names).value(body) for names in each), Ratio(0))
        inner = Algebra(self.algebra.scope.inside(first, last))
        slot = inner.scope.indices[-1].slot
        names = {**self.names, name: start + step * GENS[slot]}
        try:
            term = replace(self, algebra=inner, names=names).value(body)
        except NeedsSignError as need:
            if slot not in used(need.form):
                raise
            pieces = [(step, start, *part) for part in self._cut(need.form, slot, first, last)]
        except NeedsResidueError as need:
            if need.slot != slot or need.modulus > MAX_RESIDUES:
                raise
            m = need.modulus
            pieces = [
                (step * m, start + step * j, -floor((j - first) / m), floor((last - j) / m))
                for j in range(m)
            ]
        else:
            return summed(self.algebra, term, inner)
        return sum((self._sum(body, name, *piece) for piece in pieces), Ratio(0))

    def _cut(self, form: Poly, slot: int, first: Poly, last: Poly) -> list[tuple[Poly, Poly]]:
        """The index range in two parts: the form is negative in one of them, and only there."""
        weight = linear_parts(form)[0][slot]
        rest = substitute(form, {slot: ZERO})
        before = -floor(rest / weight) - 1 if weight > 0 else floor(rest / -weight)
        if not all(map(self.algebra.scope.is_nonnegative, (before - first, last - before - 1))):
            raise StuckError("a summand changes its form inside the range of the Sum")
        return [(first, before), (before + 1, last)]


def _is_whole_polynomial(value: Ratio) -> bool:
    whole = value.den.is_one() and all(weight.q == 1 for weight in value.num.coeffs())
    return whole and all(gen < SLOTS for gen in value.gens)


def _linear(value: Ratio, what: str) -> Poly:
    if value.form is None:
        raise StuckError(f"{what} is not linear in the variables")
    return value.form
