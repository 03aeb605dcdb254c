"""The value of an initialiser, as far as it is arithmetic on literals. Nothing is run."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Context, Decimal, localcontext
from typing import TypeAlias

from legdiff_verify._compare._accuracy import nearest
from legdiff_verify._compare._literals import (
    DOUBLE_DIGITS,
    FLOAT_DIGITS,
    Literal,
    blank,
    read_literal,
)
from legdiff_verify._compare._source._statements import Brackets, Item, spelled, split
from legdiff_verify._compare._source._tokens import Token

Key: TypeAlias = int | str
Tree: TypeAlias = Literal | dict[Key, "Tree"]
"""A number, or a list or dictionary of trees."""
Symbols: TypeAlias = dict[tuple[Key, ...], Literal]

_ARITHMETIC = Context(prec=120, Emax=9999, Emin=-9999, traps=[])
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "**": 4}
_NOT_A_CAST = re.compile(r"(.*\W)?d?(a?(sin|cos|tan)h?2?|exp|log\d*|f?abs|pow|min|max|cbrt)[fl]?")
_DEFAULT_REAL = re.compile(r"(?=.*[.eE])[\d. ]+([eE][-+]?\d+)?")
_MAX_TERMS = 60
_MAX_REPEATED = 64
_EXACT_BELOW = 5
"""In a formula, a literal with fewer digits is meant exactly, as in 5.0/9.0."""


class Evaluator:
    """Knows the constants that have been assigned so far."""

    def __init__(self, language: str) -> None:
        self.language = language
        self.symbols: Symbols = {}
        self.numbers: dict[int, Literal] = {}
        """Every number that has been read, by its token."""

    def number(self, token: Token) -> Literal | None:
        if id(token) not in self.numbers:
            text = token.text.strip("\"'")
            found = read_literal(text, token.line) if re.match(r"[-+]?\.?\d", text) else None
            if found is None:
                return None
            kindless = self.language == "fortran" and _DEFAULT_REAL.fullmatch(token.text)
            # The text keeps its point, which tells 5./9 from 5/9.
            self.numbers[id(token)] = replace(
                found, text=text, token=id(token), single=found.single or bool(kindless)
            )
        return self.numbers[id(token)]

    def stored(self, tree: Tree, precision: str | None) -> Tree:
        """What a variable of that precision holds: a double keeps only a float's digits of one."""
        if isinstance(tree, dict):
            return {key: self.stored(part, precision) for key, part in tree.items()}
        if not _loses_digits(tree):
            return replace(tree, precision=tree.precision or precision, single=False)
        if precision != "float64":
            return replace(tree, precision=tree.precision or precision)
        tree = replace(tree, value=Decimal(nearest(tree.value, "float32")), precision=precision)
        if tree.token in self.numbers:
            self.numbers[tree.token] = -tree if tree.value.is_signed() else tree
        return tree

    def value(self, items: Sequence[Item]) -> Tree | None:
        rest = [item for item in reversed(items) if item.kind != "type"]
        found = self._expression(rest, 0) if len(rest) <= _MAX_TERMS else None
        return None if rest else found

    def indices(self, brackets: Sequence[Item]) -> tuple[int, ...] | None:
        """The subscripts in x[1][2] or x(1, 2), if they are constant. A slice adds none."""
        found = []
        for item in brackets:
            for part in split(item.items, ",") if isinstance(item, Brackets) else ():
                if len(split(part, ":")) == 1:
                    index = self.value(part)
                    if not isinstance(index, Literal) or not _is_integer(index):
                        return None
                    found.append(int(index.value))
        return tuple(found)

    def _expression(self, rest: list[Item], least: int) -> Tree | None:
        """`rest` is reversed, and is used up."""
        if self.language == "python" and [item.text for item in rest[-2:]] == ["*", "["]:
            return self._repeated(self._operand(rest), rest)
        if rest and rest[-1].text in ("-", "+"):
            negative = rest.pop().text == "-"
            left = self._expression(rest, 3)
            left = _negated(left) if negative and left is not None else left
        else:
            left = self._operand(rest)
        while left is not None and rest and _BINDING.get(rest[-1].text, 0) > least:
            operator = rest.pop().text
            right = self._expression(rest, _BINDING[operator] - (operator == "**"))
            left = None if right is None else self._combined(operator, left, right)
        return left

    def _repeated(self, row: Tree | None, rest: list[Item]) -> Tree | None:
        """Python repeats a bare list, where NumPy would multiply it."""
        rest.pop()
        count = self._expression(rest, _BINDING["*"])
        if not (isinstance(row, dict) and isinstance(count, Literal) and _is_integer(count)):
            return None
        if len(row) * count.value > _MAX_REPEATED or any(isinstance(x, dict) for x in row.values()):
            return None
        return dict(enumerate([*row.values()] * max(int(count.value), 0))) or None

    def _operand(self, rest: list[Item]) -> Tree | None:
        if not rest:
            return None
        item = rest.pop()
        if isinstance(item, Brackets):
            if item.text != "(" or len(split(item.items, ",")) > 1:
                return None if item.block else self._list(item)
            inner = self.value(item.items)
            cast = inner is None and self.language == "c" and item.items
            if cast and all(each.kind == "name" for each in item.items):
                return _as_real(self._expression(rest, 3))
            return inner
        if item.kind != "name":
            return self.number(item) if item.kind in ("number", "string") else None
        following = []
        while rest and isinstance(rest[-1], Brackets):
            following.append(rest.pop())
        if not following or following[0].text == "[" or self.language == "fortran":
            known = self.symbols.get(
                (item.text, *(self.indices(following) or ("?",) * len(following)))
            )
            if known is not None:
                return replace(known, line=item.line, token=None)
        call = following[-1] if following else None
        if not isinstance(call, Brackets) or call.text == "[":
            return None
        return self._list(call) if call.text == "{" else self._call(item.text, call)

    def _list(self, brackets: Brackets) -> dict[Key, Tree]:
        """An element that cannot be worked out is left blank."""
        found: dict[Key, Tree] = {}
        # Fortran may name a type first: [real(dp) :: 1, 2].
        for place, part in enumerate(filter(None, split(split(brackets.items, "::")[-1], ","))):
            *label, items = split(part, ":" if self.language == "python" else "=")
            key = label[0][-1].text.strip("\"'") if label and label[0] else "["
            value = self.value(items)
            named = key != "[" and key not in found
            found[key if named else place] = blank(part[0].line) if value is None else value
        return found

    def _call(self, name: str, brackets: Brackets) -> Tree | None:
        """A square root is taken. Any other call is read as a cast or a constructor."""
        parts = [part for part in split(brackets.items, ",") if len(split(part, "=")) == 1]
        values = [value for value in map(self.value, parts) if value is not None]
        if not values or _NOT_A_CAST.fullmatch(name):
            return None
        if re.fullmatch(r"(.*\W)?d?sqrt[flq]?", name):
            half = Literal("0.5", Decimal("0.5"), brackets.line, single=self.language == "fortran")
            return self._combined("**", values[0], half)
        if name == "reshape" and self.language == "fortran" and len(values) > 1:
            by_rows = re.search(r"order = \[ 2 ,", spelled(brackets.items)) is not None
            return _reshaped(values[0], values[1], by_rows=by_rows)
        if name.isupper() and len(reals := [each for each in values if not _is_integer(each)]) == 1:
            return reals[0]  # A macro such as CONSTANT(T, 113, 0.4058).
        if name.split(".")[-1] in ("reshape", "real") or len(values) == 1:
            # In Fortran, x(3) may be an element of an unknown array, and no cast.
            cast = self.language != "fortran" or name in ("real", "dble", "float")
            return _as_real(values[0]) if cast or not _is_integer(values[0]) else None
        return None if all(map(_is_integer, values)) else dict(enumerate(values))

    def _combined(self, operator: str, left: Tree, right: Tree) -> Tree | None:
        if isinstance(left, Literal) and isinstance(right, Literal):
            return _formula(operator, left, right, truncates=self.language != "python")
        if isinstance(left, dict) and isinstance(right, Literal):
            parts = {key: self._combined(operator, part, right) for key, part in left.items()}
        elif isinstance(left, Literal) and isinstance(right, dict):
            parts = {key: self._combined(operator, left, part) for key, part in right.items()}
        else:
            return None
        return {key: part for key, part in parts.items() if part is not None}


