"""SymPy's LaTeX printer, taught the paper's notation."""

from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter as SympyPrinter

from legdiff_verify.claims._typeset._notation import NOTATION


class LatexPrinter(SympyPrinter):  # type: ignore[misc]
    """Records in `names` the entries of `NOTATION` that it used."""

    def __init__(self) -> None:
        super().__init__({"ln_notation": True})
        self.names: set[str] = set()

    def doprint(self, formula: sp.Basic) -> str:
        # Code hosts refuse \operatorname.
        return str(super().doprint(formula)).replace(r"\operatorname", r"\mathrm")

    def _print_Symbol(self, symbol: sp.Symbol, **options: Any) -> str:
        if symbol.name in NOTATION and not NOTATION[symbol.name].arguments:
            self.names.add(symbol.name)
            return NOTATION[symbol.name].latex
        return str(super()._print_Symbol(symbol, **options))

    def _print_Function(self, call: sp.Function, exp: str | None = None) -> str:
        name = type(call).__name__
        if name not in NOTATION or len(NOTATION[name].arguments) != len(call.args):
            return str(super()._print_Function(call, exp))
        self.names.add(name)
        latex = NOTATION[name].filled([self._print(argument) for argument in call.args])
        return latex if exp is None else f"{{{latex}}}^{{{exp}}}"
