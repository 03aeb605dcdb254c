"""Find the numeric arrays in C, C++, Fortran or Python source, without running it."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from legdiff_verify._compare._literals import Literal, blank
from legdiff_verify._compare._source._expressions import Evaluator, Key, Tree
from legdiff_verify._compare._source._statements import (
    Brackets,
    Item,
    data_assignments,
    nested,
    spelled,
    split,
)
from legdiff_verify._compare._source._tokens import (
    LANGUAGES,
    language_by_content,
    language_by_suffix,
    tokens,
)

__all__ = ["LANGUAGES", "Array", "Program", "language_by_content", "language_by_suffix", "read"]

_BRANCH = re.compile(r"if|else(if)?|elif|case|default|break|return|def|subroutine|function|end\w*")
_SINGLE = re.compile(r"\b(float|\w*\.float32|real32|c_float|real ?\* ?4)\b")
_DOUBLE = re.compile(r"\b(double|\w*\.float64|real64|real ?(\* ?|\( (kind = )?)(8|dp))\b")


@dataclass(eq=False)
class Array:
    """The numbers that one initialiser, or a run of assignments, gives to one name."""

    name: str
    line: int
    comment: str
    """The last line of comment above it."""
    entries: dict[tuple[Key, ...], Literal] = field(default_factory=dict)
    size: int | None = None
    """The declared length."""
    scattered: bool = False
    """Whether its numbers are from statements with no subscripts, and may not belong together."""


@dataclass
class Program:
    arrays: list[Array]
    numbers: list[Literal]
    """Every literal, in an array or not."""
    remarks: dict[int, str]
    """The comments, by line."""
    unparted: list[int]
    """The lines where numbers follow each other with no comma, as in none of these languages."""


def read(lines: Sequence[str], language: str) -> Program:
    found = list(tokens(lines, language))
    code = {each.line for each in found if each.kind != "comment" and each.text != ";"}
    comments = {each.line: each.text for each in found if each.kind == "comment"}
    reader = _Reader(language, [each for each in comments.items() if each[0] not in code])
    found = [each for each in found if each.kind != "comment"]
    reader.block(nested(found))
    numbers = (reader.evaluator.number(each) for each in found if each.kind == "number")
    unparted = [
        second.line
        for first, second in pairwise(each for each in found if each.text != ";")
        if all(each.kind == "number" and "." in each.text for each in (first, second))
    ]
    return Program(reader.arrays, list(filter(None, numbers)), comments, unparted)


class _Reader:
    def __init__(self, language: str, comments: list[tuple[int, str]]) -> None:
        self.language, self.comments = language, comments
        self.evaluator = Evaluator(language)
        self.arrays: list[Array] = []
        self.open: dict[str, Array] = {}
        """The arrays that the next assignment may continue: none past a branch."""
        self.declared: dict[str, str | None] = {}
        """In Fortran, the precision of each name, where its declaration tells."""

    def block(self, items: Sequence[Item]) -> None:
        for statement in split(items, ";"):
            start = 0
            for at, item in enumerate(statement):
                if isinstance(item, Brackets) and item.block:
                    self._statement(statement[start:at])
                    self.open.clear()
                    self.block(item.items)
                    self._forget(item.items if item.text == "(" else ())  # for (i = 0; ...)
                    self.open.clear()
                    start = at + 1
            self._statement(statement[start:])

    def _statement(self, items: Sequence[Item]) -> None:
        if self.language == "fortran" and items and items[0].kind == "number":
            items = items[1:]  # A label.
        if any(item.kind == "name" and _BRANCH.fullmatch(item.text) for item in items):
            self.open.clear()
        if items and items[0].text in ("do", "for") and self.language != "c":
            self._forget(items[:3])
            return
        words = spelled(items)
        precision = "float64" if _DOUBLE.search(words) else None
        if _SINGLE.search(words) and not precision and (self.language != "python" or "32" in words):
            precision = "float32"
        if self.language == "fortran" and items and items[0].text in ("real", "double"):
            self.declared |= {item.text: precision for item in items if item.kind == "name"}
        if (
            self.language == "fortran"
            and items
            and items[0].text == "data"
            and "=" not in [item.text for item in items]
        ):
            for targets, values in data_assignments(items[1:]):
                self._data(split(targets, ","), values)
            return
        sides = [split(side, ",") for side in split(items, "=")]
        if self.language == "python" and len(sides) == 2 and len(sides[0]) == len(sides[1]):
            for target, value in zip(*sides, strict=True):  # x, w = [...], [...]
                self._assign(target, value, precision)
            return
        for part in filter(None, split(items, ",")):
            *before, value = split(part, "=")
            if before and before[-1]:
                self._assign(before[-1], value, precision)
            else:
                self._unassigned(value, precision)

    def _forget(self, items: Sequence[Item]) -> None:
        """The variable of a loop has no one value."""
        for item in items:
            self.evaluator.symbols.pop((item.text,), None)

    def _data(self, targets: list[list[Item]], values: Brackets) -> None:
        """Several targets take a value each, or else equal shares."""
        parts = list(filter(None, split(values.items, ",")))
        share = len(parts) // len(targets)
        for at, target in enumerate(filter(None, targets)):
            own = parts[at * share : (at + 1) * share if at + 1 < len(targets) else None]
            if isinstance(target[0], Brackets) and target[0].items:  # (x(i), i = 1, 5)
                target = target[0].items[:1]
            elif len(own) == 1:
                self._assign(target, own[0], None)
                continue
            items = [item for part in own for item in (*part, values.items[-1])]
            self._assign(target, [replace(values, items=items)], None)

    def _assign(self, target: Sequence[Item], items: Sequence[Item], precision: str | None) -> None:
        if self.language == "python" and len(parts := split(target, ":")) > 1:
            target = parts[-1] if _BRANCH.fullmatch(target[0].text) else parts[0]
        # The target is the last name, with its subscripts and fields: rule[2].x
        start = len(target) - 1
        while start > 0 and (target[start].kind != "name" or target[start - 1].text in (".", "%")):
            start -= 1
        if start < 0 or target[start].kind != "name":
            return
        name = ".".join(item.text for item in target[start:] if item.kind == "name")
        index, tree = self.evaluator.indices(target[start:]), self.evaluator.value(items)
        if tree is None:
            self.evaluator.symbols.pop((name, *(index or ())), None)
            self._unassigned(items, precision, name)
            if index and name in self.open and items:
                self._store(name, index, blank(items[0].line))
            return
        tree = self.evaluator.stored(tree, precision or self.declared.get(name))
        declared = start > 0 and (
            target[start - 1].kind in ("name", "type") or target[start - 1].text == "::"
        )
        if isinstance(tree, dict) and (declared or not index):
            array = self._new(name, target[start].line)
            array.size = index[0] if index and len(index) == 1 else None
            array.entries = dict(_leaves(tree, ()))
            first = int(self.language == "fortran")
            for (place, *deeper), leaf in array.entries.items():
                if not deeper and isinstance(place, int):
                    self.evaluator.symbols[name, place + first] = leaf
            return
        if isinstance(tree, Literal) and index is not None:
            self.evaluator.symbols[(name, *index)] = tree
        self._store(name, index, tree)

    def _unassigned(self, items: Sequence[Item], precision: str | None, name: str = "") -> None:
        """Lists that are returned or passed on, and the arguments of calls: add(x, w)."""
        own = name
        for before, item in zip([None, *items], items, strict=False):
            if item.kind == "name":
                own = name or item.text
            if not isinstance(item, Brackets):
                continue
            called = before is not None and before.kind != "mark" and before.text != "return"
            if len(split(item.items, "=")) > 1 and item.text == "(":
                self._statement(item.items)
            elif not (called and item.text == "["):
                tree = self.evaluator.value([item])
                if tree is None:
                    self._unassigned(item.items, precision, own)
                elif item.text == "(" and called:
                    self._store(own, None, self.evaluator.stored(tree, precision))
                elif isinstance(tree, dict):
                    tree = self.evaluator.stored(tree, precision)
                    self._new(own, item.line).entries = dict(_leaves(tree, ()))

    def _store(self, name: str, index: tuple[int, ...] | None, tree: Tree) -> None:
        leaves = dict(_leaves(tree, index or ()))
        if not leaves:
            return
        array = self.open.get(name)
        # To assign the first element again is to start another array.
        if (
            array is None
            or array.scattered != (not index)
            or (index and next(iter(array.entries)) in leaves)
        ):
            array = self.open[name] = self._new(name, next(iter(leaves.values())).line)
            array.scattered = not index
        if array.scattered:
            leaves = {(len(array.entries), *path): leaf for path, leaf in leaves.items()}
        array.entries |= leaves

    def _new(self, name: str, line: int) -> Array:
        end = bisect_right(self.comments, line, key=lambda comment: comment[0])
        self.arrays.append(Array(name or "a list", line, self.comments[end - 1][1] if end else ""))
        return self.arrays[-1]


def _leaves(tree: Tree, path: tuple[Key, ...]) -> Iterator[tuple[tuple[Key, ...], Literal]]:
    if isinstance(tree, Literal):
        yield path, tree
    else:
        for key, part in tree.items():
            yield from _leaves(part, (*path, key))
