"""The range's declarations, and the sentence that says how the names were read."""

import re
from collections.abc import Sequence

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._syntax import Call, Name, Node, Tuple, parse
from legdiff_verify.symbolic._vocabulary import validate

_DECLARATION = re.compile(r"\b(?!and\b)([A-Za-z]\w*)\s+(real|integer)\b")


def parse_range(text: str) -> Node:
    """The tree of a range, in which "x real" is the call real(x)."""
    return parse(_DECLARATION.sub(r"\2(\1)", text))


def declarations(where: Sequence[Node]) -> tuple[frozenset[str], list[Node]]:
    """The real variables, and the conditions. In "x, y real" both are declared."""
    kinds: dict[str, str] = {}
    conditions: list[Node] = []
    for item in (i for node in where for i in (node.items if isinstance(node, Tuple) else [node])):
        match item:
            case Call("real" | "integer" as kind, names) if all(isinstance(n, Name) for n in names):
                declared = list(names)
                while conditions and isinstance(conditions[-1], Name):
                    declared.append(conditions.pop())
                for each in declared:
                    validate(each)
                    assert isinstance(each, Name)
                    if each.name == "pi" or kinds.setdefault(each.name, kind) != kind:
                        raise RefusalError(f"{each.name} cannot be declared {kind} here.")
            case _:
                conditions.append(item)
    return frozenset(name for name, kind in kinds.items() if kind == "real"), conditions


def reading(integers: Sequence[str], reals: Sequence[str]) -> str:
    """So that an answer is not taken for that of another question."""
    kinds = [
        f"{_listed(names)} {'ran ' * (i == 0 or not integers)}over the {kind}"
        for i, (names, kind) in enumerate(((integers, "integers"), (reals, "reals")))
        if names
    ]
    words = f"Here {', and '.join(kinds)}." if kinds else ""
    if integers and not reals:
        example = next((name for name in integers if name in "xyzt"), integers[0])
        words += f' For real numbers, add "{example} real" to the range.'
    for name in ("e", "E"):
        if name in (*integers, *reals):
            words += f" {name} is a variable: for Euler's number write exp(1)."
    return words


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
