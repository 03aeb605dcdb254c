"""What a formula's shape shows: derivatives, critical points, separability."""

import math
from collections.abc import Iterator
from itertools import product
from typing import TypeAlias

from legdiff_verify.reference._integrand._formula import (
    Formula,
    X,
    Y,
    add,
    apply,
    constant,
    multiply,
    polynomial,
    power,
    substitute,
)
from legdiff_verify.reference._integrand._reading import read

Pairs: TypeAlias = list[tuple[Formula, Formula]]

_MAX_PAIRS = 64
_SLOPES = {
    "exp": "exp(u)",
    "log": "1/u",
    "sin": "cos(u)",
    "cos": "-sin(u)",
    "sinh": "cosh(u)",
    "cosh": "sinh(u)",
    "tanh": "cosh(u)^-2",
    "asin": "(1 - u^2)^(-1/2)",
    "atan": "1/(1 + u^2)",
    "asinh": "(1 + u^2)^(-1/2)",
    "erf": "2*exp(-u^2)/sqrt(pi)",
    "erfc": "-2*exp(-u^2)/sqrt(pi)",
}


def slope(formula: Formula) -> Formula | None:
    """The derivative in x of a formula without cases, or None if it is not in the vocabulary."""
    op, args = formula.op, formula.args
    if not formula.axes:
        return constant(0)
    if op == "poly":
        return polynomial(formula.scale * formula.monic.derivative(0))
    inner = [found for arg in args if (found := slope(arg)) is not None]
    if len(inner) < len(args):
        return None
    if op == "add":
        result = add(*inner)
    elif op == "mul":
        result = add(*(multiply(d, *args[:i], *args[i + 1 :]) for i, d in enumerate(inner)))
    elif op == "pow":
        lower = multiply(args[1], power(args[0], add(args[1], constant(-1))), inner[0])
        result = add(lower, multiply(formula.unit, apply("log", args[0]), inner[1]))
    elif op in _SLOPES:
        result = multiply(read(_SLOPES[op], {"u": args[0]}), inner[0])
    else:
        return None
    return result.times(formula.scale)


def critical(formula: Formula) -> Iterator[tuple[Formula, list[Formula]]]:
    """Each node that can be other than analytic, with the formulas at whose zeros it is.

    Inner nodes come first, and the branches of a case are not entered.
    """
    op, args = formula.op, formula.args
    for arg in args[:1] if op == "select" else args:
        yield from critical(arg)
    if op == "pow":
        n = args[1].rational
        if n is None or n.q > 1 or n < 0:
            yield formula.unit, _vanishing_factors(args[0])
    elif op in ("select", "log"):
        yield formula.unit, _vanishing_factors(args[0])
    elif op == "asin":
        yield formula.unit, [add(args[0], constant(end)) for end in (-1, 1)]
    elif op in ("floor", "gamma", "zeta"):
        yield formula.unit, _whole_values(args[0])


def _whole_values(u: Formula) -> list[Formula]:
    """Formulas that are zero wherever u is an integer: polynomials, if a few will do."""
    if u.op == "poly" and (bound := abs(u.scale) * sum(map(abs, u.monic.coeffs()))) < 100:
        return [add(u, constant(n)) for n in range(-int(bound), int(bound) + 1) if u.axes]
    return _vanishing_factors(apply("sin", multiply(apply("pi"), u)))


def _vanishing_factors(formula: Formula) -> list[Formula]:
    """Simpler formulas whose zeros include this one's."""
    if formula.op == "mul":
        return [factor for arg in formula.args for factor in _vanishing_factors(arg)]
    if formula.op == "pow":
        return _vanishing_factors(formula.args[0])
    terms = formula.unit.parts("add")
    positive = (t.scale > 0 and (t.op in ("exp", "cosh") or t.rational is not None) for t in terms)
    return [formula] if formula.axes and not all(positive) else []


def separate(formula: Formula) -> Pairs | None:
    """Pairs (g(x), h(y)) whose products add up to the formula, if a few such are found."""
    if len(formula.axes) < 2:
        return [(constant(1), formula) if 1 in formula.axes else (formula, constant(1))]
    if formula.op == "poly":
        monomials = formula.monic.terms()
        return _merged(
            [(polynomial(formula.scale * c * X**i), polynomial(Y**j)) for (i, j), c in monomials]
        )
    inner = [pairs for arg in formula.args if (pairs := separate(arg)) is not None]
    pairs = _separated(formula, inner) if len(inner) == len(formula.args) else None
    return pairs and _merged([(g.times(formula.scale), h) for g, h in pairs])


def _separated(formula: Formula, inner: list[Pairs]) -> Pairs | None:
    op = formula.op
    if op == "add":
        return [pair for pairs in inner for pair in pairs]
    if op == "mul" and math.prod(map(len, inner)) <= _MAX_PAIRS:
        choices = (zip(*choice, strict=True) for choice in product(*inner))
        return [(multiply(*gs), multiply(*hs)) for gs, hs in choices]
    if op == "pow" and len(inner[0]) == 1 and (n := formula.args[1].rational) is not None:
        (g, h), exponent = inner[0][0], formula.args[1]
        if n.q > 1:  # g and h must keep one sign, the same one, if the power is to be real
            sample = substitute(h, X, X**0 / 7).rational
            if not sample:
                return None
            g, h = g.times(sample), h.times(1 / sample)
        return [(power(g, exponent), power(h, exponent))]
    if op in ("exp", "sin", "cos") and (terms := _split_sum(formula.args[0])):
        u, v = terms
        if op == "exp":
            return [(apply(op, u), apply(op, v))]
        other = apply("cos", u) if op == "sin" else -apply("sin", u)
        return [(apply(op, u), apply("cos", v)), (other, apply("sin", v))]
    return None


def _split_sum(formula: Formula) -> tuple[Formula, Formula] | None:
    """u(x) and v(y) with the formula as their sum."""
    if formula.op == "poly":
        u = substitute(formula, X, 0 * Y)
        terms = [u, add(formula, -u)]
    elif formula.op == "mul" and len(varying := [f for f in formula.args if f.axes]) == 1:
        factor = multiply(*(f for f in formula.args if not f.axes)).times(formula.scale)
        terms = [multiply(factor, term) for term in _split_sum(varying[0]) or varying]
    elif formula.op == "add":
        terms = [part for term in formula.parts("add") for part in _split_sum(term) or [term]]
    else:
        terms = [formula]
    if any(len(term.axes) == 2 for term in terms):
        return None
    return add(*(t for t in terms if 1 not in t.axes)), add(*(t for t in terms if 1 in t.axes))


def _merged(pairs: Pairs) -> Pairs:
    """Collect the pairs that share a factor, on one side and then on the other."""
    for _ in range(2):
        partners: dict[Formula, list[Formula]] = {}
        for g, h in pairs:
            partners.setdefault(h.unit, []).append(g.times(h.scale))
        pairs = [(shared, add(*others)) for shared, others in partners.items()]
    return pairs
