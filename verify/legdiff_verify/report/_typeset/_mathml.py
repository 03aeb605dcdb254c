"""Turn the LaTeX that SymPy prints into MathML Core, which browsers draw without a script.

Going through LaTeX gives the Markdown and the page one notation, and avoids the gaps in SymPy's own
MathML printer. LaTeX that is not understood raises `ValueError`: it is never drawn wrongly.
"""

import re
from collections import deque
from html import escape

from legdiff_verify.report._typeset import _characters as characters

_TOKEN = re.compile(
    r"\\(?:text|mathrm|mathtt|mathbb|mathcal|begin|end)\{[^{}]*\}|\\[a-zA-Z]+|\\.|\d+(?:\.\d+)?|\S"
)
_CELL_ENDS = ("&", "\\\\")


def to_mathml(latex: str) -> str:
    """Markup that can wrap, although browsers break no `<math>` element across lines.

    Each clause, which a wide space begins, is a `<span>`. In it each relation begins
    another `<math>`. A double backslash outside a table ends a line.
    """
    reader, lines = _Reader(latex), []
    while True:
        lines.append(_line(reader.items("", "\\\\")))
        if not reader.skips("\\\\"):
            return '<span class="break"></span>'.join(lines)


def _line(items: list[tuple[str, str]]) -> str:
    clauses: list[list[str]] = [[""]]
    previous = ""
    for token, node in items:
        if token == r"\quad" and not previous.startswith(r"\text"):
            clauses.append([""])
        elif token in characters.RELATIONS:
            clauses[-1].append("<mrow></mrow>")  # keeps the relation infix, and so spaced
        clauses[-1][-1] += node
        previous = token
    return "<wbr>".join(
        _element("span", "<wbr>".join(_element("math", p, displaystyle="true") for p in clause))
        for clause in clauses
    )


def _element(tag: str, *children: str, **attributes: str) -> str:
    options = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f"<{tag}{options}>{''.join(children)}</{tag}>"


def _fence(token: str, *, stretchy: bool) -> str:
    if token == ".":
        return ""
    if token not in characters.FENCES:
        raise ValueError(f"{token} is not a bracket")
    options = {"stretchy": "true", "symmetric": "true"} if stretchy else {"stretchy": "false"}
    return _element("mo", characters.FENCES[token], lspace="0", rspace="0", **options)


def _fenced(left: str, content: str, right: str) -> str:
    # Only tall content stretches its brackets: a subscript alone would make them look heavy.
    tall = any(tag in content for tag in ("<mfrac", "<munder", "<mtable", "largeop"))
    return _element("mrow", _fence(left, stretchy=tall), content, _fence(right, stretchy=tall))


