"""Whether two conditions pick the same indices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import sympy as sp

from legdiff_verify.claims._checks._reading import named
from legdiff_verify.claims._checks._solver import solve
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import gamma, j, k, n, r

_u, _v = sp.symbols("u v")


@dataclass(frozen=True)
class _SameIndices:
    """The check that two conditions pick the same indices.

    z3 cannot reason about real powers, so `powers` gives them names, and `facts` are what is
    known of them: each follows from t^gamma being increasing.
    """

    powers: Mapping[sp.Expr, sp.Symbol]
    facts: Sequence[sp.Basic]
    consequence: str

    def __call__(self, statement: Statement) -> Outcome:
        return self._proof(statement) or self._search(statement)

    def _proof(self, statement: Statement) -> Outcome | None:
        abstract = sp.Tuple(statement.formula, *statement.where).xreplace(self.powers)
        floors = {
            floor: sp.Symbol(f"floor_{floor.args[0]}", integer=True)
            for floor in sp.ordered(abstract.atoms(sp.floor))
        }
        formula, *where = abstract.xreplace(floors)
        brackets = [(x <= floor.args[0]) & (floor.args[0] < x + 1) for floor, x in floors.items()]
        given = [*where, *self.facts, *brackets]
        if formula.has(gamma) or solve(given) is None or solve([*given, ~formula]) is not None:
            return None
        return Outcome(
            "proved",
            "With the powers taken as unknown reals, of which only their monotonicity is used, z3 "
            "shows that the hypotheses can be met and that no integers violate the statement.",
            certificate=[
                *(f"Let {name} = {plain(power)}" for power, name in self.powers.items()),
                *(f"By monotonicity, {plain(fact)}" for fact in self.facts),
            ],
        )

    def _search(self, statement: Statement) -> Outcome:
        for values in product((1, 2), (1, 2), range(1, 6), range(7), range(7)):
            point = dict(zip((r, gamma, n, k, j), map(sp.Integer, values), strict=True))
            if all(part.xreplace(point) for part in statement.where):
                left, right = (bool(side.xreplace(point)) for side in statement.formula.args)
                if left != right:
                    return Outcome(
                        "refuted",
                        f"For r = {point[r]}, γ = {point[gamma]} and n = {point[n]}, the index "
                        f"(k, j) = ({point[k]}, {point[j]}) is in one set and not in the other. "
                        f"This is exact. {self.consequence}",
                        counterexample=named(point),
                    )
        return Outcome("undecided", "Neither a proof nor a small counterexample was found.")


LAST_ROW = (n / r) ** (1 / gamma)
ROWS = _SameIndices(
    {n / j**gamma: _u, LAST_ROW: _v}, [sp.Equivalent(j > _v, _u < r)], "The lemma is not affected."
)


COLUMNS = _SameIndices(
    {k**gamma: _u, n ** (1 / gamma): _v},
    [_u >= 0, sp.Equivalent(k <= _v, _u <= n)],
    "No theorem is affected.",
)
