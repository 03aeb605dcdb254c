"""Decide inequalities in the parameters for all their values, with z3."""

import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

import sympy as sp
import z3

from legdiff_verify.claims._checks._reading import named, parts
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import p, r

_EFFORT = 1_000_000  # z3's own count of steps, which unlike a time is the same on every machine
_RELATIONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "==": operator.eq, "!=": operator.ne,
}  # fmt: skip


class UndecidedError(Exception):
    """z3 gave up."""


def by_z3(statement: Statement) -> Outcome:
    """Prove each part of a formula from the hypotheses, or refute it at a rational point.

    r is taken as real, which proves more and keeps the theory decidable. p = inf is a case of its
    own. Hypotheses that nothing satisfies prove nothing.
    """
    claimed = parts(statement.formula)
    witness = _point(statement.where)
    if witness is None:
        return Outcome("undecided", "No point was found that satisfies the hypotheses.")
    for part in claimed:
        denial = [*statement.where, sp.Not(part)]
        if any(solve(case, real=[r]) is not None for _, case in _with_infinite_p(denial)):
            point = _point(denial)
            if point is None:
                return Outcome("undecided", f"{part} fails only at points that were not admitted.")
            evidence = f"The hypotheses hold at this point, and {plain(part)} does not."
            return Outcome("refuted", evidence, counterexample=named(point))
    at = ", ".join(f"{name} = {value}" for name, value in named(witness).items())
    return Outcome(
        "proved",
        "z3 shows that no real values satisfy the hypotheses and violate the statement. "
        f"The hypotheses themselves can be met, as at {at}.",
        certificate=[f"No counterexample exists to {plain(part)}" for part in claimed],
    )


def solve(
    conditions: Sequence[sp.Basic], *, real: Sequence[sp.Symbol] = ()
) -> dict[sp.Symbol, Any] | None:
    """z3's values for a point that meets the conditions, or None if there provably is none."""
    context = z3.Context()
    unknowns = {
        x: (z3.Int if x.is_integer and x not in real else z3.Real)(x.name, context)
        for x in sorted(sp.Tuple(*conditions).free_symbols, key=str)
    }
    solver = z3.Solver(ctx=context)
    solver.set("ctrl_c", False)  # z3 would take the interrupt for itself
    solver.set(rlimit=_EFFORT)
    solver.add(*(_translate(condition, unknowns, context) for condition in conditions))
    answer = solver.check()
    if answer == z3.unknown:
        raise UndecidedError(solver.reason_unknown())
    if answer == z3.unsat:
        return None
    return {x: solver.model().eval(term, model_completion=True) for x, term in unknowns.items()}


def _with_infinite_p(
    conditions: Sequence[sp.Basic],
) -> Iterator[tuple[dict[sp.Symbol, sp.Expr], list[sp.Basic]]]:
    yield {}, list(conditions)
    if sp.Tuple(*conditions).has(p):
        yield {p: sp.oo}, [condition.xreplace({p: sp.oo}) for condition in conditions]


def _point(conditions: Sequence[sp.Basic]) -> dict[sp.Symbol, sp.Expr] | None:
    """A rational point with a whole r, at which SymPy confirms the conditions."""
    for order in (1, 2, 3, 4, 0):
        for fixed, case in _with_infinite_p(conditions):
            model = solve([*case, sp.Eq(r, order)], real=[r])
            if model is not None and all(map(z3.is_rational_value, model.values())):
                point = {x: sp.Rational(value.as_string()) for x, value in model.items()} | fixed
                if all(condition.xreplace(point) is sp.true for condition in conditions):
                    return point
    return None


def _translate(node: sp.Basic, unknowns: Mapping[sp.Symbol, Any], context: Any) -> Any:
    if node.is_Symbol:
        return unknowns[node]
    if node.is_Rational:
        return (z3.IntVal if node.is_Integer else z3.RealVal)(str(node), context)
    if node in (sp.true, sp.false):
        return z3.BoolVal(bool(node), context)
    if node.is_Pow and node.exp.is_Integer:
        power = math.prod([_translate(node.base, unknowns, context)] * abs(int(node.exp)))
        # z3 leaves 1/0 arbitrary, so a proof holds whatever it is.
        return power if node.exp > 0 else z3.RealVal(1, context) / power
    terms = [_translate(term, unknowns, context) for term in node.args]
    match node:
        case sp.Add():
            return reduce(operator.add, terms)
        case sp.Mul():
            return reduce(operator.mul, terms)
        case sp.Rel():
            return _RELATIONS[node.rel_op](*terms)
        case sp.And():
            return z3.And(terms)
        case sp.Or():
            return z3.Or(terms)
        case sp.Not():
            return z3.Not(terms[0])
        case sp.Equivalent():
            return z3.And([terms[0] == term for term in terms[1:]])
    raise TypeError(f"z3 cannot be given {node}")
