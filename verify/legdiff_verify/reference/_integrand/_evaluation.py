"""Evaluate a formula with mpmath's floats, with real balls, or with complex balls."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypeAlias

import flint
import mpmath

from legdiff_verify.reference._integrand._formula import Formula, X, Y

Function: TypeAlias = Callable[[Any, Any], Any]

_CENTRED_DEGREE = 40  # above it, factoring and shifting a polynomial cost more than they save
_WITH_PARAMETER = {"besselj": "bessel_j", "besseli": "bessel_i", "hyp0f1": "hypgeom_0f1"}


class Arithmetic:
    """What the formulas' operations mean for one kind of number."""

    def number(self, value: flint.fmpq) -> Any:
        """A rational number, converted."""
        raise NotImplementedError

    def call(self, op: str, *args: Any) -> Any:
        raise NotImplementedError

    def select(self, test: Any, branches: list[Callable[[], Any]]) -> Any:
        raise NotImplementedError

    def polynomial(self, unit: Formula) -> Function:
        """A product of its factors: evaluated apart, they do not cancel near a multiple root."""
        return _product([_powered(self.expanded(factor), n) for factor, n in _factors(unit)])

    def expanded(self, polynomial: flint.fmpq_mpoly) -> Function:
        terms = [(int(i), int(j), self.number(c)) for (i, j), c in polynomial.terms()]
        return partial(_sum_of_terms, terms)


class Floats(Arithmetic):
    """mpmath's own functions."""

    def number(self, value: flint.fmpq) -> Any:
        return mpmath.fdiv(int(value.p), int(value.q))

    def call(self, op: str, *args: Any) -> Any:
        if op in ("exp", "sinh", "cosh", "erfc") and mpmath.mag(args[0]) > 400:
            # The result is as good as zero or infinite, and mpmath would take for ever over it.
            args = (mpmath.ldexp(mpmath.sign(args[0]), 400),)
        function = getattr(mpmath, "power" if op == "pow" else op)
        return function(*args)

    def select(self, test: Any, branches: list[Callable[[], Any]]) -> Any:
        return branches[1 + int(mpmath.sign(test))]()


class Balls(Arithmetic):
    """Real balls. The result encloses the formula's values wherever it is real."""

    def number(self, value: flint.fmpq) -> Any:
        return flint.arb(value)

    def call(self, op: str, *args: Any) -> Any:
        if op in ("pi", "euler"):
            return flint.arb.pi() if op == "pi" else flint.arb.const_euler()
        if op in _WITH_PARAMETER:
            return getattr(args[1], _WITH_PARAMETER[op])(args[0])
        u = args[0]
        if op == "pow":
            if u.contains(0) and u.is_finite() and args[1] > 0:
                return u if u.is_zero() else flint.arb(0, u.abs_upper() ** args[1])
            return u ** args[1]
        if op == "asin" and u.is_finite() and not abs(u) < 1 and not abs(u) > 1:
            return flint.arb(0, 2)
        return getattr(u, op)()

    def select(self, test: Any, branches: list[Callable[[], Any]]) -> Any:
        if test < 0 or test > 0:
            return branches[0 if test < 0 else 2]()
        return branches[0]().union(branches[1]()).union(branches[2]())


class WideBalls(Balls):
    """Real balls that may be wide: polynomials are expanded about the ball's centre."""

    def call(self, op: str, *args: Any) -> Any:
        if op in ("sin", "cos", "cosh") and 0 < args[0].rad() < 2**-8:
            # Arb keeps 30 bits of such a ball: too few to tell 1 - cos(x) from 0 near 0.
            u, centre = args[0], args[0].mid()
            slope = u.cos() if op == "sin" else -u.sin() if op == "cos" else u.sinh()
            return getattr(centre, op)() + slope * (u - centre)
        return super().call(op, *args)

    def polynomial(self, unit: Formula) -> Function:
        """Factors give the narrower ball near a root, and the whole near an extremum."""
        factored, whole = super().polynomial(unit), self.expanded(unit.monic)
        if len(_factors(unit)) == 1:
            return factored
        return lambda x, y: min(factored(x, y), whole(x, y), key=lambda ball: ball.rad())

    def expanded(self, polynomial: flint.fmpq_mpoly) -> Function:
        if not 1 < polynomial.total_degree() <= _CENTRED_DEGREE:
            return super().expanded(polynomial)

        def centred(x: Any, y: Any) -> Any:
            a, b = x.real.mid(), y.real.mid()
            shifted = polynomial.compose(X + a.fmpq(), Y + b.fmpq())
            return Arithmetic.expanded(self, shifted)(x - a, y - b)

        return centred


class Analytic(WideBalls):
    """Complex balls about the real axis. A finite result proves the formula analytic on them."""

    def number(self, value: flint.fmpq) -> Any:
        return flint.acb(flint.arb(value))

    def call(self, op: str, *args: Any) -> Any:
        if not args:
            return flint.acb(super().call(op))
        u = args[-1] if op in _WITH_PARAMETER else args[0]
        if not all(arg.is_finite() for arg in args) or _meets_cut(op, u):
            return _NAN
        if op == "floor":
            return flint.acb(u.real.floor())
        if op == "pow":
            return u ** args[1]
        value = getattr(u, op)() if op == "asin" else super().call(op, *args)
        return value if value.is_finite() else _coarse_bound(op, u)

    def select(self, test: Any, branches: list[Callable[[], Any]]) -> Any:
        if test.is_finite() and not test.real.contains(0):
            return branches[0 if test.real < 0 else 2]()
        return _NAN


