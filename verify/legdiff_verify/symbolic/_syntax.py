"""Read an expression into a tree. Nothing is evaluated, so an expression cannot run code.

The grammar, from the loosest binding to the tightest:

    list        comparison ("," comparison)*     a Tuple, if there is a comma
    comparison  sum (("<" | "<=" | ">" | ">=" | "==" | "!=") sum)*
    sum         + and -, from the left
    product     * and /, from the left
    sign        -a, so that -x^2 is -(x^2)
    power       ^ or **, from the right; the exponent may have a sign
    factorial   a!, read as factorial(a)
    atom        number, name, name(list), (list)

`=` is read as `==`, and `and` as a comma. Numbers are exact: 0.3 is 3/10. Names mean
nothing here: each consumer keeps its own whitelist.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NoReturn, TypeAlias

from legdiff_verify import RefusalError

MAX_LENGTH = 2000
MAX_DEPTH = 100
MAX_EXPONENT = 10_000  # of ten, in a literal such as 1e-300
MAX_BITS = 200_000  # of a numerator or denominator that arithmetic on literals may reach


@dataclass(frozen=True)
class Number:
    """A literal. It is never negative: -1 is a `Unary`."""

    value: Fraction


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Call:
    name: str
    args: tuple[Node, ...]


@dataclass(frozen=True)
class Tuple:
    items: tuple[Node, ...]


@dataclass(frozen=True)
class Unary:
    """`op` is always "-": a leading plus is dropped."""

    op: str
    operand: Node


@dataclass(frozen=True)
class Binary:
    """`op` is one of + - * / ^."""

    op: str
    left: Node
    right: Node


@dataclass(frozen=True)
class RelationChain:
    """A chain: `ops[i]` stands between `operands[i]` and `operands[i + 1]`."""

    ops: tuple[str, ...]
    operands: tuple[Node, ...]


Node: TypeAlias = Number | Name | Call | Tuple | Unary | Binary | RelationChain

_TOKEN = re.compile(
    r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[A-Za-z][A-Za-z0-9_]*|\*\*|[<>=!]=|\S"
)
_SPELLINGS = {"**": "^", "=": "==", "and": ",", "≤": "<=", "≥": ">=", "≠": "!=", "π": "pi"}
_SPELLINGS |= {"×": "*", "·": "*"}
_RELATIONS = ("<", "<=", ">", ">=", "==", "!=")
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 4}
_SIGN_BINDING = 3
_TOO_DEEP = f"The expression is nested or chained more than {MAX_DEPTH} deep. Simplify it."


def parse(text: str) -> Node:
    """The tree of `text`, at most `MAX_DEPTH` deep, or a refusal that says where reading failed."""
    if len(text) > MAX_LENGTH:
        raise RefusalError(
            f"The expression has {len(text)} characters, and the limit is {MAX_LENGTH}."
        )
    tree = _Parser(text).whole()
    level = [tree]
    for _ in range(MAX_DEPTH):
        level = [child for node in level for child in children(node)]
    if level:
        raise RefusalError(_TOO_DEEP)
    return tree


def parse_number(text: str) -> Fraction:
    """The exact value of text such as -0.3, 4/5, 1e-8 or 1 - 2^-53."""
    value = rational_value(parse(text))
    if value is None:
        raise RefusalError(
            f"{text!r} is not a finite rational number. Write one as in 3, -0.25, 4/5 or 1e-8."
        )
    return value


def children(node: Node) -> tuple[Node, ...]:
    """The node's direct subtrees."""
    match node:
        case Call(_, parts) | Tuple(parts) | RelationChain(_, parts):
            return parts
        case Unary(_, operand):
            return (operand,)
        case Binary(_, left, right):
            return (left, right)
    return ()


def walk(node: Node) -> Iterator[Node]:
    """Every node of the tree, parents first."""
    yield node
    for child in children(node):
        yield from walk(child)


