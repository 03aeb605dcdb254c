"""Terms and formulas: how text is read, and how names are substituted.

The text is a Python expression. It is parsed, and never run.
"""

import ast
import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

FUNCTIONS = {"exp": 1, "ln": 1, "inverse": 1, "max": 2, "factorial": 1, "peak": 2, "l2": 2}
"""The real functions, with their numbers of arguments. `axioms.toml` says what they mean."""

QUANTITIES = {
    "norm": ("real", "set 1", "array 1"),
    "rows": ("real", "real", "set 2", "array 2"),
    "series": ("real", "real", "real", "set 2", "array 2"),
    "method": (*["real"] * 8, "set 2"),
    "best": (*["real"] * 8, "set 2"),
    "radius": (*["real"] * 9,),
}
"""What may be infinite, and so can only be compared with a real; with its arguments' sorts."""

_LONGEST = 20_000  # characters of a text
_ALPHABET = re.compile(r"[-+*/<=>(),:\w \n]*", re.ASCII)
_fresh = itertools.count()


class RejectedError(Exception):
    """The text or the step is not accepted. The message says why."""


def need(condition: object, otherwise: str) -> None:
    if not condition:
        raise RejectedError(otherwise)


class Work:
    """A few short steps can double a term again and again, so a replay limits its work."""

    left = math.inf

    @classmethod
    def spend(cls, units: int) -> None:
        cls.left -= units
        if cls.left < 0:
            raise RejectedError("the terms are too large")


@dataclass(frozen=True)
class Lambda:
    names: tuple[str, ...]
    body: "Term"


@dataclass(frozen=True)
class Apply:
    """A head that ends in "()" is a variable function or condition. Any other is fixed."""

    head: str
    arguments: tuple["Term", ...]


Term: TypeAlias = int | str | Lambda | Apply
"""A string is a real variable. So `f` and `f()` are different names."""


def apply(head: str, *arguments: Term) -> Apply:
    return Apply(head, arguments)


def parse(text: object) -> Term:
    if not isinstance(text, str) or len(text) > _LONGEST or not _ALPHABET.fullmatch(text):
        raise RejectedError(f"a formula is at most {_LONGEST:,} letters, digits and operators")
    try:
        return _read(ast.parse(" ".join(text.split()), mode="eval").body)
    except (SyntaxError, ValueError, MemoryError) as error:
        raise RejectedError(f"{text[:60]!r} is not an expression") from error


def _read(node: ast.expr) -> Term:
    match node:
        case ast.Constant(int() as value) if not isinstance(value, bool):
            return value
        case ast.Name(name):
            return name
        case ast.UnaryOp(ast.USub(), x):
            return apply("*", -1, _read(x))
        case ast.BinOp(x, ast.Add(), y):
            return apply("+", _read(x), _read(y))
        case ast.BinOp(x, ast.Sub(), y):
            return apply("+", _read(x), apply("*", -1, _read(y)))
        case ast.BinOp(x, ast.Mult(), y):
            return apply("*", _read(x), _read(y))
        case ast.BinOp(x, ast.Div(), y):
            return apply("*", _read(x), apply("inverse", _read(y)))
        case ast.BinOp(x, ast.Pow(), y):
            return apply("exp", apply("*", _read(y), apply("ln", _read(x))))
        case ast.UnaryOp(ast.Not(), x):
            return apply("implies", _read(x), apply(">", 0, 0))
        case ast.BoolOp(ast.And(), parts):
            return _nested("and", [_read(part) for part in parts])
        case ast.Compare(first, relations, rest):
            sides = [_read(side) for side in (first, *rest)]
            return _nested("and", list(map(_comparison, sides, relations, sides[1:])))
        case ast.Lambda(ast.arguments([], bound, None, [], [], None, []), body):
            names = tuple(each.arg for each in bound)
            need(len(set(names)) == len(names), "a name is bound twice")
            return Lambda(names, _read(body))
        case ast.Call(ast.Name(head), parts, []):
            return _call(head, [_read(part) for part in parts])
    raise RejectedError(f"{ast.unparse(node)[:60]!r} is not in the language")


def _call(head: str, parts: Sequence[Term]) -> Term:
    match head, parts:
        case "implies", [_, _, *_]:
            return _nested(head, parts)
        case "all", [Lambda(names, body)]:
            return _for_all(names, body)
        case "all_functions", [Lambda(names, body)]:
            return _for_all([f"{name}()" for name in names], body)
        case "abs", [x]:
            return apply("max", x, apply("*", -1, x))
    need(head not in ("implies", "all", "all_functions", "abs"), f"{head} has wrong arguments")
    fixed = head == "integer" or head in FUNCTIONS or head in QUANTITIES
    return apply(head if fixed else f"{head}()", *parts)


def _comparison(x: Term, relation: ast.cmpop, y: Term) -> Term:
    if isinstance(relation, ast.Lt | ast.LtE):
        x, y = y, x
    sign = {ast.Lt: ">", ast.Gt: ">", ast.LtE: ">=", ast.GtE: ">=", ast.Eq: "=="}.get(
        type(relation)
    )
    if sign is None:
        raise RejectedError("the relations are <, <=, ==, >= and >")
    if sign == ">=" and isinstance(y, Apply) and y.head in QUANTITIES:
        return apply("at most", y, x)
    if sign == ">=" and isinstance(x, Apply) and x.head in QUANTITIES:
        bound = _renamed("E")  # a quantity is at least y if all its upper bounds are
        return _for_all(
            [bound], apply("implies", apply("at most", x, bound), apply(">=", bound, y))
        )
    return apply(sign, x, y)


def _nested(head: str, parts: Sequence[Term]) -> Term:
    return parts[0] if len(parts) == 1 else apply(head, parts[0], _nested(head, parts[1:]))


def _for_all(names: Sequence[str], body: Term) -> Term:
    return apply("all", Lambda((names[0],), _for_all(names[1:], body))) if names else body


def _renamed(name: str) -> str:
    """A new name of the same sort, which no text can spell."""
    return f"{next(_fresh)}#{name.rpartition('#')[2]}"


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    """Replace free names, all at once. Every binder is renamed, so nothing is captured."""
    Work.spend(1 + len(values) * isinstance(term, Lambda))
    match term:
        case str():
            return values.get(term, term)
        case Lambda(names, body):
            new = {name: _renamed(name) for name in names}
            return Lambda(tuple(new.values()), substitute(body, {**values, **new}))
        case Apply(head, arguments):
            parts = [substitute(part, values) for part in arguments]
            function = values.get(head, head) if head.endswith("()") else head
            return apply(function, *parts) if isinstance(function, str) else call(function, parts)
    return term


def call(function: Term, arguments: Sequence[Term]) -> Term:
    if not isinstance(function, Lambda) or len(function.names) != len(arguments):
        raise RejectedError("a function is given the wrong number of arguments")
    return substitute(function.body, dict(zip(function.names, arguments, strict=True)))


def free_names(term: Term) -> set[str]:
    Work.spend(1)
    match term:
        case str():
            return {term}
        case Lambda(names, body):
            return free_names(body) - set(names)
        case Apply(head, arguments):
            return ({head} if head.endswith("()") else set()).union(*map(free_names, arguments))
    return set()
