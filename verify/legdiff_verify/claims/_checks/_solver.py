"""Conditions on real and integer parameters, decided by z3. p = inf is a case of its own."""

import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, reduce
from typing import Any

import sympy as sp
import z3

from legdiff_verify.claims.paper.notation import p

_EFFORT = 1_000_000  # z3's own count of steps, which unlike a time is the same on every machine
_RELATIONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "==": operator.eq, "!=": operator.ne,
}  # fmt: skip
_OPERATIONS = (sp.Add, sp.Mul, sp.Min, sp.Max, sp.Rel, sp.And, sp.Or, sp.Not, sp.Equivalent)


def is_algebraic(node: sp.Basic) -> bool:
    """Whether z3 can be given it."""
    if node.is_Pow:
        return bool(node.exp.is_Integer) and is_algebraic(node.base)
    if isinstance(node, _OPERATIONS):
        return all(map(is_algebraic, node.args))
    return isinstance(node, sp.Symbol | sp.Rational) or node in (sp.true, sp.false)


def implies(where: Sequence[sp.Basic], goal: sp.Basic, real: Sequence[sp.Symbol] = ()) -> bool:
    """Whether the goal provably has a value, and holds, wherever the conditions do.

    Conditions that z3 cannot read are left out, and integers in `real` are taken as real. Both can
    only lose a proof.
    """
    divisors = [power.base for power in goal.atoms(sp.Pow) if power.exp.is_negative]
    denials = [sp.Not(goal), *(sp.Eq(divisor, 0) for divisor in divisors)]
    given = [condition for condition in where if is_algebraic(condition)]
    return all(
        all(map(is_algebraic, case)) and _solve(case, tuple(real))[0] == "unsat"
        for denial in denials
        for _, case in _with_infinite_p([*given, denial])
    )


def solutions(
    conditions: Sequence[sp.Basic], real: Sequence[sp.Symbol] = ()
) -> Iterator[dict[sp.Basic, sp.Expr]]:
    """Rational points that z3 offers for the conditions that it can read. Confirm before use."""
    for fixed, case in _with_infinite_p(list(filter(is_algebraic, conditions))):
        if all(map(is_algebraic, case)) and (point := _solve(case, tuple(real))[1]) is not None:
            yield point | fixed


def _with_infinite_p(
    conditions: Sequence[sp.Basic],
) -> Iterator[tuple[dict[sp.Basic, sp.Expr], tuple[sp.Basic, ...]]]:
    yield {}, tuple(conditions)
    if sp.Tuple(*conditions).has(p):
        yield {p: sp.oo}, tuple(map(_at_infinite_p, conditions))


def _at_infinite_p(condition: sp.Basic) -> sp.Basic:
    """NaN, which z3 is never given, if a side is indeterminate there, as p / (p + 1) is."""
    sides = (side for relation in condition.atoms(sp.Rel) for side in relation.args)
    if any(side.xreplace({p: sp.oo}).has(sp.nan, sp.zoo) for side in sides):
        return sp.nan
    return condition.xreplace({p: sp.oo})


@cache
def _solve(
    conditions: tuple[sp.Basic, ...], real: tuple[sp.Symbol, ...]
) -> tuple[str, dict[sp.Basic, sp.Expr] | None]:
    """z3's answer, and its point if that is rational."""
    context = z3.Context()
    unknowns = {
        x: (z3.Int if x.is_integer and x not in real else z3.Real)(x.name, context)
        for x in sorted(sp.Tuple(*conditions).free_symbols, key=str)
    }
    if len({x.name for x in unknowns}) < len(unknowns):
        return "unknown", None
    solver = z3.Solver(ctx=context)
    solver.set(rlimit=_EFFORT, ctrl_c=False)
    solver.add(*(_translate(condition, unknowns, context) for condition in conditions))
    if (answer := str(solver.check())) != "sat":
        return answer, None
    model = {x: solver.model().eval(term, model_completion=True) for x, term in unknowns.items()}
    if any(map(z3.is_algebraic_value, model.values())):
        return answer, None
    return answer, {x: sp.Rational(number.as_string()) for x, number in model.items()}


def _translate(node: sp.Basic, unknowns: Mapping[sp.Symbol, Any], context: Any) -> Any:
    if node.is_Symbol:
        return unknowns[node]
    if node.is_Rational:
        return (z3.IntVal if node.is_Integer else z3.RealVal)(str(node), context)
    if node in (sp.true, sp.false):
        return z3.BoolVal(bool(node), context)
    if node.is_Pow:
        power = math.prod([_translate(node.base, unknowns, context)] * abs(int(node.exp)))
        # z3 leaves 1/0 arbitrary, so a proof holds whatever it is.
        return power if node.exp > 0 else z3.RealVal(1, context) / power
    terms = [_translate(term, unknowns, context) for term in node.args]
    match node:
        case sp.Add():
            return reduce(operator.add, terms)
        case sp.Mul():
            return reduce(operator.mul, terms)
        case sp.Min():
            return reduce(lambda a, b: z3.If(a <= b, a, b), terms)
        case sp.Max():
            return reduce(lambda a, b: z3.If(a >= b, a, b), terms)
        case sp.Rel():
            return _RELATIONS[node.rel_op](*terms)
        case sp.And():
            return z3.And(terms)
        case sp.Or():
            return z3.Or(terms)
        case sp.Not():
            return z3.Not(terms[0])
    return z3.And([terms[0] == term for term in terms[1:]])
