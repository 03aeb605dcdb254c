"""Mechanical changes to a statement. Most make it false, and some leave it true."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from legdiff_verify.claims.paper.notation import AtMostOrder, SameOrder

_RELATIONS = (sp.Lt, sp.Le, sp.Eq, sp.Ne, sp.Ge, sp.Gt)
_STRICTNESS = {sp.Lt: sp.Le, sp.Le: sp.Lt, sp.Gt: sp.Ge, sp.Ge: sp.Gt}
_PERCENT = sp.Rational(1, 100)


def mutants(statement):
    """The changed statements, by the kind of change."""
    found = defaultdict(dict)
    for kind, formula in _anywhere(statement.formula):
        found[kind][formula, tuple(statement.where)] = None
    for position, hypothesis in enumerate(statement.where):
        before, after = statement.where[:position], statement.where[position + 1 :]
        for kind, instead in _hypotheses(hypothesis):
            found[kind][statement.formula, (*before, *instead, *after)] = None
    for symbol in _variables(statement.formula):
        for extra in (symbol <= 10, symbol >= 3):
            found["narrowed"][statement.formula, (*statement.where, extra)] = None
    same = statement.formula, tuple(statement.where)
    return {
        kind: [replace(statement, formula=f, where=w) for f, w in pairs if (f, w) != same]
        for kind, pairs in found.items()
    }


def _variables(node):
    return [x for x in sp.ordered(node.free_symbols) if isinstance(x, sp.Symbol) and x.is_integer]


def _rebuilt(node, arguments):
    unevaluated = {"evaluate": False} if isinstance(node, sp.Rel | sp.Abs | sp.Min | sp.Max) else {}
    return node.func(*arguments, **unevaluated)


def _with(node, position, argument):
    return _rebuilt(node, (*node.args[:position], argument, *node.args[position + 1 :]))


def _anywhere(node):
    yield from _here(node)
    fixed = isinstance(node, sp.Indexed | sp.Derivative)
    for position, argument in enumerate(() if fixed else node.args):
        if not isinstance(argument, sp.Tuple):
            for kind, changed in _anywhere(argument):
                with suppress(TypeError, ValueError):
                    yield kind, _with(node, position, changed)


def _here(node):
    if node.is_Relational:
        for relation in _RELATIONS:
            kind = "strictness" if relation is _STRICTNESS.get(node.func) else "relation"
            yield kind, relation(*node.args, evaluate=False)
    if isinstance(node, AtMostOrder | SameOrder):
        yield "relation", SameOrder(*node.args)
        yield "relation", AtMostOrder(*reversed(node.args))
    if node.is_Relational or isinstance(node, AtMostOrder | SameOrder):
        factors = [1 + _PERCENT, 1 - _PERCENT, 10, -1]
        for x in _variables(node):
            factors += [
                x / (x + 1),
                (x + 2) / (x + 1),
                sp.sqrt(sp.log(x)),
                x ** -sp.Rational(1, 60),
            ]
        for position, side in enumerate(node.args):
            for factor in factors:
                yield "factor", _with(node, position, side * factor)
    if node.is_Rational:
        yield from (("constant", node + step) for step in (1, -1, _PERCENT, -_PERCENT))
    if isinstance(node, sp.Symbol) and node.is_integer:
        yield from (("variable", node + step) for step in (1, -1))
    if node.is_Pow:
        for step in (sp.S.Half, sp.Rational(1, 60)):
            yield from (("exponent", node.base ** (node.exp + each)) for each in (step, -step))
    if isinstance(node, sp.Sum):
        ((index, first, last),) = node.limits
        for low, high in ((1, 0), (-1, 0), (5, 0), (0, 1), (0, -1)):
            yield "limit", sp.Sum(node.function, (index, first + low, last + high))
    if isinstance(node, sp.core.function.AppliedUndef):
        yield "function", sp.sqrt(node.args[0] + sp.S.Half)


def _hypotheses(hypothesis):
    yield "dropped", ()
    if isinstance(hypothesis, sp.Eq):
        yield "loosened", (hypothesis.lhs >= hypothesis.rhs,)
        for _, changed in _anywhere(hypothesis.rhs):
            yield "definition", (sp.Eq(hypothesis.lhs, changed, evaluate=False),)
    elif hypothesis.func in _STRICTNESS:
        lesser, greater = hypothesis.lts, hypothesis.gts
        for slack in (0, sp.Rational(1, 4), 1, 3):
            yield "loosened", (sp.Le(lesser, greater + slack, evaluate=False),)
        yield "reversed", (sp.Ge(lesser, greater + 2, evaluate=False),)
        yield "narrowed", (sp.Lt(lesser, greater, evaluate=False),)
