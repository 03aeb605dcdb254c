"""Write reference values as arrays in C, Fortran or Python."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from legdiff_verify import RefusalError

_FORTRAN_DIGITS = 100  # more do not fit on a line of 132 characters


class Array(NamedTuple):
    """Decimal numbers under a name. A matrix lists them row by row."""

    name: str
    numbers: Sequence[str]
    comments: Sequence[str] = ()
    """None, or one for each number."""
    square: bool = False

    @property
    def length(self) -> int:
        return math.isqrt(len(self.numbers)) if self.square else len(self.numbers)


def source(language: str, title: str, arrays: Sequence[Array], *, single: bool) -> str:
    """A file that compiles as it is. `single` declares floats in the place of doubles."""
    lines = LANGUAGES[language](" ".join(title.split()), arrays, single)
    return "\n".join(lines)


def _c(title: str, arrays: Sequence[Array], single: bool) -> Iterator[str]:
    yield f"// {title}"
    for array in arrays:
        shape = f"[{array.length}]" * (1 + array.square)
        yield f"static const {'float' if single else 'double'} {array.name}{shape} = {{"
        yield from _nested(array, _entries(array, "f" * single, "//", ",", ","), "{}")
        yield "};"


def _python(title: str, arrays: Sequence[Array], single: bool) -> Iterator[str]:
    yield f"# {title}"
    for array in arrays:
        yield f"{array.name} = ["
        yield from _nested(array, _entries(array, "", "#", ",", ","), "[]")
        yield "]"


def _fortran(title: str, arrays: Sequence[Array], single: bool) -> Iterator[str]:
    if any(len(number) > _FORTRAN_DIGITS + 10 for array in arrays for number in array.numbers):
        raise RefusalError(f"A line of Fortran holds at most {_FORTRAN_DIGITS} digits.")
    kind, module = "real32" if single else "real64", f"{arrays[-1].name}_table"
    yield from (f"! {title}", f"module {module}")
    yield from (f"  use, intrinsic :: iso_fortran_env, only: {kind}", "  implicit none")
    for array in arrays:
        shape = ", ".join([str(array.length)] * (1 + array.square))
        start, end = ("reshape(", f", [{shape}], order=[2, 1])") if array.square else ("", "")
        yield f"  real({kind}), parameter :: {array.name}({shape}) = {start}[ &"
        yield from _entries(array, f"_{kind}", "!", ", &", " &")
        yield f"  ]{end}"
    yield f"end module {module}"


LANGUAGES: dict[str, Callable[[str, Sequence[Array], bool], Iterator[str]]] = {
    "c": _c,
    "fortran": _fortran,
    "python": _python,
}


def _entries(array: Array, suffix: str, marker: str, separator: str, last: str) -> list[str]:
    """A line for each number."""
    lines = [f"    {_literal(number)}{suffix}" for number in array.numbers]
    lines = [line + separator for line in lines[:-1]] + [lines[-1] + last]
    if not array.comments:
        return lines
    width, comments = max(map(len, lines)), (" ".join(text.split()) for text in array.comments)
    return [f"{line:{width}}  {marker} {text}" for line, text in zip(lines, comments, strict=True)]


def _nested(array: Array, entries: list[str], brackets: str) -> Iterator[str]:
    if not array.square:
        yield from entries
        return
    for start in range(0, len(entries), array.length):
        yield f"    {brackets[0]}"
        yield from (f"    {entry}" for entry in entries[start : start + array.length])
        yield f"    {brackets[1]},"


def _literal(number: str) -> str:
    """The number as a floating-point literal, which 2 is not."""
    if math.isinf(float(number)):
        raise RefusalError(f"{number} is too large for a double. Leave out --source.")
    if not float(number) and number.strip("-0."):
        raise RefusalError(f"{number} is too small for a double. With --round float64 it is 0.")
    return number if "." in number or "e" in number else f"{number}.0"
