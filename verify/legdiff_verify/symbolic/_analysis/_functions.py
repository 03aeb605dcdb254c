"""The functions, each with the identities that hold wherever it has a value."""

import math
from fractions import Fraction

from flint import fmpq, fmpq_poly

from legdiff_verify.symbolic._analysis._expr import (
    HALF,
    ONE,
    PI,
    POSITIVE,
    ZERO,
    Exponent,
    Expr,
    atom,
    cancelled,
    content_of,
    factored,
    fraction,
    is_zero,
    number,
    of,
    over_one_denominator,
    product,
    term,
    total,
)
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._surds import cheap_factors

MAX_SHIFT = 200
"""The most steps of a recurrence that are written out."""


def abs_power(base: Expr, power: Exponent) -> Expr:
    """|base|^power."""
    if is_zero(base):
        return ZERO ** math.ceil(power) if power >= 0 else ZERO**-1
    powers = []
    for factor, times in _prime_factors(base):
        lone = factor.lone_atom
        plain = lone if lone and lone.kind in (*POSITIVE, "abs") else atom("abs", factor)
        powers.append((plain, times * power))
    return term(powers)


def sqrt(value: Expr) -> Expr:
    return abs_power(value, Fraction(1, 2))


def log(value: Expr) -> Expr:
    """log|value|."""
    if is_zero(value):
        raise StuckError("the argument of a logarithm vanishes")
    parts = []
    for factor, times in _prime_factors(value):
        lone = factor.lone_atom
        if lone and lone.kind == "exp":
            parts.append(lone.arg * number(times))
        else:
            inner = lone.arg if lone and lone.kind == "abs" else factor
            parts.append(of(atom("log", inner)) * number(times))
    return total(parts)


def exp(value: Expr) -> Expr:
    """A product with one atom for each term, so that exp(a + b) is exp(a) exp(b)."""
    groups = value.collect(lambda each: each.kind not in ("var", "group"))
    value = total(term(monomial) * _proper(weight) for monomial, weight in groups.items())
    parts = []
    for monomial, weight in value.terms.items():
        inner = term(monomial)
        if (lone := inner.lone_atom) and lone.kind == "log":
            parts.append(abs_power(lone.arg, fraction(weight)))
        else:
            parts.append(of(atom("exp", inner), fraction(weight)))
    return product(parts)


def sin(angle: Expr) -> Expr:
    return _circular(angle, 0)


def cos(angle: Expr) -> Expr:
    return _circular(angle, 1)


def atan(value: Expr) -> Expr:
    if not value.terms or value.integer in (1, -1):
        return value * PI / 4
    return -atan(-value) if content_of(value) < 0 else of(atom("atan", value))


def lgamma(value: Expr) -> Expr:
    """log gamma, for a positive argument."""
    start, count = _reduced(value)
    if count:
        return lgamma(start) + log(product(start + i for i in range(count)))
    return {ONE: ZERO, HALF: log(PI) / 2}.get(value, of(atom("lgamma", value)))


