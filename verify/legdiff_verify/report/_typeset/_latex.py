"""SymPy's LaTeX printer, taught the paper's notation and the order in which people write."""

import re
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter as SympyPrinter
from sympy.printing.precedence import PRECEDENCE

from legdiff_verify.claims.internal import NOTATION

_ENDS_RAISED = re.compile(r"\^(\{[^{}]*\}|.)(_(\{[^{}]*\}|.))?$")


class LatexPrinter(SympyPrinter):  # type: ignore[misc]
    """Records in `names` the entries of `NOTATION` that it used."""

    def __init__(self) -> None:
        super().__init__({"ln_notation": True})
        self.names: set[str] = set()

    def doprint(self, formula: sp.Basic) -> str:
        # Code hosts refuse \operatorname.
        return str(super().doprint(formula)).replace(r"\operatorname", r"\mathrm")

    def _noted(self, name: str, arguments: tuple[sp.Basic, ...] = ()) -> str | None:
        if name not in NOTATION or len(NOTATION[name].arguments) != len(arguments):
            return None
        self.names.add(name)
        return NOTATION[name].filled([self._print(argument) for argument in arguments])

    def _print(self, node: Any, **options: Any) -> str:
        if node is sp.EulerGamma:
            return r"\gamma_{\text{E}}"  # a plain gamma would pass for the shape of the cross
        if isinstance(node, sp.Symbol) and (latex := self._noted(node.name)):
            return latex
        if isinstance(node, sp.Function) and (latex := self._noted(type(node).__name__, node.args)):
            return _raised(latex, options["exp"]) if options.get("exp") else latex
        latex = str(super()._print(node, **options))
        is_word = isinstance(node, sp.Symbol) and len(latex) > 1 and latex.isalpha()
        return rf"\mathrm{{{latex}}}" if is_word else latex

    def _as_ordered_terms(self, total: sp.Add, order: str | None = None) -> list[sp.Expr]:
        """The number last, and no leading minus sign if that can be helped."""
        terms = sorted(total.as_ordered_terms(), key=lambda term: bool(term.is_Number))
        first = min(terms, key=_is_negative)
        terms.remove(first)
        return [first, *terms]

    def _print_Mul(self, product: sp.Mul) -> str:
        """Constants, which the paper calls c, go in front, and 2^-r goes below the line."""
        if _is_negative(product):
            return str(super()._print_Mul(product))
        if sunk := [factor for factor in product.args if _is_divisor(factor)]:
            top, bottom = sp.fraction(sp.Mul(*(f for f in product.args if f not in sunk)), True)
            bottom = sp.Mul(bottom, *(factor.base**-factor.exp for factor in sunk))
            return rf"\frac{{{self._print(top)}}}{{{self._print(bottom)}}}"
        front = [f for f in product.args if f.is_Symbol and f.name.partition("_")[0] == "c"]
        rest = sp.Mul(*(f for f in product.args if f not in front and not f.is_Number))
        if not front or sp.fraction(rest, exact=True)[0] == 1:
            return str(super()._print_Mul(product))
        constant = sp.Mul(*front, *(factor for factor in product.args if factor.is_Number))
        return rf"{self._print(constant)} \, {self.parenthesize(rest, PRECEDENCE['Add'])}"

    def _print_Pow(self, power: sp.Pow) -> str:
        base, exponent = power.args
        if exponent.is_Integer or (exponent.is_Rational and (exponent.p == 1 or exponent < 0)):
            return str(super()._print_Pow(power))
        latex = self._print(base)
        if not (
            isinstance(base, sp.Symbol | sp.Indexed | sp.Max | sp.Min | sp.Abs)
            or (base.is_Integer and base > 0)
        ):
            latex = rf"\left({latex}\right)"
        return _raised(latex, self._exponent(exponent))

    def _exponent(self, value: sp.Expr) -> str:
        """Within an exponent, 1/s is easier to read than a stacked fraction."""
        if value.is_Add:
            terms = map(self._exponent, self._as_ordered_terms(value))
            return " ".join(t if t[0] == "-" else f"+{t}" for t in terms).removeprefix("+")
        if _is_negative(value) and not (-value).is_Add:
            return f"-{self._exponent(-value)}"
        if isinstance(value, sp.Min):
            return rf"\min\left({', '.join(map(self._exponent, value.args))}\right)"
        top, bottom = sp.fraction(value, exact=True)
        if bottom == 1:
            return self._print(value)
        if top.is_Atom and bottom.is_Atom:
            return f"{self._print(top)}/{self._print(bottom)}"
        return rf"\frac{{{self._exponent(top)}}}{{{self._exponent(bottom)}}}"


def _is_negative(term: sp.Expr) -> bool:
    """Whether it is written with a minus sign in front."""
    return bool(term.as_coeff_Mul()[0] < 0)


def _is_divisor(factor: sp.Expr) -> bool:
    """As 4^(1-r) and j^-gamma are, but not a rate such as n^(2r - mu)."""
    if not factor.is_Pow or factor.exp.is_Number or str(factor.exp) == "-a":
        return False
    varying = factor.exp.as_coeff_Add()[1]
    return bool((-factor.exp).is_Symbol or (factor.base.is_Integer and _is_negative(varying)))


def _raised(base: str, exponent: str) -> str:
    return (
        rf"\left({base}\right)^{{{exponent}}}"
        if _ENDS_RAISED.search(base)
        else f"{base}^{{{exponent}}}"
    )
