"""Between SymPy's objects and ours. No text is parsed, and nothing is simplified on the way in."""

import functools
import re
from fractions import Fraction
from typing import Any

import sympy as sp

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._prover._algebra import Algebra, Factorial, Power, Root, Total
from legdiff_verify.symbolic._prover._ring import SLOTS, Poly, Ratio, StuckError, used
from legdiff_verify.symbolic._surds import Exact, Surd
from legdiff_verify.symbolic._syntax import (
    Binary,
    Call,
    Name,
    Node,
    Number,
    RelationChain,
    Tuple,
    Unary,
)

_SPELLINGS = {"Abs": "abs", "Min": "min", "Max": "max"}


def to_node(expr: Any) -> Node:
    """The tree of a SymPy expression, relation or conjunction. Symbols' assumptions are ignored."""
    if expr.is_Rational:
        size = Number(Fraction(abs(expr.p), expr.q))
        return Unary("-", size) if expr < 0 else size
    if expr.is_Symbol:
        return Name(expr.name)
    if isinstance(expr, sp.Sum):
        body = to_node(expr.function)
        for limits in expr.limits:
            body = Call("Sum", (body, Tuple(tuple(map(to_node, limits)))))
        return body
    args = tuple(map(to_node, expr.args))
    if expr.is_Relational:
        return RelationChain((expr.rel_op,), args)
    if isinstance(expr, sp.And):
        return Tuple(args)
    if expr.is_Pow and expr.exp.is_Rational and expr.exp.q % 4 == 0:
        return Call("sqrt", (to_node(sp.Pow(expr.base, 2 * expr.exp, evaluate=False)),))
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        op = "+" if expr.is_Add else "*" if expr.is_Mul else "^"
        return functools.reduce(lambda left, right: Binary(op, left, right), args)
    if not args:
        raise RefusalError(f"{expr} is not a rational number, a variable or a comparison.")
    return Call(_SPELLINGS.get(expr.func.__name__, expr.func.__name__), args)


def as_text(expr: Any) -> str:
    """A number as one would type it."""
    return re.sub(r"\bE\b", "exp(1)", str(expr)).replace("**", "^")


def from_exact(value: Exact) -> Any:
    if not isinstance(value, Surd):
        return sp.Rational(int(value.p), int(value.q))
    return sum(
        from_exact(weight) * sp.Mul(*(sp.sqrt(from_exact(root.radicand)) for root in roots))
        for roots, weight in value.terms.items()
    )


def from_ratio(algebra: Algebra, value: Ratio, slots: dict[int, Any]) -> Any:
    """The ratio, with these SymPy expressions for its slots."""

    def of(poly: Poly) -> Any:
        gens = {gen: slots[gen] if gen < SLOTS else atom(gen) for gen in used(poly)}
        return sp.Add(
            *(
                from_exact(weight) * sp.Mul(*(x ** int(powers[gen]) for gen, x in gens.items()))
                for powers, weight in poly.terms()
            )
        )

    def atom(gen: int) -> Any:
        match algebra.atoms[gen]:
            case Root(radicand):
                return sp.sqrt(of(radicand))
            case Factorial(argument):
                return sp.gamma(of(argument) + 1)
            case Power(base, slot):
                return (of(base.num) / of(base.den)) ** slots[slot]
            case Total(body, inner) as total:
                slot, first, last = total.index
                index = sp.Dummy(integer=True)
                term = sp.factor(from_ratio(inner, body, {**slots, slot: index}))
                return sp.Sum(term, (index, of(first), of(last)))
        raise StuckError("l2norm has no closed form while r is a variable")

    return of(value.num) / of(value.den)
