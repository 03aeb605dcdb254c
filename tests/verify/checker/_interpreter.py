"""Evaluate a formula of `axioms.toml` on one instance. Nothing here comes from legdiff.

Numbers are floats. Instances are made of simple fractions, so sides that differ by rounding alone
are taken as equal. A "for all" runs over the instance's own few numbers or functions.
"""

import ast
import math
from functools import cache
from itertools import product

_ROUNDING = 1e-9


class Bound:
    """A free name that takes the tightest value for which its premise holds."""

    def __init__(self):
        self.seen = []


def at_most(x, y):
    if isinstance(x, Bound) or isinstance(y, Bound):
        bound, seen = (y, (x, x)) if isinstance(y, Bound) else (x, (-y, y))
        bound.seen.append(seen)
        return True
    return x <= y or math.isclose(x, y, rel_tol=_ROUNDING, abs_tol=_ROUNDING**1.5)


def is_natural(x):
    return x >= 0 and x == round(x)


_RELATIONS = {
    "LtE": at_most,
    "GtE": lambda x, y: at_most(y, x),
    "Lt": lambda x, y: not at_most(y, x),
    "Gt": lambda x, y: not at_most(x, y),
    "Eq": lambda x, y: at_most(x, y) and at_most(y, x),
}


def _call(name, *arguments):
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class _Meaning(ast.NodeTransformer):
    """Powers and quotients as the header has them, and each part of `implies` as a lambda."""

    def visit_BinOp(self, node):
        self.generic_visit(node)
        name = {ast.Pow: "_power", ast.Div: "_quotient"}.get(type(node.op))
        return _call(name, node.left, node.right) if name else node

    def visit_Compare(self, node):
        self.generic_visit(node)
        sides = [node.left, *node.comparators]
        pairs = zip(node.ops, sides, sides[1:], strict=False)
        parts = [_call(f"_{type(relation).__name__}", x, y) for relation, x, y in pairs]
        return ast.BoolOp(ast.And(), parts) if parts[1:] else parts[0]

    def visit_Call(self, node):
        self.generic_visit(node)
        if node.func.id == "implies":
            node.args = [
                ast.Lambda(ast.arguments([], [], None, [], [], None, []), x) for x in node.args
            ]
        return node


def tree(text):
    return ast.parse(" ".join(text.split()), mode="eval")


@cache
def _compiled(text):
    return compile(ast.fix_missing_locations(_Meaning().visit(tree(text))), "<axiom>", "eval")


class Interpreter:
    """`meanings` has the fixed functions and quantities, and `values` the free names."""

    def __init__(self, meanings, values, numbers, functions):
        ln = meanings["ln"]
        self._depth, self._bounds = 0, {k: x for k, x in values.items() if isinstance(x, Bound)}
        self._names = {
            "__builtins__": {},
            **{f"_{name}": relation for name, relation in _RELATIONS.items()},
            "_power": lambda x, y: x**y if x > 0 else math.exp(y * ln(x)),
            "_quotient": lambda x, y: x / y if y > 0 else x * math.exp(-ln(y)),
            "implies": self._implies,
            "all": lambda body: all(
                body(*point) for point in product(numbers, repeat=body.__code__.co_argcount)
            ),
            "all_functions": lambda body: all(map(body, functions(body.__code__.co_varnames[0]))),
            **meanings,
            **values,
        }

    def holds(self, text):
        return bool(eval(_compiled(text), self._names))

    def _implies(self, *parts):
        *premises, conclusion = parts
        outermost = not self._depth
        self._depth += 1
        met = all(premise() and (not outermost or self._settled()) for premise in premises)
        result = not met or conclusion()
        self._depth -= 1
        if outermost:
            self._names |= {name: Bound() for name in self._bounds}
        return result

    def _settled(self):
        """Give each bound that a premise has just met its value. No real bounds infinity."""
        for name in self._bounds:
            bound = self._names[name]
            if isinstance(bound, Bound) and bound.seen:
                self._names[name] = max(bound.seen)[1]
                if math.isinf(self._names[name]):
                    return False
        return True
