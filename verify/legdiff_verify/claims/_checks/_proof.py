"""An argument establishes a fact of its own, and then must derive the statement from it.

Each step is carried out by the prover, z3 or SymPy, or is a classical fact that is named.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

import sympy as sp

from legdiff_verify import RefusalError
from legdiff_verify.claims._checks._inequality import Z3, procedures, prove
from legdiff_verify.claims._checks._reading import GapError, definitions, inequality
from legdiff_verify.claims._checks._solver import implies, is_algebraic
from legdiff_verify.claims._model import Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import k_i

SYMPY = "SymPy's algebra"

_INDEX = sp.Dummy("k_i", integer=True)


class Proof:
    """A proof under way: its certificate, and what it trusts. A failed step raises `GapError`."""

    def __init__(self, statement: Statement | None = None) -> None:
        self.statement = statement or Statement(sp.true)
        self.lines: list[str] = []
        self.rests_on: list[str] = []

    # Steps that establish a fact, whatever the statement is.

    def cite(self, fact: str, how: str) -> None:
        """A classical fact, by name, and how it is applied."""
        self.lines.append(f"[{fact}] {how}")
        self.rests_on.append(fact)

    def holds(self, why: str, formula: sp.Basic, *where: sp.Basic) -> None:
        """A relation, wherever the conditions hold."""
        self.lines.append(why)
        self._derive(formula, where)
        self.lines.append(f"  Proved{' for ' * bool(where)}{_listed(where)}: {plain(formula)}")

    def equal(self, why: str, left: sp.Expr, right: sp.Expr | int, *where: sp.Basic) -> None:
        self.holds(why, sp.Eq(left, right, evaluate=False), *where)

    def vanishes(self, why: str, expression: sp.Expr) -> None:
        """An identity in symbols, which SymPy must reduce to zero."""
        if sp.simplify(sp.expand_func(expression.rewrite(sp.factorial, sp.gamma))) != 0:
            raise GapError(f"{plain(expression)} = 0")
        self.lines += [why, *[f"  Reduced to 0: {plain(expression)}"] * (expression != 0)]
        self.rests_on.append(SYMPY)

    def uses(self, lemma: Callable[["Proof"], None], *, in_full: bool = False) -> None:
        """Carry out another argument. The first line of its docstring is its conclusion."""
        done = _carried_out(lemma)
        conclusion = (lemma.__doc__ or "").partition("\n")[0]
        self.lines += (
            [*done.lines, f"Hence: {conclusion}"] if in_full else [f"Proved apart: {conclusion}"]
        )
        self.rests_on += done.rests_on

    # Steps that lead from the fact to the statement.

    def within(self, *reach: sp.Basic) -> None:
        """The statement's range is not empty, and the argument covers it."""
        if not self.meets():
            raise GapError("finding a point of the range")
        for condition in reach:
            if not implies(self._hypotheses(condition), condition.xreplace({k_i: _INDEX})):
                raise GapError(f"{plain(condition)}, which it needs throughout the range")
        if shown := _listed(condition for condition in reach if condition != sp.true):
            self.lines.append(f"The range implies {shown}.")
        self.rests_on.append(Z3)

    def meets(self, *conditions: sp.Basic) -> bool:
        """False only if no point of the statement's range meets the conditions."""
        return not implies([*self._hypotheses(sp.true), *conditions], sp.false)

    def follows(
        self,
        why: str,
        goal: sp.Basic,
        given: Sequence[sp.Basic] = (),
        *,
        real: Sequence[sp.Symbol] = (),
    ) -> None:
        """A relation on the statement's range, or on the part of it where `given` holds."""
        if given and not self.meets(*given):
            return
        where = [*self._hypotheses(goal), *given]
        steps = self._derive(goal.xreplace({k_i: _INDEX}), where, real)
        self.lines.append(why)
        if goal != sp.true:
            self.lines.append(f"  Proved{' for ' * bool(given)}{_listed(given)}: {plain(goal)}")
        self.lines += [f"    {step}" for step in steps]

    def bounds(self, lesser: sp.Expr, greater: sp.Expr) -> None:
        """Conclude from the fact 0 < lesser <= greater, of which the statement keeps one side."""
        stated = inequality(self.statement.formula)
        if stated.greater == greater:
            ratio = stated.lesser / lesser
        elif stated.lesser == lesser:
            ratio = stated.greater / greater
        else:
            raise GapError(f"deriving it from {plain(lesser)} <= {plain(greater)}")
        defined = {x: to for x, to in definitions(self.statement).items() if not x.is_integer}
        ratio = sp.powsimp(ratio.xreplace(defined))
        pair = (ratio, 1) if stated.greater == greater else (1, ratio)
        goal = sp.Lt(*pair) if stated.strict else sp.Le(*pair)
        times = f"{plain(ratio)} times " * (ratio != 1)
        self.follows(f"The stated bound is {times}the one just found.", goal)
        self.rests_on.append(SYMPY)

    def _hypotheses(self, goal: sp.Basic) -> list[sp.Basic]:
        """Those on k[i] hold for each i, so they serve only a goal about that same k[i]."""
        where = self.statement.where
        kept = [each for each in where if each.has(k_i) == goal.has(k_i) or not each.has(k_i)]
        return [each.xreplace({k_i: _INDEX}) for each in kept]

    def _derive(
        self, goal: sp.Basic, where: Sequence[sp.Basic], real: Sequence[sp.Symbol] = ()
    ) -> Sequence[str]:
        """By the prover if the goal is in integers, and otherwise by z3."""
        if goal == sp.true:
            return ()
        if real or not (goal.is_Relational and _in_integers(goal)):
            if not (is_algebraic(goal) and implies(where, goal, real)):
                raise GapError(plain(goal))
            self.rests_on.append(Z3)
            return ()
        # Here the prover cannot be stopped within a step, and one on 2^(r/100) takes minutes.
        if any(x.q > 4 for power in goal.atoms(sp.Pow) for x in power.exp.atoms(sp.Rational)):
            raise GapError(plain(goal))
        try:
            result = prove(goal, list(filter(_is_linear, where)))
        except RefusalError as refusal:
            raise GapError(plain(goal)) from refusal
        if result.verdict != "proved":
            raise GapError(plain(goal), result.counterexample)
        self.rests_on += procedures(result)
        return result.certificate


@cache
def _carried_out(lemma: Callable[[Proof], None]) -> Proof:
    proof = Proof()
    lemma(proof)
    return proof


def _in_integers(formula: sp.Basic) -> bool:
    """The prover would take any other symbol for an integer too."""
    return all(symbol.is_integer for symbol in formula.free_symbols)


def _is_linear(condition: sp.Basic) -> bool:
    if not (condition.is_Relational and is_algebraic(condition) and _in_integers(condition)):
        return False
    difference = (condition.lhs - condition.rhs).as_poly(*condition.free_symbols)
    return difference is not None and difference.total_degree() <= 1


def _listed(conditions: Iterable[sp.Basic]) -> str:
    return ", ".join(map(plain, conditions))
