"""Show a statement false by evaluating it in floats, at points in and around its range.

It shares no code with the checks. It can miss that a statement is false, but what it shows is so.
"""

import math
from functools import cache
from itertools import islice, pairwise

import numpy as np
import sympy as sp

from . import quantities
from .points import balanced, scattered

_NO_VALUE = (ArithmeticError, LookupError, ValueError)
_SIGNS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}
_CONNECTIVES = {"And": all, "Together": all, "Or": any, "Equivalent": lambda x: len(set(x)) == 1}
_WORST_CASES = ("truncation_error", "noise_error", "method_error", "minimal_radius")
_C = sp.Symbol("c")
_GROWING = (2.0**60, 2.0**120)


@cache
def _compiled(node):
    """A function of the point, which maps names to floats."""
    name = type(node).__name__
    if isinstance(node, sp.Indexed):
        return lambda at: at["indices"][quantities.whole(at["i"], 1) - 1]
    if node.is_Symbol:
        return _symbol(node.name)
    if node.is_Atom and node.is_extended_real:
        return lambda at, number=float(node): number
    if isinstance(node, sp.Sum):
        ((index, first, last),) = node.limits
        term, first, last = map(_compiled, (node.function, first, last))
        return lambda at: quantities.total(
            *(term(at | {index.name: step}) for step in _steps(first(at), last(at)))
        )
    if isinstance(node, sp.Derivative):
        degree = _compiled(node.expr.args[0])
        return lambda at: quantities.phi(degree(at), 1, at["x"]) / math.sqrt(degree(at) + 0.5)
    if name == "card_Gamma" and 0 in node.args:
        order = _compiled(sum(node.args))
        return lambda at: quantities.cross_size(order(at), at["n"], at["gamma"])
    if name == "truncation_error" and node.args[1] == 0:
        order, metric = _compiled(node.args[0]), str(node.args[2])
        return lambda at: at["norm_f"] * quantities.truncation_order(at, order(at), metric)
    if name == "minimal_radius":
        return lambda at: at[node]
    arguments = [_compiled(argument) for argument in node.args]
    return lambda at: quantities.FUNCTIONS[name](*[argument(at) for argument in arguments])


def _steps(first, last):
    return range(quantities.whole(first, -math.inf), quantities.whole(last, -math.inf) + 1)


def _symbol(name):
    if metric := {"f1_r_at_corner": "C", "f1_r_L2": "L2"}.get(name):
        return lambda at: quantities.f1_derivative(at, metric)
    return (lambda at: np.euler_gamma) if name == "Euler" else lambda at: at[name]


@cache
def _ends(side):
    """A function of the point, which gives numbers that the side lies between."""
    name = type(side).__name__
    if name not in _WORST_CASES:
        number = _compiled(side)
        return lambda at: (number(at),) * 2
    order, metric = [_compiled(each) for each in side.args[:2]], str(side.args[2])

    def ends(at):
        if side in at:
            return 0, at[side]
        return quantities.attained(name, at, [each(at) for each in order], metric), math.inf

    return ends


def _sign(left, right):
    if math.isnan(left - right):
        raise ValueError
    if math.isclose(left, right, rel_tol=1e-11, abs_tol=1e-300):
        return 0
    return 1 if left > right else -1


def _holds(formula, at):
    """True, False, or None where that cannot be told."""
    if formula.is_Relational:
        try:
            (a, b), (c, d) = _ends(formula.args[0])(at), _ends(formula.args[1])(at)
            signs = {*range(_sign(a, d), _sign(b, c) + 1)}
        except _NO_VALUE:
            return None
        allowed = _SIGNS[formula.rel_op]
        return signs <= allowed or (None if signs & allowed else False)
    name = type(formula).__name__
    if name == "Provided":
        at = _in_range(formula.args[1:], at)
        return at and _holds(formula.args[0], at)
    if name not in _CONNECTIVES:
        return {"BooleanTrue": True, "BooleanFalse": False}.get(name)
    truths = [_holds(part, at) for part in formula.args]
    if name in ("And", "Together") and False in truths:
        return False
    return None if None in truths else _CONNECTIVES[name](truths)


def _in_range(where, at):
    """The point with what the hypotheses define, or None. Order signs are left to `_grows`."""
    if any(_holds(condition, at) is False for condition in _plain_conditions(tuple(where))):
        return None
    try:
        for name, definition in _definitions(tuple(where)):
            at = at | {name: definition(at)}
        for condition in where:
            for i in range(1, int(at["N"]) + 1) if _has_indices(condition) else [None]:
                if not (_is_order(condition) or _holds(condition, at | {"i": i} if i else at)):
                    return None
    except _NO_VALUE:
        return None
    return at


@cache
def _plain_conditions(where):
    """Those that need no definition, and so turn most points away quickly."""
    defined = [each.lhs for each in where if isinstance(each, sp.Eq)]
    return [each for each in where if not each.has(*defined, sp.Indexed)]


@cache
def _definitions(where):
    equations = (each for each in where if isinstance(each, sp.Eq) and each.lhs.is_Symbol)
    # Measured numbers belong to one gamma and s, so those two are never overwritten.
    return [(str(x.lhs), _compiled(x.rhs)) for x in equations if str(x.lhs) not in ("gamma", "s")]


@cache
def _has_indices(condition):
    return condition.has(sp.Indexed)


def _is_order(formula):
    return type(formula).__name__ in ("SameOrder", "AtMostOrder")