class _Reader:
    """Recursive descent over LaTeX tokens."""

    def __init__(self, latex: str) -> None:
        self._tokens: deque[str] = deque(_TOKEN.findall(latex))
        self._script_depth = 0

    def _peek(self) -> str:
        return self._tokens[0] if self._tokens else ""

    def _take(self) -> str:
        if not self._tokens:
            raise ValueError("the formula ends too soon")
        return self._tokens.popleft()

    def skips(self, token: str) -> bool:
        """Whether this token comes next. If so it is taken."""
        return self._peek() == token and bool(self._take())

    def items(self, *ends: str) -> list[tuple[str, str]]:
        """Each item's first token and its MathML, up to but not including one of `ends`."""
        items: list[tuple[str, str]] = []
        while self._peek() not in (ends or ("",)):
            previous = items[-1][0] if items else "="
            token = self._take()
            if token in characters.OPERATORS or token in characters.RELATIONS:
                node = self._operator(token, previous)
            else:
                node = self._atom(token)
            if token in characters.NAMES | characters.NAMES_WITH_LIMITS and previous not in "=+-":
                items.append((r"\,", self._atom(r"\,")))
            items.append((token, self._scripts(token, node)))
        return items

    def _row(self, *ends: str) -> str:
        return _element("mrow", *(node for _, node in self.items(*ends)))

    def _closed(self, end: str) -> str:
        row = self._row(end)
        self._take()
        return row

    def _argument(self) -> str:
        return self._atom(self._take())

    def _operator(self, token: str, previous: str) -> str:
        sign = escape((characters.RELATIONS | characters.OPERATORS)[token])
        if token in "+-" and (previous in characters.RELATIONS or previous in ",(["):
            return _element("mo", sign, lspace="0", rspace="0")
        if self._script_depth:
            return _element("mo", sign, lspace="0.06em", rspace="0.06em")
        if token in characters.CONNECTIVES:
            return _element("mo", sign, lspace="0.7em", rspace="0.7em")
        return _element("mo", sign)

    def _scripts(self, token: str, base: str) -> str:
        scripts: dict[str, str] = {}
        self._script_depth += 1
        while self._peek() in ("_", "^", "'", r"\limits"):
            mark = self._take()
            if mark == "'":
                base = _element("mrow", base, _element("mo", "′", lspace="0", rspace="0"))
            elif mark in scripts:
                raise ValueError(f"two scripts {mark} on one base")
            elif mark != r"\limits":
                scripts[mark] = self._argument()
        self._script_depth -= 1
        if not scripts:
            return base
        stacked = token in characters.NAMES_WITH_LIMITS or token in (r"\sum", r"\prod", r"\bigcup")
        lower, upper = ("under", "over") if stacked else ("sub", "sup")
        tag = "m" + lower * ("_" in scripts) + upper * ("^" in scripts)
        return _element(tag, base, scripts.get("_", ""), scripts.get("^", ""))

    def _atom(self, token: str) -> str:
        command, _, word = token.removesuffix("}").partition("{")
        match command:
            case "" if token == "{":
                return self._closed("}")
            case r"\frac":
                return _element("mfrac", self._argument(), self._argument())
            case r"\binom":
                stack = _element("mfrac", self._argument(), self._argument(), linethickness="0")
                return _fenced("(", stack, ")")
            case r"\sqrt" if self._peek() == "[":
                self._take()
                index = self._closed("]")
                return _element("mroot", self._argument(), index)
            case r"\sqrt":
                return _element("msqrt", self._argument())
            case r"\left":
                return _fenced(self._take(), self._closed(r"\right"), self._take())
            case r"\substack":
                self._take()
                return self._table("}")
            case r"\begin" if word in ("cases", "matrix"):
                table = self._table(rf"\end{{{word}}}")
                return _fenced(r"\{", table, ".") if word == "cases" else table
            case r"\text" | r"\mathtt" if word:
                return _element("mtext", escape(word.replace(r"\_", "_")).replace(" ", "\xa0"))
            case r"\mathrm" if word:
                return _element("mi", escape(word.replace(r"\_", "_")), mathvariant="normal")
            case r"\mathbb" | r"\mathcal" if word in characters.ALPHABETS[command]:
                return _element("mi", characters.ALPHABETS[command][word])
            case _ if token in characters.ACCENTS:
                accent = _element("mo", characters.ACCENTS[token], stretchy="false")
                return _element("mover", self._argument(), accent, accent="true")
        return self._character(token)

    def _character(self, token: str) -> str:
        if token[0].isdigit():
            return _element("mn", token)
        if token.isalpha() or token in characters.LETTERS:
            return _element("mi", characters.LETTERS.get(token, token))
        if token in characters.UPRIGHT:
            return _element("mi", characters.UPRIGHT[token], mathvariant="normal")
        if token in characters.NAMES | characters.NAMES_WITH_LIMITS:
            return _element("mi", token[1:])
        if token in characters.FENCES:
            return _fence(token, stretchy=False)
        if token in characters.LARGE:
            return _element("mo", characters.LARGE[token], largeop="true")
        if token in characters.SPACES:
            return _element("mspace", width=f"{characters.SPACES[token]}em")
        raise ValueError(f"{token} is not understood")

    def _table(self, end: str) -> str:
        rows: list[list[str]] = [[]]
        while True:
            rows[-1].append(_element("mtd", self._row(*_CELL_ENDS, end)))
            separator = self._take()
            if separator == end:
                return _element("mtable", *(_element("mtr", *cells) for cells in rows))
            if separator == "\\\\":
                rows.append([])
