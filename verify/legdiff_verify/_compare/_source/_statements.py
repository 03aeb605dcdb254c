"""Nest tokens by their brackets, and cut them into statements."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from legdiff_verify._compare._source._tokens import Token
from legdiff_verify._errors import RefusalError

MAX_DEPTH = 60
_CLOSING = {"(": ")", "[": "]", "{": "}"}


@dataclass
class Brackets:
    """`text` is the opening bracket."""

    text: str
    line: int
    items: list["Item"] = field(default_factory=list)
    kind: str = "brackets"
    block: bool = False
    """Whether it holds statements, and not values."""


Item: TypeAlias = Token | Brackets


def nested(tokens: Iterable[Token]) -> list[Item]:
    """Brackets that do not match, as the branches of an #if may leave, are passed over."""
    stack = [Brackets("", 0)]
    for token in tokens:
        if token.kind == "mark" and token.text in _CLOSING:
            if len(stack) > MAX_DEPTH:
                raise RefusalError(f"Line {token.line} is inside more than {MAX_DEPTH} brackets.")
            stack[-1].items.append(opened := Brackets(token.text, token.line))
            stack.append(opened)
        elif token.kind == "mark" and token.text in _CLOSING.values():
            if _CLOSING.get(stack[-1].text) == token.text:
                closed = stack.pop()
                stack[-1].block |= closed.block
        else:
            stack[-1].items.append(token)
            stack[-1].block |= token.text == ";"
    return stack[0].items


def split(items: Sequence[Item], mark: str) -> list[list[Item]]:
    parts: list[list[Item]] = [[]]
    for item in items:
        if item.text == mark and item.kind == "mark":
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def spelled(items: Sequence[Item]) -> str:
    """The words of a statement, with the first few inside each pair of brackets."""
    inside = (item.items[:9] if isinstance(item, Brackets) else [] for item in items)
    return " ".join(
        each.text for item, own in zip(items, inside, strict=True) for each in (item, *own)
    )


def data_assignments(items: Sequence[Item]) -> Iterator[tuple[list[Item], Brackets]]:
    """The targets and values of a Fortran DATA statement, with 3*0.0 written out."""
    parts = split(items, "/")
    for targets, values in zip(parts[::2], parts[1::2], strict=False):
        if not (targets and values):
            continue
        written: list[Item] = []
        for value in split(values, ","):
            repeated = len(value) > 2 and value[1].text == "*" and value[0].text.isdigit()
            count = min(int(value[0].text[:9]), 1000) if repeated else 1
            written += [*value[2 * repeated :], Token("mark", ",", values[0].line)] * count
        yield targets[targets[0].text == "," :], Brackets("[", values[0].line, written)