def rational_value(node: Node) -> Fraction | None:
    """The value of a tree of literals, + - * / and whole powers; None for any other tree.

    Division by zero is refused, and so is a result past `MAX_BITS`, before it is computed.
    """
    match node:
        case Number(value):
            return value
        case Unary(_, operand):
            inner = rational_value(operand)
            return None if inner is None else -inner
        case Binary(op, left, right):
            a, b = rational_value(left), rational_value(right)
            if a is not None and b is not None and (op != "^" or b.denominator == 1):
                return _arithmetic(op, a, b)
    return None


def _arithmetic(op: str, a: Fraction, b: Fraction) -> Fraction:
    if (op == "/" and b == 0) or (op == "^" and a == 0 and b < 0):
        raise RefusalError("The expression divides by zero.")
    size_a, size_b = (max(abs(v.numerator), v.denominator).bit_length() - 1 for v in (a, b))
    if (size_a * abs(b) if op == "^" else size_a + size_b) > MAX_BITS:
        raise RefusalError(
            f"A number in the expression needs more than {MAX_BITS:,} bits, which is the limit."
        )
    if op == "^":
        return a ** int(b)
    if op == "/":
        return a / b
    return a * b if op == "*" else a + b if op == "+" else a - b


class _Parser:
    """Precedence climbing over the tokens of one text. The empty token marks the end."""

    def __init__(self, text: str) -> None:
        self.text = text
        found = _TOKEN.finditer(text.replace("−", "-"))
        self.tokens = [(_SPELLINGS.get(m[0], m[0]), m.start()) for m in found] + [("", len(text))]
        self.position = 0
        self.depth = 0

    @property
    def next(self) -> str:
        return self.tokens[self.position][0]

    def take(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1][0]

    def fail(self, expected: str) -> NoReturn:
        token, start = self.tokens[self.position]
        found = f"{token!r} at character {start + 1}" if token else "the end"
        raise RefusalError(f"Cannot read {self.text!r}: found {found}, and expected {expected}.")

    def whole(self) -> Node:
        items = self.items(until="")
        return items[0] if len(items) == 1 else Tuple(items)

    def items(self, until: str) -> tuple[Node, ...]:
        found = []
        while True:
            ops, operands = [], [self.operation(0)]
            while self.next in _RELATIONS:
                ops.append(self.take())
                operands.append(self.operation(0))
            found.append(RelationChain(tuple(ops), tuple(operands)) if ops else operands[0])
            if self.next not in (",", until):
                self.fail("an operator, as in 2*x" if self.next else "')'")
            if self.take() == until:
                return tuple(found)

    def operation(self, floor: int) -> Node:
        """The longest operand whose operators all bind tighter than `floor`."""
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise RefusalError(_TOO_DEEP)
        node: Node
        if self.next in ("+", "-"):
            sign, operand = self.take(), self.operation(_SIGN_BINDING)
            node = Unary("-", operand) if sign == "-" else operand
        else:
            node = self.atom()
            if self.next == "!":
                self.take()
                node = Call("factorial", (node,))
        while _BINDING.get(self.next, 0) > floor:
            op = self.take()
            node = Binary(op, node, self.operation(_SIGN_BINDING if op == "^" else _BINDING[op]))
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if re.match(r"\.?[0-9]", self.next):
            if abs(int(self.next.lower().partition("e")[2] or 0)) > MAX_EXPONENT:
                self.fail(f"an exponent of ten no larger than {MAX_EXPONENT}")
            return Number(Fraction(self.take()))
        if self.next == "(":
            self.take()
            items = self.items(until=")")
            return items[0] if len(items) == 1 else Tuple(items)
        if not re.match("[A-Za-z]", self.next):
            self.fail("a number, a name or '('")
        name = self.take()
        if self.next != "(":
            return Name(name)
        self.take()
        return Call(name, self.items(until=")"))
