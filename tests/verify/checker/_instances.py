"""Random values for an axiom's free names. Most need only a sort; the rest are fitted to premises.

They include values that the guards exclude, so that a guard is missed if it is dropped.
"""

import ast
from functools import cache
from itertools import product

from ._interpreter import Bound, Interpreter, tree
from ._meanings import INDICES, SUBSETS, lp, meanings, sphere, the_class

_EXPONENTS = (0, 0, 1 / 4, 1 / 2, 1 / 2, 1, 1, 1, 3 / 2, 2, -1 / 2)
_ORDERS = (0, 0, 0, 0, 1, 1, 1, 1, 2, -1, 1 / 2)
_REALS = (-2, -1, -1 / 2, 0, 1 / 8, 1 / 2, 1, 1, 1, 3 / 2, 2, 2, 11 / 4, 3, 4, 7)
_VALUES = {
    **dict.fromkeys(("u", "v", "u1", "u2", "v1", "v2", "t", "e"), _EXPONENTS),
    **dict.fromkeys(("r1", "r2"), _ORDERS),
    **dict.fromkeys(("mu1", "mu2"), (-1, 0, 1 / 2, 2, 4)),
    "r": (*_ORDERS, 2, 3, 4),
    "k": (-1, 0, 1, 2, 5 / 2, 3, 4, 5, 7),
    "m": (0, 0, 0, 1, 1, 1, 2, -1, 1 / 2),
    "i": (-1, 0, 1 / 2, 1 / 2, 1, 2),
    "N": (-1, 0, 1 / 2, 1, 1, 2, 2, 3),
    "delta": (-1, 0, 0, 1 / 8, 1 / 4, 1 / 2, 1),
}
_SMALL, _LONG = range(-1, 4), range(-3, 20)
_TERMS = ((1,), (0, 1 / 2, 1, 2), (-2, -1, 0, 1 / 2, 1, 3))


class Table(dict):
    """A function that is 0, or a condition that is false, but at its keys."""

    def __call__(self, *at):
        return self.get(at, 0)


def _table(chance, name, arity):
    """Conditions have capitals. Off the integers, too, a table has values."""
    points = list(product((*_SMALL, 1 / 2), repeat=arity))
    if name.isupper():
        return Table.fromkeys(chance.sample(points, _count(chance, len(points))), True)
    return Table(zip(points, chance.choices(chance.choice(_TERMS), k=len(points)), strict=True))


def _count(chance, most):
    return min(most, chance.choice((0, 1, 2, most // 4, most // 2, most // 2, most - 1, most)))


@cache
def _free_names(text):
    """With their numbers of arguments, or None for a real."""
    found = {}

    def visit(node, bound):
        bound = bound | {x.arg for x in node.args.args} if isinstance(node, ast.Lambda) else bound
        if isinstance(node, ast.Call) and node.func.id not in bound:
            found[node.func.id] = len(node.args)
        if isinstance(node, ast.Name) and node.id not in bound:
            found.setdefault(node.id, None)
        for child in ast.iter_child_nodes(node):
            visit(child, bound)

    visit(tree(text), {"implies", "all", "all_functions", *meanings(_SMALL, None)})
    return found


def instance(name, axiom, chance):
    """An interpreter, and the values that it has."""
    x = {}
    for key, arity in _free_names(axiom["formula"]).items():
        if arity is not None:
            x[key] = _table(chance, key, arity)
        else:
            x[key] = Bound() if key in "AB" else chance.choice(_VALUES.get(key, _REALS))
    if "O" in x:
        x["O"] = Table.fromkeys(chance.choice(SUBSETS), True)
    _fit(name, x, chance)
    window = _LONG if axiom["group"] == "Sums against integrals" else _SMALL
    shift, slope = chance.choice(_REALS), chance.choice((-1, 0, 1))

    def functions(bound):
        if bound == "O":
            return [Table.fromkeys(O, True) for O in SUBSETS]
        arrays = the_class(x["mu1"], x["mu2"], x["u"]), sphere(x["v"], size=x["delta"])
        # The second half are the negatives of the first.
        return [Table(zip(INDICES, c, strict=True)) for c in arrays[bound == "xi"][:14].tolist()]

    fixed = meanings(window, lambda at: shift + slope * at)
    return Interpreter(fixed, x, (*window, 1 / 2), functions), x


def _fit(name, x, chance):
    """Make the premises likely, and often only just true."""

    def mostly(value, *others):
        return value if chance.random() < 0.75 else chance.choice(others)

    def row(j):
        return lp(x["u"], [x["f"](k, j) for k in _SMALL if x["P"](k, j)])

    match name:
        case "induction":
            x["P"] = mostly(
                Table({(i,): True for i in range(chance.choice((1, 2, 5, 5, 5)))}), x["P"]
            )
            x["r"] = min(x["r"], _SMALL[-1])
        case "supremum":
            terms = [x["f"](k) for k in _SMALL if x["P"](k)]
            x["B"] = mostly(max(terms, default=-1), *_REALS)
        case "comparison" | "comparison_of_rows":
            x["Q"] = mostly(Table(x["Q"] | x["P"]), x["Q"], x["P"])
            share = mostly(1, 1 / 2, 2, -2)
            x["f"] = Table({at: share * x["c"] * g for at, g in x["g"].items()})
        case "rows_above" | "rows_below":
            x["Q"] = mostly(Table({at[1:]: True for at in x["P"]}), x["Q"])
            share = mostly(1, 1 / 2, 2, -2)
            x["g"] = Table({(j,): share * row(j) for j in _SMALL})
        case "one_row":
            x["P"] = mostly(x["P"], Table({at: True for at in x["P"] if at[1] == x["i"]}))
        case "holder":
            x["g"] = mostly(x["f"], x["g"])
            for key in "uv":
                x[key] = x[f"{key}1"] + x[f"{key}2"] + chance.choice((0, 0, 0, -1 / 2, 1))
        case "increasing_sum":
            x["X"] = mostly(abs(x["X"]), x["X"])
            first, count = chance.choice(_SMALL), chance.randrange(5)
            x["P"] = Table({(first + i * mostly(1, 2),): True for i in range(count)})
            x["d"] = first - x["X"] - mostly(1, 0, 2)
            x["N"] = mostly(len(x["P"]), x["N"])
        case "nikolskii":
            degrees = chance.randrange(4), chance.randrange(4)
            x["P"] = Table(
                {(k, j): True for k in range(degrees[0] + 1) for j in range(degrees[1] + 1)}
            )
            x["X"], x["Y"] = (
                d - x[r] + mostly(1, 0, 3 / 2) for d, r in zip(degrees, ("r1", "r2"), strict=True)
            )
        case "radius_above":
            x["N"] = len(x["O"]) + mostly(0, -1, -1, 1 / 2)
        case "zero_information":
            c = mostly(1, 2) * chance.choice(the_class(x["mu1"], x["mu2"], x["u"]))
            x["c"] = Table(zip(INDICES, c.tolist(), strict=True))
            x["P"] = Table({at: True for at in INDICES if x["c"][at]})
            x["O"] = Table({at: True for at in INDICES if mostly(at not in x["P"], True, False)})
            x["X"] = mostly(2, 1, 3)
