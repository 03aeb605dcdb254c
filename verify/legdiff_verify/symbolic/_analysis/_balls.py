"""Rigorous values of expressions: balls at points, and Taylor series over balls."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from flint import arb, arb_series, ctx, fmpq

from legdiff_verify.symbolic._analysis._expr import Atom, Exponent, Expr
from legdiff_verify.symbolic._analysis._isolation import real_roots
from legdiff_verify.symbolic._prover._ring import StuckError

PRECISION = 256
NAN = arb("nan")
MAX_ZETA = 1000  # Beyond this argument, Arb is slow.

_ORDER = 8
_MAX_DEGREE = 2000


def ball(expr: Expr, point: Mapping[str, arb], terms: int = 200) -> arb:
    """An enclosure, or NaN where there is no value or a sum has more than these terms."""
    value: arb = _Values(point, terms).of(expr)
    return value


def sign_of(value: arb) -> int:
    """0 if the ball does not tell."""
    return int(value > 0) - int(value < 0)


def constant_sign(expr: Expr) -> int:
    """The sign of an expression without variables, or 0 if it is too near zero to tell."""
    for bits in (PRECISION, 16 * PRECISION):
        with ctx.workprec(max(bits, ctx.prec)):
            value = ball(expr, {}, 20_000)
        if sign_of(value) or (not value.is_finite() and expr.has("sum")):
            break
    return sign_of(value)


def exact(value: arb) -> fmpq:
    """The midpoint."""
    if not is_moderate(value.mid()):
        raise StuckError("a number is too large or too small to write out")
    mantissa, exponent = value.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def is_moderate(value: arb) -> bool:
    """Whether the midpoint can be written out as a fraction."""
    return value.is_finite() and abs(value.mid().man_exp()[1]) < 20_000


def over(expr: Expr, name: str, low: fmpq, high: fmpq) -> arb:
    """An enclosure on an interval, by Taylor's theorem; NaN unless it is analytic there."""
    middle, offset = arb((low + high) / 2), arb(0).union(arb((high - low) / 2))
    offset = offset.union(-offset)
    whole, centre = (
        _series(_Values({name: arb_series([x, 1], prec=_ORDER + 1)}, 0).of(expr))
        for x in (middle + offset, middle)
    )
    value = whole[_ORDER]
    for i in reversed(range(_ORDER)):
        value = value * offset + centre[i]
    return value if whole[0].is_finite() else NAN


def _series(value: Any) -> arb_series:
    return value if isinstance(value, arb_series) else arb_series([value], prec=_ORDER + 1)


def _start(value: Any) -> Any:
    return value[0] if isinstance(value, arb_series) else value


class _Values:
    """A value is an `arb`, or an `arb_series` if it depends on a variable that is one."""

    def __init__(self, point: Mapping[str, Any], terms: int) -> None:
        self.point, self.terms = point, terms
        self.found: dict[tuple[Atom, Exponent], Any] = {}

    def of(self, expr: Expr) -> Any:
        total: Any = arb(0)
        for monomial, weight in expr.terms.items():
            value: Any = arb(weight)
            for pair in monomial:
                if pair not in self.found:
                    self.found[pair] = self._power(*pair)
                if not _start(self.found[pair]).is_finite():
                    return NAN
                value = self.found[pair] * value
            total = value + total
        return total

    def _power(self, one: Atom, power: Exponent) -> Any:
        if one.kind == "exp":
            return (self.of(one.arg) * _arb(power)).exp()
        value = self._atom(one)
        if isinstance(value, arb):
            if power.denominator == 1 or value > 0:
                return value ** _arb(power)
            if power < 0 or not value.is_finite():
                return NAN
            return arb(0).union(value.abs_upper() ** _arb(power))
        if (power < 0 or power.denominator > 1) and not sign_of(value[0]):
            return NAN
        if power.denominator > 1:
            return (value.log() * _arb(power)).exp()
        return _whole_power(value.inv() if power < 0 else value, abs(int(power)))

    def _atom(self, one: Atom) -> Any:
        if one.kind in ("var", "pi"):
            return self.point[one.tag] if one.kind == "var" else arb.pi()
        if one.kind == "sum":
            return self._sum(one)
        if one.kind == "root":
            return real_roots(one.args, ctx.prec)[int(one.tag)]
        *others, u = map(self.of, one.args)
        if not all(_start(value).is_finite() for value in (*others, u)):
            return NAN
        x, is_series = _start(u), isinstance(u, arb_series)
        match one.kind:
            case "group":
                return u
            case "abs" | "log":
                size = u * sign_of(x) if sign_of(x) else NAN if is_series else abs(u)
                return size if one.kind == "abs" else size.log()
            case "floor":
                return NAN if is_series else u.floor()
            case "sin" | "cos" | "atan":
                return getattr(u, one.kind)()
            case "P":
                return NAN if is_series else _legendre(others[0], others[1], u)
        if not x > 0:
            return NAN
        if one.kind == "lgamma":
            return u.lgamma()
        if one.kind == "digamma":
            return _composed(u, lambda j: -arb(j + 1).zeta(x) * (-1) ** j if j else x.digamma())
        (s,) = others
        if not abs(_start(s)) < MAX_ZETA:
            return NAN
        if isinstance(s, arb_series):
            return NAN if is_series or not sign_of(s[0] - 1) else s.zeta(u)
        return _composed(u, lambda j: (-s).bin(j) * (s + j).zeta(x))

    def _sum(self, one: Atom) -> Any:
        limits = [self.of(limit) for limit in one.args[1:]]
        if len(limits) < 2 or not all(isinstance(x, arb) and abs(x) < 2**62 for x in limits):
            return NAN
        first, last = (limit.unique_fmpz() for limit in limits)
        if first is None or last is None or not 0 <= (count := int(last - first) + 1) <= self.terms:
            return NAN
        points = ({**self.point, one.tag: arb(first + i)} for i in range(count))
        return sum((_Values(p, 4 * self.terms // count).of(one.arg) for p in points), arb(0))


def _arb(value: int | Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def _whole_power(value: arb_series, times: int) -> arb_series:
    if times == 1:
        return value
    half = _whole_power(value * value, times // 2)
    return half * value if times % 2 else half


def _composed(u: Any, coefficient: Callable[[int], arb]) -> Any:
    """A function of u, given its Taylor coefficients at the value of u."""
    if isinstance(u, arb):
        return coefficient(0)
    rise = arb_series([0, *(u[i] for i in range(1, _ORDER + 1))], prec=_ORDER + 1)
    value = _series(coefficient(_ORDER))
    for j in reversed(range(_ORDER)):
        value = value * rise + coefficient(j)
    return value


def _legendre(degree: Any, order: Any, x: arb) -> arb:
    if not all(isinstance(n, arb) and n.is_integer() for n in (degree, order)):
        return NAN
    if not (0 <= degree <= _MAX_DEGREE and order >= 0):
        return NAN
    if order > degree:
        return arb(0)
    scale: arb = arb(0.5).rising(order) * arb(2) ** order
    return x.gegenbauer_c(degree - order, order + 0.5) * scale
