"""A normal form for formulas, in which f(-x) = ±f(x) can be seen by comparing keys.

Polynomials are multiplied out, sums and products are flat and sorted, and every node holds
its rational factor apart, so an odd function hands its argument's sign outwards. Only
identities that hold wherever the formula is defined are used.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import flint

from legdiff_verify import RefusalError
from legdiff_verify.reference._clock import tick
from legdiff_verify.symbolic.internal import MAX_BITS

RING = flint.fmpq_mpoly_ctx.get(("x", "y"))
X, Y = RING.gens()

MAX_POLYNOMIAL_DEGREE = 2000
_MAX_POLYNOMIAL_BITS = 30_000_000
_PARITY = dict.fromkeys(("sin", "sinh", "tanh", "asin", "atan", "asinh", "erf"), -1)
_PARITY |= {"cos": 1, "cosh": 1, "sinc": 1}


@dataclass(frozen=True, eq=False)
class Formula:
    """scale * op(args). Build one with this module's functions only.

    `op` is "poly", "add", "mul", "pow", "select", or the name of a function.
    select(g, a, b, c) is a, b or c as g is negative, zero or positive.
    """

    scale: flint.fmpq
    op: str
    args: tuple[Formula, ...]
    monic: flint.fmpq_mpoly
    """The polynomial, if `op` is "poly"; otherwise 1."""
    key: bytes
    """A digest of everything but the scale."""
    axes: frozenset[int]
    """0 if x occurs, 1 if y does."""
    size: int

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and (self.key, self.scale) == (other.key, other.scale)

    def __hash__(self) -> int:
        return hash(self.key)

    def __neg__(self) -> Formula:
        return self.times(-1)

    def times(self, factor: flint.fmpq | int) -> Formula:
        return replace(self, scale=self.scale * factor) if factor else constant(0)

    @property
    def unit(self) -> Formula:
        return replace(self, scale=flint.fmpq(1))

    @property
    def rational(self) -> flint.fmpq | None:
        """The value, if the formula is a rational constant; else None."""
        return self.scale if self.op == "poly" and not self.axes else None

    def parts(self, op: str) -> list[Formula]:
        """The terms of a sum with their scales, or the factors of a product without its scale."""
        if op == "add":
            return [term.times(self.scale) for term in self.args] if self.op == op else [self]
        return list(self.args) if self.op == op else [self.unit]


def _node(op: str, *args: Formula) -> Formula:
    text = repr([op, *((arg.key, str(arg.scale)) for arg in args)])
    axes = frozenset().union(*(arg.axes for arg in args))
    size = 1 + sum(arg.size for arg in args)
    return Formula(flint.fmpq(1), op, args, RING.constant(1), _digest(text), axes, size)


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode()).digest()


def polynomial(value: flint.fmpq_mpoly) -> Formula:
    tick()
    scale = flint.fmpq(0) if value.is_zero() else value.leading_coefficient()
    monic = value / scale if scale else RING.constant(1)
    axes = frozenset(axis for axis, degree in enumerate(monic.degrees()) if degree > 0)
    return Formula(scale, "poly", (), monic, _digest(str(monic)), axes, 1)


def constant(value: flint.fmpq | flint.fmpz | int) -> Formula:
    return polynomial(RING.constant(value))


def add(*terms: Formula) -> Formula:
    total = RING.constant(0)
    alike: dict[bytes, Formula] = {}
    for term in (part for whole in terms for part in whole.parts("add")):
        if term.op == "poly":
            total += term.scale * term.monic
        else:
            before = alike[term.key].scale if term.key in alike else 0
            alike[term.key] = replace(term, scale=before + term.scale)
    kept = sorted((t for t in (polynomial(total), *alike.values()) if t.scale), key=lambda t: t.key)
    if len(kept) < 2:
        return kept[0] if kept else constant(0)
    return _node("add", *(term.times(1 / kept[0].scale) for term in kept)).times(kept[0].scale)


def multiply(*factors: Formula) -> Formula:
    parts = [part for whole in factors for part in whole.parts("mul")]
    if infinite := [p for p in parts if p.op == "pow" and p.args[0].rational == 0]:
        return infinite[0]  # 0/0 must not become 0
    polynomials = [part.monic for part in parts if part.op == "poly"]
    polynomials += [RING.constant(whole.scale) for whole in factors]
    _check_size([(p, 1) for p in polynomials])
    product, kept = math.prod(polynomials, start=RING.constant(1)), []
    for part in parts:
        if part.op == "pow" and part.args[0].op == "poly" and part.args[1].rational == -1:
            quotient, remainder = divmod(product, part.args[0].monic)
            if remainder.is_zero():
                product = quotient
                continue
        if part.op != "poly":
            kept.append(part)
    front = polynomial(product)
    if front.axes or not kept:
        kept.append(front.unit)
    whole = kept[0] if len(kept) == 1 else _node("mul", *sorted(kept, key=lambda f: f.key))
    return whole.times(front.scale)


def power(base: Formula, exponent: Formula) -> Formula:
    """A fractional power is real only where the base is not negative."""
    ratio = exponent.rational
    if ratio is None or (base.rational == 0 and ratio < 0):
        return _node("pow", base, exponent)
    if ratio.q > 1:
        return _root(base, exponent)
    n = int(ratio.p)
    if n == 1:
        return base
    if n == 0 or base.scale == 0:
        return constant(int(n == 0))
    _check_size([(RING.constant(base.scale), abs(n))])
    scale = base.scale ** (n % 2 if abs(base.scale) == 1 else n)
    if base.rational is not None:
        return constant(scale)
    if base.op == "poly" and n > 0:
        _check_size([(base.monic, n)])
        return polynomial(scale * base.monic**n)
    if base.op == "mul":
        return multiply(*(power(factor, exponent) for factor in base.args)).times(scale)
    if base.op == "pow" and (inner := base.args[1].rational) is not None and inner.q == 1:
        return power(base.args[0], exponent.times(inner)).times(scale)
    return _node("pow", base.unit, exponent).times(scale)


def _root(base: Formula, exponent: Formula) -> Formula:
    """Take out what has an exact root: sqrt(4) is 2, and sqrt(x^2 u) is abs(x) sqrt(u)."""
    n = exponent.scale
    if base.rational in (0, 1):
        return base
    if base.rational is not None and base.scale > 0 and n.q <= base.scale.height_bits():
        root = flint.fmpq(base.scale.p.root(int(n.q)), base.scale.q.root(int(n.q)))
        if root ** int(n.q) == base.scale:
            return power(constant(root), constant(n.p))
    for factor, times in base.monic.factor_squarefree()[1] if base.op == "poly" else ():
        if times % 2 == 0 and (times * n).q == 1:
            rest = power(polynomial(base.scale * base.monic / factor**times), exponent)
            u = polynomial(factor)
            return multiply(power(select(u, -u, constant(0), u), exponent.times(times)), rest)
    return _node("pow", base, exponent)


def select(test: Formula, negative: Formula, zero: Formula, positive: Formula) -> Formula:
    if test.rational is not None:
        return negative if test.scale < 0 else positive if test.scale > 0 else zero
    if test.scale < 0:
        negative, positive = positive, negative
    if test.op == "poly":
        zero = constant(0)  # a polynomial's zeros carry no weight in an integral
    branches = [
        branch.args[side].times(branch.scale)
        if branch.op == "select" and branch.args[0].key == test.key
        else branch
        for side, branch in enumerate((negative, zero, positive), start=1)
    ]
    scale = next((branch.scale for branch in branches if branch.scale), None)
    if scale is None:
        return constant(0)
    return _node("select", test.unit, *(b.times(1 / scale) for b in branches)).times(scale)


def apply(op: str, *args: Formula) -> Formula:
    """Any operation but "poly", on arguments that are in normal form."""
    if op in _BUILDERS:
        return _BUILDERS[op](*args)
    if op in _PARITY and args[0].scale < 0:
        return apply(op, -args[0]).times(_PARITY[op])
    if op in ("besselj", "besseli") and args[1].scale < 0:  # Their order is a whole number.
        return apply(op, args[0], -args[1]).times(-1 if args[0].scale.p % 2 else 1)
    if op in ("sin", "cos") and (phase := _phase(args[0])):
        return _shifted(op, *phase)
    if op == "log" and args[0].op == "mul":
        inverse = power(args[0], constant(-1))
        if inverse.op == "mul" and inverse.key < args[0].key:
            return -_node(op, inverse)
    special = _special_value(op, args[0]) if len(args) == 1 else None
    return special or _node(op, *args)


def _phase(u: Formula) -> tuple[Formula, int] | None:
    """v and n with u = v + n pi/2, if u has such a term."""
    pi, terms = _node("pi"), u.parts("add")
    for i, term in enumerate(terms):
        others = [factor for factor in term.parts("mul") if factor != pi]
        if len(others) == len(term.parts("mul")) - 1 and all(f.op == "poly" for f in others):
            p = term.scale * (others[0].monic if others else RING.constant(1))
            if (n := 2 * p(0, 0)) and n.q == 1:
                rest = multiply(pi, polynomial(p - n / 2))
                return add(*terms[:i], rest, *terms[i + 1 :]), int(n.p)
    return None


def _shifted(op: str, v: Formula, quarter_turns: int) -> Formula:
    """sin or cos of v + quarter_turns pi/2, as one of v, so that its symmetry shows."""
    n = (quarter_turns + (op == "cos")) % 4
    return apply("cos" if n % 2 else "sin", v).times(-1 if n > 1 else 1)


def _special_value(op: str, u: Formula) -> Formula | None:
    """The values that let a zero or a break point be seen exactly."""
    value = u.rational
    if value is None:
        return None
    if value == 0 and (op in _PARITY or op == "exp"):
        return constant(int(_PARITY.get(op, 1) == 1))
    if value == 1 and op in ("log", "asin"):
        return constant(0) if op == "log" else _node("pi").times(flint.fmpq(1, 2))
    if op == "gamma" and value.q == 1 and 0 < value <= 10_001:
        return constant(math.factorial(int(value.p) - 1))
    return constant(value.floor()) if op == "floor" else None


_BUILDERS: dict[str, Callable[..., Formula]] = {
    "add": add,
    "mul": multiply,
    "pow": power,
    "select": select,
}


def rewrite(formula: Formula, rule: Callable[[Formula], Formula | None]) -> Formula:
    """Replace each outermost node for which `rule`, given it without its scale, has an answer."""
    found = rule(formula.unit)
    if found is None:
        if formula.op == "poly":
            return formula
        found = apply(formula.op, *(rewrite(arg, rule) for arg in formula.args))
    return found.times(formula.scale)


def substitute(formula: Formula, x: flint.fmpq_mpoly, y: flint.fmpq_mpoly) -> Formula:
    """The formula with two polynomials in the place of x and y."""
    return rewrite(formula, lambda f: polynomial(f.monic.compose(x, y)) if f.op == "poly" else None)


def _check_size(powers: list[tuple[flint.fmpq_mpoly, int]]) -> None:
    """Refuse a product of powers of polynomials that would be too large, before it is formed."""
    degrees = [sum(max(int(p.degrees()[axis]), 0) * n for p, n in powers) for axis in (0, 1)]
    if max(degrees) > MAX_POLYNOMIAL_DEGREE:
        raise RefusalError(
            f"The expression holds a polynomial of degree above {MAX_POLYNOMIAL_DEGREE:,}, "
            "which is the limit."
        )
    bits = sum(
        n * (max(c.height_bits() for c in p.coeffs()) - 1 + (len(p) - 1).bit_length())
        for p, n in powers
        if not p.is_zero()
    )
    if bits > MAX_BITS or bits * (degrees[0] + 1) * (degrees[1] + 1) > _MAX_POLYNOMIAL_BITS:
        raise RefusalError(
            f"A number in the expression needs more than {MAX_BITS:,} bits, or a polynomial "
            f"more than {_MAX_POLYNOMIAL_BITS:,}. These are the limits."
        )
