"""A proof as a list of obligations, each carried out by the prover or by SymPy."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import sympy as sp

from legdiff_verify.claims._checks._inequality import covers, prove
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain

Case: TypeAlias = tuple[Mapping[str, int], sp.Expr, sp.Expr]
"""A point, and both sides of a statement there, computed from the definitions."""


class Obligations:
    """Collects a certificate, and remembers the first obligation that fails."""

    def __init__(self, statement: Statement, subject: sp.Expr, *reach: sp.Basic) -> None:
        """For an argument about `subject` that is valid where the conditions `reach` hold."""
        self.lines: list[str] = []
        fits = statement.formula.lhs == subject and covers(reach, statement)
        self.gap = None if fits else "The statement is the one that the argument is about."

    def holds(self, why: str, formula: sp.Basic, *where: sp.Basic) -> None:
        """A relation for all integers in a range."""
        self._record(why, self.gap is None and prove(formula, where).verdict == "proved")
        self.lines.append(f"  Proved for {', '.join(map(plain, where))}: {plain(formula)}")

    def equal(self, why: str, left: sp.Expr, right: sp.Expr | int, *where: sp.Basic) -> None:
        self.holds(why, sp.Eq(left, right, evaluate=False), *where)

    def vanishes(self, why: str, expression: sp.Expr) -> None:
        """An identity in symbols, which SymPy must reduce to zero."""
        rational = sp.expand_func(expression.rewrite(sp.factorial, sp.gamma))
        self._record(why, self.gap is None and sp.simplify(rational) == 0)
        if expression != 0:
            self.lines.append(f"  Reduced to 0: {plain(expression)}")

    def outcome(self, evidence: str, cases: Iterable[Case]) -> Outcome:
        """`proved` only if no obligation failed; `refuted` if one did, and a case shows why."""
        wrong = next((case for case in cases if sp.expand(case[1] - case[2]) != 0), None)
        if self.gap is None and wrong is None:
            return Outcome("proved", evidence, self.lines)
        if self.gap is None or wrong is None:
            return Outcome("undecided", "The proof and the exact cases do not agree.")
        point, left, right = wrong
        sides = f"The true value is {plain(left)}, and the stated one is {plain(right)}."
        return Outcome("refuted", f'{sides} The proof fails at "{self.gap}"', (), point)

    def _record(self, why: str, met: bool) -> None:
        self.lines.append(why)
        if not met and self.gap is None:
            self.gap = why