def digamma(value: Expr) -> Expr:
    """For a positive argument. Euler's constant is -digamma(1)."""
    start, count = _reduced(value)
    if count:
        return digamma(start) + total(1 / (start + i) for i in range(count))
    if (x := value.rational) is not None and x < 1 and x.q in (2, 3, 4, 6):
        p, q = int(x.p), int(x.q)  # Gauss's digamma theorem
        logs = (cos(PI * 2 * n * p / q) * log(sin(PI * n / q)) for n in range(1, (q + 1) // 2))
        cotangent = cos(PI * x) / sin(PI * x)
        return digamma(ONE) - log(number(2 * q)) - PI * cotangent / 2 + 2 * total(logs)
    return of(atom("digamma", value))


def zeta(s: Expr, a: Expr = ONE) -> Expr:
    """Hurwitz's function, for a > 0 and s > 0 other than 1."""
    if s.rational is not None and (s.rational <= 0 or s.rational == 1):
        raise StuckError("zeta is taken at its pole, or to the left of 0")
    start, count = _reduced(a)
    if count:
        return zeta(s, start) - total(exp(-s * log(start + i)) for i in range(count))
    if a == HALF:
        return (exp(s * log(number(2))) - 1) * zeta(s)
    if a == ONE and (n := s.integer) and n % 2 == 0 and n <= MAX_SHIFT:
        return (2 * PI) ** n * abs(fmpq.bernoulli(n)) / (2 * math.factorial(n))
    return of(atom("zeta", s, a))


def floor(value: Expr) -> Expr:
    whole = value.terms.get((), fmpq(0)).floor()
    rest = value - int(whole)
    return int(whole) + (ZERO if value.rational is not None else of(atom("floor", rest)))


def legendre(degree: Expr, order: Expr, x: Expr) -> Expr:
    """A derivative of P_degree, for a whole degree and order >= 0."""
    if any(
        n.rational is not None and (n.integer is None or n.integer < 0) for n in (degree, order)
    ):
        raise StuckError("P has a degree or an order that is not a whole number")
    if x.terms and content_of(x) < 0:
        return legendre(degree, order, -x) * cos(PI * (degree + order))
    if order.integer is None or order.integer > MAX_SHIFT:
        return of(atom("P", degree, order, x))
    if x == ONE:
        end = product((degree - order + 1 + i) for i in range(2 * order.integer))
        return end / (math.factorial(order.integer) << order.integer)
    if degree.integer is None or degree.integer > (MAX_SHIFT if x.names else 10 * MAX_SHIFT):
        return of(atom("P", degree, order, x))
    poly, value = fmpq_poly.legendre_p(degree.integer), ZERO
    for _ in range(order.integer):
        poly = poly.derivative()
    for weight in reversed(poly.coeffs()):
        value = value * x + weight
    return value


def _prime_factors(value: Expr) -> list[tuple[Expr, Exponent]]:
    """Those of the absolute value."""
    content, factors = factored(value)
    ends = ((1, abs(content.p)), (-1, content.q))
    primes = [(number(fmpq(p)), sign * int(n)) for sign, end in ends for p, n in cheap_factors(end)]
    return [*primes, *factors]


def _proper(value: Expr) -> Expr:
    """A rational function as a polynomial plus a remainder, so that p/(p-1) is 1 + 1/(p-1)."""
    value = cancelled(value)
    above, common = over_one_denominator(value)
    below = term((each, -n) for each, n in common if n < 0)
    above *= term(pair for pair in common if pair[1] > 0)
    if len(below.terms) < 2 or any(one.kind != "var" for one in (*above.atoms, *below.atoms)):
        return value
    whole, lead = ZERO, term(*below.ordered()[0])
    while above.terms:
        step = term(*above.ordered()[0]) / lead
        if any(n < 0 for monomial in step.terms for _, n in monomial):
            break
        whole, above = whole + step, above - step * below
    return whole + above / below


def _reduced(value: Expr) -> tuple[Expr, int]:
    """A small rational as a number in (0, 1] plus a whole one."""
    if (x := value.rational) is None or x > MAX_SHIFT:
        return value, 0
    if x <= 0:
        raise StuckError("gamma or zeta has an argument that is not positive")
    count = int(x.ceil()) - 1
    return value - count, count


def _circular(angle: Expr, quarters: int) -> Expr:
    """sin(angle + quarters pi/2)."""
    (pi,) = PI.terms
    turn = angle.terms.get(pi, fmpq(0))
    rest = angle - PI * turn
    if rest.terms and content_of(rest) < 0:
        return -_circular(-angle, -quarters)
    whole = int((2 * turn).floor())
    turn, quarters = turn - fmpq(whole, 2), (quarters + whole) % 4
    sign, is_cosine = 1 if quarters < 2 else -1, quarters % 2 == 1
    if not rest.terms:
        if 4 * turn > 1:
            turn, is_cosine = fmpq(1, 2) - turn, not is_cosine
        square = {fmpq(0): fmpq(0), fmpq(1, 6): fmpq(1, 4), fmpq(1, 4): fmpq(1, 2)}.get(turn)
        if square is not None:
            return sqrt(number(1 - square if is_cosine else square)) * sign
    return of(atom("cos" if is_cosine else "sin", rest + PI * turn)) * sign