def _is_integer(tree: Tree) -> bool:
    return isinstance(tree, Literal) and re.fullmatch(r"-?\d{1,18}", tree.text) is not None


def _loses_digits(number: Literal) -> bool:
    """Whether it is rounded to a float, and has more digits than a float can show."""
    long = number.single and number.printed > FLOAT_DIGITS and number.value.is_finite()
    return long and abs(Decimal(nearest(number.value, "float32")) - number.value) > number.unit


def _as_real(tree: Tree | None) -> Tree | None:
    """A cast makes a whole number real, and gives no lost digit back."""
    if not isinstance(tree, Literal):
        return tree
    return replace(tree, text=tree.text + "." * _is_integer(tree), single=_loses_digits(tree))


def _reshaped(flat: Tree, shape: Tree, *, by_rows: bool) -> Tree:
    """Fortran's reshape to two dimensions, with the first subscript outermost."""
    sizes = list(shape.values()) if isinstance(shape, dict) else []
    size = sizes[by_rows] if len(sizes) == 2 else None
    if (
        isinstance(flat, Literal)
        or not isinstance(size, Literal)
        or not _is_integer(size)
        or size.value < 1
    ):
        return flat
    rows: dict[Key, dict[Key, Tree]] = {}
    for at, entry in enumerate(flat.values()):
        slow, fast = divmod(at, int(size.value))
        rows.setdefault(slow if by_rows else fast, {})[fast if by_rows else slow] = entry
    return dict(rows)


