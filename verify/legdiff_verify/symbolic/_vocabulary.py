"""What a statement may say, and what can be read off its tree without evaluating it."""

from collections.abc import Collection

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._syntax import (
    Binary,
    Call,
    Name,
    Node,
    RelationChain,
    Tuple,
    Unary,
    children,
    rational_value,
)

FUNCTIONS = {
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

SIGNS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}
"""The signs of left - right that each relation allows."""

_NOT_VARIABLES = {"pi", "oo", "inf", "infinity", "nan", "true", "false"}


def validate(node: Node) -> None:
    """Refuse anything but an expression in the vocabulary."""
    parts = children(node)
    match node:
        case Tuple() | RelationChain():
            raise RefusalError("A list or a comparison stands where a number is needed.")
        case Name(name) if name.lower() in _NOT_VARIABLES:
            raise RefusalError(
                f"{name} has no meaning here: numbers are rational, and names are integer "
                "variables. Use a rational bound, or leave the range open."
            )
        case Name(name) if name in FUNCTIONS:
            raise RefusalError(f"{name} is a function. Write it as {FUNCTIONS[name]}.")
        case Call(name, _) if name not in FUNCTIONS:
            raise RefusalError(
                f"There is no function {name}. The functions are {', '.join(FUNCTIONS)}. "
                f"For a product, write {name}*(...)."
            )
        case Call("Sum", (body, Tuple((Name() as index, first, last)))):
            parts = (body, index, first, last)
        case Call(name, args) if name == "Sum" or len(args) != FUNCTIONS[name].count(",") + 1:
            raise RefusalError(f"Write {name} as {FUNCTIONS[name]}.")
        case Binary("^", _, right) if (power := rational_value(right)) and power.denominator > 2:
            raise RefusalError(
                f"The exponent {power} is not a multiple of 1/2. Raise both sides to a power."
            )
    for part in parts:
        validate(part)


def variables(node: Node) -> list[str]:
    """The names that no Sum binds, in order of first appearance."""
    match node:
        case Name(name):
            return [name]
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
