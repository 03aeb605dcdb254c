"""The symbols, quantities and order relations in which the paper states its rates."""

from collections.abc import Mapping
from typing import Any, ClassVar

import sympy as sp

from legdiff_verify.claims._typeset._notation import NOTATION, Notation

r, n, k, j = sp.symbols("r n k j", integer=True)
mu_1, mu_2, s, p, gamma, delta, N, c, norm = sp.symbols("mu_1 mu_2 s p gamma delta N c norm_f")
METRICS = {"C": sp.Symbol("C"), "L2": sp.Symbol("L_2")}
HALF = sp.Rational(1, 2)

# Each takes the two orders of the derivative and, but for `card`, the metric.
truncation_error = sp.Function("truncation_error")
noise_error = sp.Function("noise_error")
method_error = sp.Function("method_error")
radius = sp.Function("minimal_radius")
card = sp.Function("card_Gamma")

_METHOD = r"\mathcal{D}_{n,\gamma}^{(#1,#2)}"
NOTATION.update(
    norm_f=Notation(
        r"\|f\|_{s,\mu}",
        "The l_s norm of the coefficients of f, each times max(1, k)^μ₁ max(1, j)^μ₂. "
        "The class is its unit ball.",
    ),
    truncation_error=Notation(
        rf"\|f^{{(#1,#2)}} - {_METHOD} f\|_{{#3}}",
        "The method's error on exact coefficients. A check takes the worst f of the given norm.",
        ("r", "0", "X"),
    ),
    noise_error=Notation(
        rf"\|{_METHOD} (f - f^{{\delta}})\|_{{#3}}",
        "The error due to noise of l_p norm δ in the coefficients. A check takes the worst noise.",
        ("r", "0", "X"),
    ),
    method_error=Notation(
        rf"\varepsilon_{{\delta}}({_METHOD}, #3)",
        "The method's worst error, over the class and over all noise of l_p norm at most δ.",
        ("r", "0", "X"),
    ),
    minimal_radius=Notation(
        r"R_{N,\delta}^{(#1,#2)}(#3)",
        "The minimal radius: the least worst error of any algorithm that reads N coefficients.",
        ("r", "0", "X"),
    ),
    card_Gamma=Notation(
        r"\mathrm{card}\,\Gamma_{n,\gamma}^{(#1,#2)}",
        "The number of indices in the hyperbolic cross.",
        ("r", "0"),
    ),
)


class Chain(sp.logic.boolalg.Boolean):  # type: ignore[misc]
    """Positive quantities compared up to constants that do not depend on n, N or delta."""

    text: ClassVar[str]
    latex: ClassVar[str]

    def _sympystr(self, printer: Any) -> str:
        return f" {self.text} ".join(map(printer._print, self.args))

    def _latex(self, printer: Any) -> str:
        return f" {self.latex} ".join(map(printer._print, self.args))


class AtMostOrder(Chain):
    """Each is at most a constant times the next."""

    text, latex = "⪯", r"\preceq"


class SameOrder(Chain):
    """Each is at most a constant times any other."""

    text, latex = "≍", r"\asymp"


class Together(Chain):
    """All of these hold. Unlike `And`, it keeps the paper's order."""

    text, latex = "and", r"\quad \text{and} \quad"


class Provided(sp.logic.boolalg.Boolean):  # type: ignore[misc]
    """The first holds wherever all the others do."""

    def _sympystr(self, printer: Any) -> str:
        conclusion, *conditions = map(printer._print, self.args)
        return f"({conclusion} for {', '.join(conditions)})"

    def _latex(self, printer: Any) -> str:
        conclusion, *conditions = map(printer._print, self.args)
        return rf"{conclusion} \ \text{{for}} \ " + r", \quad ".join(conditions)


def parts(formula: sp.Basic) -> tuple[sp.Basic, ...]:
    """What must all hold for the formula to hold."""
    return tuple(formula.args) if isinstance(formula, Together) else (formula,)


def named(point: Mapping[sp.Symbol, sp.Expr]) -> dict[str, int | str]:
    """A point as the report gives a counterexample."""
    return {x.name: int(value) if value.is_Integer else str(value) for x, value in point.items()}
