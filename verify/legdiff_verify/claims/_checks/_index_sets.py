"""Whether two conditions pick the same indices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from legdiff_verify.claims._checks._exact import grid
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError, whole
from legdiff_verify.claims._checks._settle import settle
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import gamma, j, k, n, r

_u, _v = sp.symbols("u v")
_CASES = {r: (1, 2), gamma: (1, 2, -1), n: range(1, 5), k: range(4), j: range(5)}


@dataclass(frozen=True)
class _SameIndices:
    """z3 cannot reason about real powers, so `powers` gives them names.

    `facts` are what is known of them wherever `reach` holds.
    """

    powers: Mapping[sp.Expr, sp.Symbol]
    facts: Sequence[sp.Basic]
    reach: Sequence[sp.Basic]

    def __call__(self, statement: Statement) -> Outcome:
        return settle(statement, self._argue, grid(statement, _CASES))

    def _argue(self, proof: Proof) -> str:
        if whole(proof.statement).has(_u, _v):
            raise GapError("naming the powers")
        proof.within(*self.reach)
        names = " and ".join(f"{name} = {plain(power)}" for power, name in self.powers.items())
        facts = " and ".join(map(plain, self.facts))
        proof.cite("positive powers are increasing", f"With {names}: {facts}.")
        formula = proof.statement.formula.xreplace(self.powers)
        floors = {
            floor: sp.Symbol(f"floor({floor.args[0]})", integer=True)
            for floor in sp.ordered(formula.atoms(sp.floor))
        }
        brackets = [(x <= floor.args[0]) & (floor.args[0] < x + 1) for floor, x in floors.items()]
        given = [*self.facts, *brackets]
        proof.follows("The statement follows.", formula.xreplace(floors), given)
        return (
            "With the powers taken as unknown reals, of which only their monotonicity is used, z3 "
            "shows that no integers in the range violate the statement. Small cases agree."
        )


by_rows = _SameIndices(
    {n / j**gamma: _u, (n / r) ** (1 / gamma): _v},
    [sp.Equivalent(j > _v, _u < r)],
    [gamma > 0, n > 0, r > 0, j > 0],
)
by_columns = _SameIndices(
    {k**gamma: _u, n ** (1 / gamma): _v},
    [_u >= 0, sp.Equivalent(k <= _v, _u <= n)],
    [gamma > 0, n > 0, k >= 0],
)