class AtPoint(Analytic):
    """A finite result proves the formula real at a real point, which may be a branch point."""

    def call(self, op: str, *args: Any) -> Any:
        if op == "pow" and args[0].is_zero() and args[1].real > 0:
            return args[0]
        if op == "asin" and abs(args[0]) == 1:
            return args[0].asin()
        return super().call(op, *args)


_NAN = flint.acb(flint.arb.nan(), flint.arb.nan())
FLOATS, BALLS, WIDE_BALLS, ANALYTIC, AT_POINT = (
    Floats(),
    Balls(),
    WideBalls(),
    Analytic(),
    AtPoint(),
)


def _meets_cut(op: str, u: flint.acb) -> bool:
    if op in ("log", "pow"):
        return u.imag.contains(0) and not u.real > 0
    if op == "asin":
        return u.imag.contains(0) and not abs(u.real) < 1
    if op in ("atan", "asinh"):
        return u.real.contains(0) and not abs(u.imag) < 1
    return op == "floor" and u.real.contains_integer()


def _coarse_bound(op: str, u: flint.acb) -> flint.acb:
    """An enclosure for a ball so wide that Arb gives up, although the function is analytic."""
    if op in ("asin", "asinh"):
        radius = (2 * u.abs_upper() + 1).log() + 2
    elif op == "tanh" and abs(u.imag) < 1.5:
        radius = u.imag.abs_upper().tan().max(1)
    else:
        return _NAN
    return flint.acb(flint.arb(0, radius), flint.arb(0, radius))


def evaluate(formula: Formula, arithmetic: Arithmetic, x: Any, y: Any) -> Any:
    """The value at (x, y), at the arithmetic's current precision."""
    return compiled(formula, arithmetic)(x, y)


def compiled(formula: Formula, arithmetic: Arithmetic) -> Function:
    """The formula as a function, its constants fixed at the arithmetic's current precision."""
    return _cached(formula, arithmetic, mpmath.mp.prec if arithmetic is FLOATS else flint.ctx.prec)


@lru_cache(maxsize=256)
def _cached(formula: Formula, arithmetic: Arithmetic, precision: int) -> Function:
    return build(formula, arithmetic)


def build(formula: Formula, arithmetic: Arithmetic) -> Function:
    scale = arithmetic.number(formula.scale)
    if formula.rational is not None:
        return lambda x, y: scale
    unit = _operation(formula, arithmetic)
    if not formula.axes:
        value = scale * unit(None, None)
        return lambda x, y: value
    return unit if formula.scale == 1 else lambda x, y: scale * unit(x, y)


def _operation(formula: Formula, arithmetic: Arithmetic) -> Function:
    op, parts = formula.op, [build(arg, arithmetic) for arg in formula.args]
    if op == "poly":
        return arithmetic.polynomial(formula.unit)
    if op == "add":
        return lambda x, y: sum([part(x, y) for part in parts[1:]], parts[0](x, y))
    if op == "mul":
        return _product(parts)
    if op == "select":
        return lambda x, y: arithmetic.select(parts[0](x, y), [partial(p, x, y) for p in parts[1:]])
    if op == "pow" and (n := formula.args[1].rational) is not None and n.q == 1:
        return _powered(parts[0], int(n.p))
    return lambda x, y: arithmetic.call(op, *[part(x, y) for part in parts])


def _product(parts: list[Function]) -> Function:
    if len(parts) == 1:
        return parts[0]
    return lambda x, y: math.prod([part(x, y) for part in parts[1:]], start=parts[0](x, y))


def _powered(base: Function, n: int) -> Function:
    if n < 0:  # inverting first keeps zero out of a wide ball's powers
        return _powered(lambda x, y: 1 / base(x, y), -n)
    return base if n == 1 else lambda x, y: _power(base(x, y), n)


def _power(u: Any, n: int) -> Any:
    """u^n by squaring: Arb's own power is NaN for a real ball centred on 0."""
    if n == 1:
        return u
    root = _power(u, n // 2)
    return root * root * u if n % 2 else root * root


def _sum_of_terms(terms: list[tuple[int, int, Any]], x: Any, y: Any) -> Any:
    total = 0
    for i, j, term in terms:
        if i:
            term = term * _power(x, i)
        if j:
            term = term * _power(y, j)
        total = term + total
    return total


@lru_cache(maxsize=256)
def _factors(unit: Formula) -> list[tuple[flint.fmpq_mpoly, int]]:
    """Monic factors, and how often each occurs."""
    small = unit.monic.total_degree() <= _CENTRED_DEGREE
    _, factors = unit.monic.factor() if small else unit.monic.factor_squarefree()
    return [(factor / factor.leading_coefficient(), int(n)) for factor, n in factors]
