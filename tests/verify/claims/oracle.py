"""Show a statement false by evaluating it in floats, at points in and around its range.

It shares no code with the checks. It can miss that a statement is false, but what it shows is so.
"""

import math
import random
from functools import cache
from itertools import islice, pairwise

import numpy as np
import sympy as sp

from . import quantities

_NO_VALUE = (ArithmeticError, LookupError, ValueError)
_SIGNS = {"<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1], "==": [0], "!=": [-1, 1]}
_SMALL = (-1, 0, 0, 1, 1, 1, 2, 2, 3, 4)
_AXES = {
    "r": (*_SMALL, 1, 1, 2, 3, 5),
    "N": (*_SMALL, 1, 2, 8, 40),
    "n": (*_SMALL, 3, 4, 5, 6, 9, 64, 1000, 10**5),
    "k": (*_SMALL, 3, 4, 5, 6, 7, 8, 11),
    "j": (*_SMALL, 2, 3, 5),
    "l": _SMALL,
    "m": _SMALL,
    "x": (0.3, -0.8, 1),
    "s": (-1, 0.75, 1, 1, 1.5, 2, 2, 4),
    "p": (0.75, 1, 2, math.inf),
    "gamma": (-1, 0, 0.75, 1, 1, 1.25, 1.5, 2, 2, 3),
    "delta": (1e-3, 0.5, 0.5, 1, 2),
    "c_tilde": (-1, 0, 0.5, 0.5, 2),
    "norm_f": (1,),
}
_GROWING = (2.0**60, 2.0**120)


@cache
def _points():
    draw, points = random.Random(0), []
    for _ in range(3000):
        at = {name: draw.choice(axis) for name, axis in _AXES.items()}
        at["mu_1"] = draw.choice([-1, *(2 * at["r"] + step / 2 for step in range(-2, 7))])
        at["mu_2"] = at["mu_1"] - 2 * at["r"] + draw.randrange(-2, 7) / 2
        r, count = at["r"], max(at["N"], 0)
        first = draw.choice([count, count, 2 * count + 1]) + r + draw.choice([-1, 0, 0, 0, 1])
        step = draw.choice([1, 1, 2])
        points.append(at | {"indices": tuple(range(first, first + step * count, step))})
        if draw.random() < 0.3:
            points[-1]["k"] = at["l"] + r + 2 * at["m"]
    return points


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
        return lambda at: sum(
            term(at | {index.name: step})
            for step in range(quantities.whole(first(at), -99), quantities.whole(last(at), -99) + 1)
        )
    if isinstance(node, sp.Derivative):
        degree = _compiled(node.expr.args[0])
        return lambda at: quantities.phi(degree(at), 1, at["x"]) / math.sqrt(degree(at) + 0.5)
    if name == "card_Gamma" and node.args[1] == 0:
        order = _compiled(node.args[0])
        return lambda at: quantities.cross_size(order(at), at["n"], at["gamma"])
    if name == "truncation_error" and node.args[1] == 0:
        order, metric = _compiled(node.args[0]), str(node.args[2])
        return lambda at: at["norm_f"] * quantities.truncation_order(at, order(at), metric)
    if name == "minimal_radius":
        return lambda at: at[node]
    arguments = [_compiled(argument) for argument in node.args]
    return lambda at: quantities.FUNCTIONS[name](*[argument(at) for argument in arguments])


def _symbol(name):
    if metric := {"f1_r_at_corner": "C", "f1_r_L2": "L2"}.get(name):
        return lambda at: quantities.f1_derivative(at, metric)
    return (lambda at: np.euler_gamma) if name == "Euler" else lambda at: at[name]


def _holds(formula, at):
    if formula is sp.true or formula is sp.false:
        return bool(formula)
    if formula.is_Relational:
        left, right = _compiled(formula.args[0])(at), _compiled(formula.args[1])(at)
        if math.isnan(left - right):
            raise ValueError
        # Terms of order 1 may cancel to a rounding error where one side is exactly 0.
        equal = math.isclose(left, right, rel_tol=1e-11, abs_tol=0 if left * right else 1e-13)
        return (0 if equal else 1 if left > right else -1) in _SIGNS[formula.rel_op]
    truths = [_holds(part, at) for part in formula.args if _is_connective(formula)]
    return _CONNECTIVES[type(formula).__name__](truths)


_CONNECTIVES = {"And": all, "Together": all, "Or": any, "Equivalent": lambda x: len(set(x)) == 1}


def _is_connective(formula):
    return type(formula).__name__ in _CONNECTIVES


def _in_range(where, at):
    """The point with what the hypotheses define, or None. Order signs are left to `_grows`."""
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
def is_asymptotic(formula):
    """Whether it has an open constant, so that no single point can show it false."""
    return any(_is_order(node) or str(node) == "c" for node in sp.preorder_traversal(formula))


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
            return not _holds(statement.formula, path[0])
    except _NO_VALUE:
        return False
    orders = (condition for condition in statement.where if _is_order(condition))
    return _grows(statement.formula, *path, by) and not any(_grows(x, *path, by) for x in orders)


def counterexample(statement, cases=None):
    """A point, among `cases` if they are given, at which the statement is shown false."""
    points = cases or _candidates(tuple(statement.where), _names(statement))
    if not is_asymptotic(statement.formula):
        return next((at for at in points if violated(statement, at)), None)
    for at in points[:40]:
        paths = [{"n": size} for size in _GROWING], [{"j": 10**3}, {"j": 10**60}], [{}, {}]
        for early, late in paths:
            if violated(statement, at | early, at | late):
                return at | late
    return None


def _names(statement):
    """What a point must give: the symbols, and what the quantities depend on."""
    text = sp.Tuple(statement.formula, *statement.where)
    names = {str(symbol) for symbol in text.free_symbols}
    if text.has(sp.Indexed):
        names |= {"indices", "r", "N", "s", "mu_1", "c_tilde"}
    if {type(call).__name__ for call in text.atoms(sp.Function)} - set(quantities.FUNCTIONS):
        names |= {"n", "gamma", "s", "mu_1", "mu_2", "norm_f"}
    return tuple(sorted(names & _points()[0].keys()))


@cache
def _different(names):
    rows = dict.fromkeys(tuple(at[name] for name in names) for at in _points())
    return [dict(zip(names, row, strict=True)) for row in rows]


@cache
def _candidates(where, names):
    """Points that meet these hypotheses, which most mutants share."""
    # Those on k[i] go last, being the slowest.
    where = sorted(where, key=_has_indices)
    return list(islice((at for at in _different(names) if _in_range(where, at)), 120))


def confirms(statement, found):
    """Whether a check's own counterexample is in the statement's range, and violates it."""
    if not is_asymptotic(statement.formula):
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
    return sp.sympify(str(text), convert_xor=True)


def _read(statement, found, t=1):
    numbers = {name: x for name, x in found.items() if name not in ("f", "indices")}
    at = {"norm_f": 1} | {name: float(_number(x).subs("t", t)) for name, x in numbers.items()}
    if "k_N" in found:
        listed = [
            int(k) for k in str(found.get("indices", found["k_N"])).replace(" to", ",").split(",")
        ]
        at["indices"] = tuple(listed if len(listed) == at["N"] else range(listed[0], listed[1] + 1))
    for radius in statement.formula.atoms(sp.Function("minimal_radius")):
        # The radius is at most the largest term, and at least the largest that is not read.
        order = [_compiled(each)(at) for each in radius.args[:2]]
        asymptotic = is_asymptotic(statement.formula)
        sizes = quantities.term_sizes(at, order, str(radius.args[2]), 300 if asymptotic else 40)
        at[radius] = sizes[int(at["N"]) if asymptotic else 0]
    return at
