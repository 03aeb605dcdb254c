"""A statement and its range, checked for form and size, and tested at single points."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from flint import ctx, fmpz

from legdiff_verify import RefusalError
from legdiff_verify.symbolic import _surds as surds
from legdiff_verify.symbolic._evaluate import (
    MAX_BITS,
    MAX_TERMS,
    NotAlgebraicError,
    UndefinedError,
    evaluate,
)
from legdiff_verify.symbolic._reading import declarations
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
from legdiff_verify.symbolic._vocabulary import (
    INFINITY,
    MINUS_INFINITY,
    SIGNS,
    degree,
    is_algebraic,
    standard,
    validate,
    variables,
)

MAX_VARIABLES = 8
MAX_DEGREE = 1000
MAX_NESTED_SUMS = 3


class Relation(NamedTuple):
    """One link of a chain of comparisons."""

    left: Node
    op: str
    right: Node

    @property
    def difference(self) -> Node:
        return Binary("-", self.left, self.right)


@dataclass(frozen=True)
class Conjecture:
    """Every relation of `statement` is to hold at each point that meets `conditions`.

    The variables are integers, but for the `reals`.
    """

    statement: tuple[Relation, ...]
    conditions: tuple[Relation, ...]
    reals: frozenset[str] = frozenset()

    @classmethod
    def read(cls, statement: Node, where: Sequence[Node]) -> "Conjecture":
        """Refuse what is malformed or too large."""
        reals, where = declarations(where)
        conjecture = cls(
            tuple(_relations(statement, "The statement")),
            tuple(link for node in where for link in _relations(node, "Each part of the range")),
            reals,
        )
        if (count := len(conjecture.variables)) > MAX_VARIABLES:
            raise RefusalError(f"There are {count} variables, and the limit is {MAX_VARIABLES}.")
        for link in conjecture.statement + conjecture.conditions:
            _refuse_if_huge(link.difference)
        return conjecture

    @property
    def variables(self) -> list[str]:
        links = self.statement + self.conditions
        return variables(Tuple(tuple(link.difference for link in links)))

    @property
    def is_algebraic(self) -> bool:
        """Whether it is one for the prover for integers: in its words, and with a linear range."""
        names = self.variables
        return (
            not self.reals.intersection(names)
            and all(is_algebraic(link.difference) for link in self.statement + self.conditions)
            and all(degree(link.difference, names) in (0, 1) for link in self.conditions)
        )

    @property
    def unrestricted(self) -> list[str]:
        """The variables that no condition mentions."""
        named = Conjecture((), self.conditions).variables
        return [name for name in self.variables if name not in named]

    def with_value(self, name: str, value: Node) -> "Conjecture":
        """The conjecture with an expression in place of a variable of the statement."""
        links = (
            Relation(substitute(left, name, value), op, substitute(right, name, value))
            for left, op, right in self.statement
        )
        return replace(self, statement=tuple(links))

    def contains(self, point: Mapping[str, int]) -> bool:
        return all(
            surds.sign(evaluate(link.difference, point)) in SIGNS[link.op]
            for link in self.conditions
        )

    def fault(self, point: Mapping[str, int], *, terms: int = MAX_TERMS) -> str | None:
        """Why the statement fails at the point, in exact arithmetic, or None if it holds."""
        for left, op, right in self.statement:
            try:
                a, b = evaluate(left, point, terms=terms), evaluate(right, point, terms=terms)
            except UndefinedError as error:
                return f"{error}, so it has no value"
            if surds.sign(a - b) not in SIGNS[op]:
                return (
                    f"it says that {brief(a)} {op} {brief(b)}, and left - right is {brief(a - b)}"
                )
        return None


def at_point(point: Mapping[str, int]) -> str:
    """As in "at k = 6, l = 0", however many digits it takes."""
    pairs = ", ".join(f"{name} = {fmpz(value)}" for name, value in point.items())
    return f"at {pairs}" if point else "as it stands"


def brief(value: surds.Exact) -> str:
    """The exact value if it is short, and else only digits that are certain."""
    if surds.sign(value) == 0:
        return "0"
    if surds.bits(value) < 200 and len(str(value)) <= 60:
        return str(value)
    with ctx.workprec(256 + 4 * surds.bits(value) * isinstance(value, surds.Surd)):
        return f"about {surds.ball(value).str(12, radius=False)}"


def _relations(node: Node, what: str) -> Iterator[Relation]:
    if isinstance(node, Tuple):
        for item in node.items:
            yield from _relations(item, what)
        return
    if not isinstance(node, RelationChain):
        raise RefusalError(
            f"{what} must compare two sides by <, <=, >, >=, == or !=, as in k >= 1."
        )
    operands = list(map(standard, node.operands))
    for link in map(_finite, map(Relation, operands, node.ops, operands[1:])):
        validate(link.difference)
        yield link


def _finite(link: Relation) -> Relation:
    """x < oo says only that x has a value."""
    low, high = (link.left, link.right) if link.op[0] == "<" else (link.right, link.left)
    if link.op[0] not in "<>" or (low == MINUS_INFINITY) == (high == INFINITY):
        return link
    zero = Number(Fraction(0))
    return Relation(Binary("*", zero, low if high == INFINITY else high), "==", zero)


def _refuse_if_huge(tree: Node) -> None:
    if _nesting(tree) > MAX_NESTED_SUMS:
        raise RefusalError(f"Sums may be nested {MAX_NESTED_SUMS} deep at most.")
    for node in walk(tree):
        if (degree(node, variables(node)) or 0) > MAX_DEGREE:
            raise RefusalError(f"A polynomial's degree is above {MAX_DEGREE}, which is the limit.")
        if isinstance(node, Binary) and node.op == "^" and variables(node.left):
            power = rational_value(node.right)
            if power is not None and abs(power) > MAX_DEGREE:
                raise RefusalError(f"An exponent is beyond {MAX_DEGREE}, which is the limit.")
    for node in _constants(tree):
        try:
            evaluate(node, {})
        except (UndefinedError, NotAlgebraicError):
            continue  # It may stand in an empty Sum. If not, it refutes the statement.
        except surds.TooCostlyError:
            raise RefusalError(
                f"A constant needs more than {MAX_BITS:,} bits or {MAX_TERMS:,} terms of a Sum, "
                "which are the limits."
            ) from None


def _constants(node: Node) -> Iterator[Node]:
    if isinstance(node, Tuple) or variables(node) or not is_algebraic(node):
        for child in children(node):
            yield from _constants(child)
    else:
        yield node


def _nesting(node: Node) -> int:
    inside = max(map(_nesting, children(node)), default=0)
    return inside + (isinstance(node, Call) and node.name == "Sum")


def substitute(node: Node, name: str, value: Node) -> Node:
    """The tree with `value` wherever the name is free."""

    def inside(part: Node) -> Node:
        return substitute(part, name, value)

    match node:
        case Name(found) if found == name:
            return value
        case Unary(op, operand):
            return Unary(op, inside(operand))
        case Binary(op, left, right):
            return Binary(op, inside(left), inside(right))
        case Call("Sum", (body, Tuple((Name(index), first, last)))):
            limits = Tuple((Name(index), inside(first), inside(last)))
            return Call("Sum", (body if index == name else inside(body), limits))
        case Call(function, args):
            return Call(function, tuple(map(inside, args)))
    return node