@cache
def _is_asymptotic(formula, where):
    """Whether it has an open constant, so that no single point can show it false."""
    parts = sp.Tuple(formula, *where)
    defined = {str(equation.lhs) for equation in parts.atoms(sp.Eq) if equation is not formula}
    return any(map(_is_order, sp.preorder_traversal(formula))) or (
        formula.has(_C) and "c" not in defined
    )


def _ratios(formula):
    if type(formula).__name__ == "Together":
        return [pair for part in formula.args for pair in _ratios(part)]
    if _is_order(formula):
        both = type(formula).__name__ == "SameOrder"
        return [*pairwise(formula.args), *pairwise(formula.args[::-1] * both)]
    ordered = formula.is_Relational and formula.rel_op not in ("==", "!=")
    return [(formula.lts, formula.gts)] * ordered if ordered else []


def _grows(formula, early, late, by):
    """Whether a ratio that the formula calls bounded grows by this factor, or has no bound."""
    for small, large in _ratios(formula):
        try:
            (a, b), (c, d) = (
                [_compiled(x)(at | {"c": 1}) for x in (small, large)] for at in (early, late)
            )
        except _NO_VALUE:
            continue
        if min(a, c) > 1e-300 and (b < 0 or b == d == 0 or (d > 1e-300 and c / d > by * a / b)):
            return True
    return False


def violated(statement, *path, by=1.2):
    """Whether the statement is false at one point, or between an early and a late one."""
    try:
        path = [_in_range(statement.where, at) for at in path]
        if None in path:
            return False
        if len(path) == 1:
            return _holds(statement.formula, path[0]) is False
    except _NO_VALUE:
        return False
    orders = (condition for condition in statement.where if _is_order(condition))
    return _grows(statement.formula, *path, by) and not any(_grows(x, *path, by) for x in orders)


def counterexample(statement, cases=None):
    """A point, among `cases` if they are given, at which the statement is shown false."""
    points = cases or _candidates(tuple(statement.where), _names(statement))
    if not _is_asymptotic(statement.formula, tuple(statement.where)):
        return next((at for at in points if violated(statement, at)), None)
    for at in points[:40]:
        paths = [{"n": size} for size in _GROWING], [{"j": 10**3}, {"j": 10**60}], [{}, {}]
        for early, late in paths:
            if violated(statement, at | early, at | late):
                return at | late
    return None


def _names(statement):
    """What a point must give. None stands for a statement on the worst cases, which needs all."""
    text = sp.Tuple(statement.formula, *statement.where)
    names = {str(symbol) for symbol in text.free_symbols}
    calls = {type(call).__name__ for call in text.atoms(sp.Function)}
    if calls & {*_WORST_CASES}:
        return None
    if text.has(sp.Indexed):
        names |= {"indices", "r", "N", "s", "mu_1", "c_tilde"}
    if "card_Gamma" in calls:
        names |= {"n", "gamma"}
    return tuple(sorted(names & scattered()[0].keys()))


@cache
def _different(names):
    if names is None:
        return balanced()
    rows = dict.fromkeys(tuple(at[name] for name in names) for at in scattered())
    return [dict(zip(names, row, strict=True)) for row in rows]


@cache
def _candidates(where, names):
    """Points that meet these hypotheses, which most mutants share."""
    # Those on k[i] go last, being the slowest.
    where = sorted(where, key=_has_indices)
    return list(islice((at for at in _different(names) if _in_range(where, at)), 80))


def admits(statement, found):
    """Whether a check's own counterexample meets the hypotheses."""
    return _in_range(statement.where, _numbers(found)) is not None


def confirms(statement, found):
    """Whether a check's own counterexample is in the statement's range, and violates it."""
    if not _is_asymptotic(statement.formula, tuple(statement.where)):
        return violated(statement, _read(statement, found))
    if not any(
        sp.Symbol("t") in _number(x).free_symbols for name, x in found.items() if name != "f"
    ):
        at = _read(statement, found)
        paths = [{"n": size} for size in _GROWING] if "n" not in at else [{}, {}]
        return violated(statement, *(at | step for step in paths))
    steps = (2, 4) if "N" in found else (10**3, 10**6)
    return violated(statement, *(_read(statement, found, t) for t in steps), by=1.001)


def _number(text):
    return sp.sympify(str(text), {"inf": sp.oo}, convert_xor=True)


def _numbers(found, t=1):
    numbers = {name: x for name, x in found.items() if name not in ("f", "indices")}
    return {"norm_f": 1} | {name: float(_number(x).subs("t", t)) for name, x in numbers.items()}


def _read(statement, found, t=1):
    at = _numbers(found, t)
    if "k_N" in found:
        listed = [
            int(k) for k in str(found.get("indices", found["k_N"])).replace(" to", ",").split(",")
        ]
        at["indices"] = tuple(listed if len(listed) == at["N"] else range(listed[0], listed[1] + 1))
    for radius in statement.formula.atoms(sp.Function("minimal_radius")):
        # The radius is at most the largest term, and at least the largest that is not read.
        order = [_compiled(each)(at) for each in radius.args[:2]]
        asymptotic = _is_asymptotic(statement.formula, tuple(statement.where))
        sizes = quantities.term_sizes(at, order, str(radius.args[2]), 300 if asymptotic else 40)
        at[radius] = sizes[int(at["N"]) if asymptotic else 0]
    return at
