"""What a statement may say, and what can be read off its tree without evaluating it."""

from collections.abc import Collection
from fractions import Fraction

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._syntax import (
    Binary,
    Call,
    Name,
    Node,
    Number,
    RelationChain,
    Tuple,
    Unary,
    children,
    rational_value,
    walk,
)

ALGEBRAIC = {
    "Sum": "Sum(expression, (i, first, last))",
    "sqrt": "sqrt(x)",
    "abs": "abs(x)",
    "min": "min(x, y)",
    "max": "max(x, y)",
    "floor": "floor(x)",
    "ceiling": "ceiling(x)",
    "factorial": "factorial(n)",
    "binomial": "binomial(n, k)",
    "B": "B(k, l, r)",
    "supnorm": "supnorm(k, r)",
    "l2norm": "l2norm(k, r)",
}
"""The functions that the prover for integers knows. Their names cannot be variables."""

_ELEMENTARY = ("exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "gamma", "zeta")
FUNCTIONS = ALGEBRAIC | {name: f"{name}(x)" for name in _ELEMENTARY}
FUNCTIONS |= {name: f"{name}(n, x) or {name}(n, x, order)" for name in ("P", "phi")}

SIGNS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}
"""The signs of left - right that each relation allows."""

INFINITY = Name("oo")
MINUS_INFINITY = Unary("-", INFINITY)

_INFINITIES = ("oo", "inf", "infty", "infinity")
_NOT_VARIABLES = ("pi", "nan", "true", "false")
_SYNONYMS = {"ln": "log", "arctan": "atan"}


def standard(node: Node) -> Node:
    """With one spelling for infinity and each function, and the arguments that may be left out."""
    match node:
        case Name(name) if name.lower() in _INFINITIES:
            return INFINITY
        case Call("min" | "max" as name, args) if 2 < len(args) <= 20:
            return Call(name, (standard(Call(name, args[:-1])), standard(args[-1])))
        case Call("P" | "phi" as name, (degree, x)):
            return Call(name, (standard(degree), standard(x), Number(Fraction(0))))
        case Call(name, args):
            return Call(_SYNONYMS.get(name, name), tuple(map(standard, args)))
        case Tuple(items):
            return Tuple(tuple(map(standard, items)))
        case RelationChain(ops, operands):
            return RelationChain(ops, tuple(map(standard, operands)))
        case Unary(op, operand):
            return Unary(op, standard(operand))
        case Binary(op, left, right):
            return Binary(op, standard(left), standard(right))
    return node


def validate(node: Node) -> None:
    """Refuse anything but an expression in the vocabulary, spelt in the standard way."""
    parts = children(node)
    match node:
        case Tuple() | RelationChain():
            raise RefusalError("A list or a comparison stands where a number is needed.")
        case Name(name) if name.lower() in _INFINITIES:
            raise RefusalError(
                "oo is not a number. It may be the last limit of a Sum, -oo may be the first, "
                "and either may end a comparison, as in 0 <= x < oo."
            )
        case Name(name) if name != "pi" and name.lower() in _NOT_VARIABLES:
            raise RefusalError(f"{name} has no meaning here. The only named constant is pi.")
        case Name(name) if name in ALGEBRAIC:
            raise RefusalError(f"{name} is a function. Write it as {FUNCTIONS[name]}.")
        case Call(name, _) if name not in FUNCTIONS:
            raise RefusalError(
                f"There is no function {name}. The functions are {', '.join(FUNCTIONS)}. "
                f"For a product, write {name}*(...)."
            )
        case Call("Sum", (body, Tuple((Name() as index, first, last)))) if index.name != "pi":
            limits = [first] * (first != MINUS_INFINITY) + [last] * (last != INFINITY)
            parts = (body, index, *limits)
        case Call(name, args) if name == "Sum" or len(args) != _arity(name):
            raise RefusalError(f"Write {name} as {FUNCTIONS[name]}.")
    for part in parts:
        validate(part)


def _arity(name: str) -> int:
    return FUNCTIONS[name].rpartition("(")[2].count(",") + 1


def is_algebraic(tree: Node) -> bool:
    """Whether it keeps to the words of the prover for integers."""
    for node in walk(tree):
        match node:
            case Name("pi" | "oo"):
                return False
            case Call(name, _) if name not in ALGEBRAIC:
                return False
            case Binary("^", _, right) if (
                power := rational_value(right)
            ) and power.denominator > 2:
                return False
    return True


def variables(node: Node) -> list[str]:
    """The names that no Sum binds, in order of first appearance."""
    match node:
        case Name(name):
            return [] if name in ("pi", "oo") else [name]
        case Call("Sum", (body, Tuple((Name(index), first, last)))):
            found = [name for name in variables(body) if name != index]
            found += variables(first) + variables(last)
        case _:
            found = [name for child in children(node) for name in variables(child)]
    return list(dict.fromkeys(found))


def degree(node: Node, names: Collection[str]) -> int | None:
    """A bound on the degree in these variables, or None unless it is written as a polynomial."""
    if not any(name in names for name in variables(node)):
        return 0
    match node:
        case Name():
            return 1
        case Unary(_, operand):
            return degree(operand, names)
        case Call("Sum", (body, Tuple((Name(index), first, last)))):
            if degree(first, names) == degree(last, names) == 0:
                return degree(body, set(names) - {index})
        case Binary(op, left, right):
            a, b = degree(left, names), degree(right, names)
            if a is None or b is None:
                return None
            if op in "+-*":
                return a + b if op == "*" else max(a, b)
            if op == "/":
                return a if b == 0 else None
            power = rational_value(right)
            if power is not None and power.denominator == 1 and power >= 0:
                return a * int(power) or 1
    return None
