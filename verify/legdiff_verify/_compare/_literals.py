"""The one reader of number literals, for the cells of a table and the tokens of a program."""

import math
import re
from dataclasses import dataclass, replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from legdiff.io.internal import excerpt, is_infinite, is_missing, number_text
from legdiff_verify._errors import RefusalError
from legdiff_verify.reference.internal import MAX_DIGITS

EXACT = Context(prec=2 * MAX_DIGITS + 100, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[])
"""Arithmetic that loses nothing that could be judged."""
MAX_PRINTED = MAX_DIGITS - 5
DOUBLE_DIGITS = 17
FLOAT_DIGITS = 9

BOTH_SIGNS = r"(?:±|∓|\+/?-|\\pm)[ ]?"
HEXADECIMAL = r"0[xX](?=\.?[0-9a-fA-F])([0-9a-fA-F]*)\.?([0-9a-fA-F]*)[pP]([-+]?\d+)"
GROUP_MARK = r"[ _'\xa0\u2009\u202f]"
TIMES_TEN = r"[ ]?[×x*·][ ]?10(?:\^|\*\*)[({]?([-+−]?\d+)[)}]?"
SUFFIX = r"_[A-Za-z]\w*|_(?:4|8|10|16)|[fF](?:32|64|128)?|[lLqQdD]"
"""A type after the digits, as in 0.5f, 0.5L or 0.5_dp."""

_SINGLE = re.compile(r"f|f32|_(4|sp|r4|real32|c_float|f32)", re.IGNORECASE)
_FRACTION = re.compile(r"(\d{1,1000})\.?0* ?/ ?(\d{1,1000})\.?0*")
_HEXADECIMAL = re.compile(HEXADECIMAL)


@dataclass(frozen=True)
class Literal:
    """A number as someone wrote it. `value` is exact, or NaN; an empty `text` is no number."""

    text: str
    value: Decimal
    line: int
    printed: int = 1
    """The significant digits given, as far as they can be judged. In a zero, all count."""
    slack: Decimal | None = None
    """For a hex float or a formula, which has no last decimal: how far off it may be."""
    binary: bool = False
    precision: str | None = None
    """float32 or float64, where the source declares it."""
    single: bool = False
    """Whether its compiler rounds it to single precision, whatever it is assigned to."""
    both_signs: bool = False
    token: int | None = None
    """Which token of a program it is."""

    def __float__(self) -> float:
        return float(self.value)

    def __neg__(self) -> "Literal":
        text = self.text[1:] if self.text.startswith("-") else f"-{self.text.lstrip('+')}"
        return replace(self, text=text, value=self.value.copy_negate())

    @property
    def unit(self) -> Decimal:
        """What one in the last printed place is worth."""
        if self.slack is not None or not self.value.is_finite():
            return self.slack or Decimal(0)
        first = self.value.adjusted()
        return Decimal(1).scaleb(first - self.printed + 1 if self.value else first, EXACT)


def blank(line: int) -> Literal:
    return Literal("", Decimal("NaN"), line, printed=0)


def read_literal(text: str, line: int, decimal: str = ".") -> Literal | None:
    """The number that `text` spells, or None. A mark for a failed computation is NaN.

    It may be a decimal with its digits in groups, a hex float or a fraction; ± may come
    before it, and a power of ten or a type's suffix after it.
    """
    text = text.strip()
    if not text.strip("-–—"):
        return blank(line)
    if is_missing(text) or is_infinite(text):
        return Literal("NaN", Decimal("NaN"), line)
    sign = re.match(rf"({BOTH_SIGNS})|([-−–] ?)|\+? ?", text)
    assert sign
    digits, suffix = text[sign.end() :], ""
    typed = re.fullmatch(rf"(.*?[\d.])({SUFFIX})", digits)
    # 0.125_500_8 is in groups, and 0.125_8 has a kind.
    if typed and not (typed[2][1:].isdigit() and "_" in typed[1]):
        digits, suffix = typed.groups()
    found = _hexadecimal(digits, line) or _fraction(digits, line) or _decimal(digits, line, decimal)
    if found is None:
        return None
    if _SINGLE.fullmatch(suffix):
        found = replace(found, precision="float32", single=True)
    return replace(-found if sign[2] else found, both_signs=bool(sign[1]))


def _decimal(text: str, line: int, decimal: str) -> Literal | None:
    text = re.sub(rf"{TIMES_TEN}$", r"e\1", re.sub(r"(…|\.\.\.)$", "", text))
    text = re.sub(r"(?<=[\d.]) ?[dDqQeE] ?(?=[-+−]?\d+$)", "e", text)
    if parts := re.fullmatch(rf"([^{decimal}]*[{decimal}])(.*)", text):
        text = parts[1] + re.sub(rf"(?<=\d){GROUP_MARK}(?=\d)", "", parts[2])
    numeral = None if text[:1] in "+-−–" else number_text(text, decimal)
    if numeral is None:
        return None
    if re.search(r"e[-+]?0*[1-9]\d{15}", numeral):
        raise RefusalError(f"The exponent of {excerpt(numeral)}, on line {line}, is out of range.")
    figures = re.sub(r"e.*|\D", "", numeral)
    printed = min(len(figures.lstrip("0") or figures), MAX_PRINTED)
    return Literal(numeral, Decimal(numeral), line, printed)


def _hexadecimal(text: str, line: int) -> Literal | None:
    found = _HEXADECIMAL.fullmatch(text.replace("'", ""))
    if not found:
        return None
    if len(text) > MAX_DIGITS // 2 or abs(int(found[3])) > 20_000:
        raise RefusalError(f"The hex float {excerpt(text)}, on line {line}, is out of range.")
    mantissa = int(found[1] + found[2], 16)
    unit = EXACT.power(2, int(found[3]) - 4 * len(found[2]))
    last_bit = mantissa & -mantissa or 1
    bits = (mantissa // last_bit).bit_length()
    # Up to 53 bits it is a double or a float, and is judged as one.
    slack = EXACT.multiply(unit, Decimal(last_bit) / 2) if bits > 53 else Decimal(0)
    printed = math.ceil(max(bits, 53) * math.log10(2))
    return Literal(text, EXACT.multiply(mantissa, unit), line, printed, slack, binary=True)


def _fraction(text: str, line: int) -> Literal | None:
    found = _FRACTION.fullmatch(text)
    if not found or not int(found[2]):
        return None
    value = EXACT.divide(Decimal(found[1]), Decimal(found[2]))
    return Literal(text, value, line, DOUBLE_DIGITS, slack=Decimal(0))
