"""A SymPy object as plain text, LaTeX and MathML."""

from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class Formula:
    """One formula, three ways. `mathml` is the content of a `<math>` element."""

    text: str
    latex: str
    mathml: str


def typeset(formula: sp.Basic) -> Formula:
    """Print `formula` as it stands, without simplifying it."""
    return Formula(sp.sstr(formula), sp.latex(formula), sp.mathml(formula, printer="presentation"))
