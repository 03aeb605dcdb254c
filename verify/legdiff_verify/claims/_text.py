"""A SymPy object as plain text."""

import sympy as sp


class _TextPrinter(sp.StrPrinter):  # type: ignore[misc]
    def _print_Equality(self, equation: sp.Eq) -> str:
        return f"{self._print(equation.lhs)} = {self._print(equation.rhs)}"

    def _print_Unequality(self, relation: sp.Ne) -> str:
        return f"{self._print(relation.lhs)} != {self._print(relation.rhs)}"

    def _print_Contains(self, member: sp.Contains) -> str:
        return " in ".join(map(self._print, member.args))


def plain(formula: sp.Basic) -> str:
    """The formula as one would type it."""
    return str(_TextPrinter().doprint(formula)).replace("**", "^")