def _negated(tree: Tree) -> Tree:
    if isinstance(tree, Literal):
        return -tree if tree.text else tree
    return {key: _negated(part) for key, part in tree.items()}


def _formula(operator: str, left: Literal, right: Literal, *, truncates: bool) -> Literal:
    """The result, and as its slack what the last digits of long operands leave open."""
    if not (left.text and right.text):
        return blank(left.line)
    with localcontext(_ARITHMETIC):
        a, b = +left.value, +right.value
        da, db = (
            each.unit if len(each.value.normalize().as_tuple().digits) >= _EXACT_BELOW else 0
            for each in (left, right)
        )
        match operator:
            case "+" | "-":
                value, slack = (a + b if operator == "+" else a - b), Decimal(da + db)
            case "*":
                value, slack = a * b, abs(a) * db + abs(b) * da
            case "/":
                value, slack = a / b, (da + abs(a / b) * db) / abs(b)
            case _:
                value = a.sqrt() if 2 * b == 1 else a**b
                slack = abs(value * b / a) * da if a else Decimal(0)
        if not (value.is_finite() and slack.is_finite()):
            return blank(left.line)
        whole = _is_integer(left) and _is_integer(right) and abs(value) < 10**18
        if whole and (truncates or value == int(value)):  # In C and Fortran, 5/9 is 0.
            return Literal(str(int(value)), Decimal(int(value)), left.line, slack=Decimal(0))
        printed = value.adjusted() - slack.adjusted() if slack and value else DOUBLE_DIGITS
        printed = max(1, min(printed, 100))
        text = f"{value.normalize():.{printed + 1}g}"
    text += "." * text.lstrip("-").isdigit()
    reals = [each for each in (left, right) if not _is_integer(each)]
    single = any(map(_loses_digits, reals)) or (bool(reals) and all(each.single for each in reals))
    return Literal(text, value, left.line, printed, slack, precision=left.precision, single=single)
