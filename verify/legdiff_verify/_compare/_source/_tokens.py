"""Cut C, C++, Fortran or Python source into tokens, with ; after each statement."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from legdiff_verify._compare._literals import HEXADECIMAL, SUFFIX

_SUFFIXES = {
    "c": "c h cc cpp cxx c++ hh hpp hxx h++ ipp tpp tcc inl cu cuh cl",
    "fortran": "f for ftn f77 f90 f95 f03 f08 f18 fpp",
    "python": "py pyx pyi json",
}
LANGUAGES = tuple(_SUFFIXES)
_SIGNS_OF = {
    "fortran": r"(?i)[^!#]*(::.*=\s*(\[|reshape)|=\s*\(/|^\s*data\s+\w.*/|\)\s*=.*\dd[-+]?\d)",
    "c": r"(?m)^[^#]*(=\s*\{|\]\s*=.*;)",
    "python": r"(?m)^[^#]*[\w\]]\s*=\s*[\w.]*[(\[]",
}


def _lexer(comment: str, string: str, digits: str, name: str) -> re.Pattern[str]:
    decimal = rf"(?:\d+\.(?![A-Za-z]{{2,}}\.)(?:{digits})?|\.{digits}|\d+)(?:[eEdDqQ][-+]?\d+)?"
    return re.compile(
        rf"(?P<comment>{comment})|(?P<string>{string})"
        rf"|(?P<number>(?:{HEXADECIMAL}|{decimal})(?:{SUFFIX})?(?!\w))"
        rf"|(?P<name>{name}|\d\w*)|(?P<newline>\n)|(?P<mark>\*\*|::|[-+*/<>=!]=|\S)"
    )


_QUOTED = r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
_LEXERS = {
    "c": _lexer(
        r"//.*|/\*(?s:.*?)(?:\*/|\Z)", _QUOTED, r"\d+(?:'\d+)*", r"[A-Za-z_]\w*(?:(?:::|\.|->)\w+)*"
    ),
    # Old Fortran ignores blanks, and its tables use them to group digits.
    "fortran": _lexer(
        r"!.*",
        r""""[^"\n]*"|'[^'\n]*'""",
        r"\d+(?: \d+)*(?: (?=[eEdD][-+]?\d))?",
        r"[A-Za-z]\w*(?:%\w+)*",
    ),
    "python": _lexer(
        r"#.*|\"\"\"(?s:.*?)(?:\"\"\"|\Z)|'''(?s:.*?)(?:'''|\Z)",
        _QUOTED,
        r"\d+(?:_\d+)*",
        r"[A-Za-z_]\w*(?:\.\w+)*",
    ),
}
_TEMPLATE = re.compile(r"(?<=\w)(?<!include)\s?<(?:[\w\s:,*]|<(?:[\w\s:,*]|<[\w\s:,*]*>)*>)*>")
_DIRECTIVE = re.compile(r"(?m)^[ \t]*#[ \t]*(?:define[ \t]+(\w+)[ \t])?((?:.*\\\n)*.*)")


class Token(NamedTuple):
    kind: str
    """comment, string, number, name or mark."""
    text: str
    line: int


def language_by_suffix(suffix: str) -> str | None:
    return next(
        (name for name, each in _SUFFIXES.items() if suffix[1:].lower() in each.split()), None
    )


def language_by_content(lines: Sequence[str]) -> str | None:
    for name, sign in _SIGNS_OF.items():
        if any(re.match(sign, line[:200]) for line in lines[:5000]):
            return name
    return None


def tokens(lines: Sequence[str], language: str) -> Iterator[Token]:
    """The tokens, with a comment as one. Fortran's names are in lower case."""
    if language == "fortran":
        text = "\n".join(_free_form(lines))
        text = re.sub(
            r"(?<!\w)\(/(?![/)=])|(?<!/)/\)", lambda m: "[" if m[0] == "(/" else "]", text
        )
    elif language == "c":
        text = _DIRECTIVE.sub(_directive, "\n".join(lines))
    else:
        text = "\n".join(lines)
    line, depth, continued, at = 1, 0, False, 0
    while found := _LEXERS[language].search(text, at):
        kind, word, at = str(found.lastgroup), found[0], found.end()
        if kind == "newline":
            if not (language == "c" or continued or (depth and language == "python")):
                yield Token("mark", ";", line)
            # A comment or a blank line may stand inside a continued Fortran statement.
            continued &= language == "fortran"
        elif word == ("&" if language == "fortran" else "\\"):
            continued = True
        else:
            continued &= kind == "comment"
            depth = max(0, depth + (word in ("(", "[", "{")) - (word in (")", "]", "}")))
            yield Token(
                kind, word.lower() if language == "fortran" and kind == "name" else word, line
            )
            if (
                language == "c"
                and kind == "name"
                and (template := _TEMPLATE.match(text, at, at + 200))
            ):
                if re.search(r"\b(float|double)\b", template[0]):
                    yield Token("type", template[0], line)
                word, at = template[0], template.end()
        line += word.count("\n")


def _directive(found: re.Match[str]) -> str:
    """A macro without arguments is an assignment. Both branches of an #if are read."""
    if found[1]:
        value, _, comment = found[2].partition("//")
        return f"{found[1]} = {value} ;" + "\n" * comment.count("\n")
    return "\n" * found[0].count("\n")


def _free_form(lines: Sequence[str]) -> list[str]:
    """Fortran of either form, with & after each line that is continued."""
    # Only fixed form has comments after a C, or continues a line by a mark in column 6.
    code = [line.split("!")[0].rstrip() for line in lines]
    fixed = not any(
        line.endswith("&") and len(line) != 73 for line in code if line[:1] not in "cC*"
    )
    fixed &= not any(re.match(r" {0,4}[abd-zABD-Z]", line) for line in code)
    result = ["" if line.lstrip().startswith("#") and line[5:6] != "#" else line for line in lines]
    if not fixed:
        return result
    last = None
    for at, line in enumerate(result):
        if line[:1] in ("c", "C", "*", "!") or not line.strip() or re.match(r"(?! {5}!)\s*!", line):
            result[at] = "!" + line[1:]
            continue
        if len(line) == 80 and re.fullmatch(r"[A-Za-z][\w ]{3,6}\d", line[72:]):
            line = line[:72]  # A card's sequence number.
        mark = re.match(r" {5}[^ 0]|\t[1-9]", line)
        if mark and last is not None:
            result[last] = result[last].split("!")[0] + "&"
        result[at], last = line[mark.end() :] if mark else line, at
    return result
