"""A SymPy object as plain text, LaTeX and MathML."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

import sympy as sp

from legdiff_verify.claims.internal import NOTATION, plain
from legdiff_verify.report._typeset._latex import LatexPrinter
from legdiff_verify.report._typeset._mathml import to_mathml


@dataclass(frozen=True)
class Formula:
    """One formula, three ways, and the entries of `NOTATION` that it uses."""

    text: str
    latex: str
    mathml: str
    names: frozenset[str] = frozenset()
    defines: bool = False
    """Whether it gives a symbol its value."""


def typeset(formula: sp.Basic) -> Formula:
    """Print `formula` as it stands. What cannot be typeset faithfully is shown as plain text."""
    printer, text = LatexPrinter(), plain(formula)
    # A backtick would end the formula's span in Markdown.
    latex = " ".join(printer.doprint(formula).replace("`", "'").split())
    try:
        mathml = to_mathml(latex)
    except ValueError:
        mathml = f"<code>{escape(text)}</code>"
    defines = isinstance(formula, sp.Eq) and formula.lhs.is_Symbol
    return Formula(text, latex, mathml, frozenset(printer.names), defines)


def glossary(formulas: Iterable[Formula]) -> list[tuple[Formula, str]]:
    """The symbols that occur in these formulas, each with its meaning."""
    used = {name for formula in formulas for name in formula.names}
    entries = [entry for name, entry in NOTATION.items() if name in used and entry.meaning]
    return [(Formula("", e.sample, to_mathml(e.sample)), e.meaning) for e in entries]
