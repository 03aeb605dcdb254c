"""Two sums whose printed ranges are not the intended ones: in Lemma 3.1's proof, and (5.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import sympy as sp

from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial, claim
from legdiff_verify.claims._rates._language import gamma, j, k, n, named, r
from legdiff_verify.claims._rates._solver import solve
from legdiff_verify.claims._typeset import typeset

_SCOPE = "r, n, k and j are integers"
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
                *(f"Let {name} = {typeset(power).text}" for power, name in self.powers.items()),
                *(f"By monotonicity, {typeset(fact).text}" for fact in self.facts),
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


_LAST_ROW = (n / r) ** (1 / gamma)
_ROWS = _SameIndices(
    {n / j**gamma: _u, _LAST_ROW: _v}, [sp.Equivalent(j > _v, _u < r)], "The lemma is not affected."
)


def _split(first_k: sp.Expr) -> Statement:
    """The indices of Delta_2 are those of Delta_21 + Delta_22 and those of Delta_23."""
    near = (j <= sp.floor(_LAST_ROW) + 1) & (k >= first_k)
    far = j >= sp.floor(_LAST_ROW) + 2
    where = (r >= 1, k >= r, k <= n, j >= 2, gamma >= 1)
    return Statement(sp.Equivalent(k > n / j**gamma, near | far), where, _SCOPE)


@claim(
    "split-of-delta-2",
    source=["Lemma 3.1"],
    kind="proof step",
    correction="split-of-delta-2-mended",
)
def split() -> Trial:
    """In the proof, the three sums Δ₂₁, Δ₂₂ and Δ₂₃ cover the indices of Δ₂.

    The sums start k at n / (j − 1)^γ, and so omit the indices between that and the hyperbola. The
    two starts differ by a factor of at most 2^γ, so the proof's estimates stand.
    """
    return Trial(_split(n / (j - 1) ** gamma), _ROWS)


@claim("split-of-delta-2-mended", source=["Lemma 3.1"], kind="mended")
def split_mended() -> Trial:
    """That step mended: with k starting just past the hyperbola, the sums cover Δ₂."""
    last_inside = sp.floor(n / j**gamma)
    return Trial(_split(last_inside + 1), _ROWS, _split(last_inside), "k starting one lower")


_COLUMNS = _SameIndices(
    {k**gamma: _u, n ** (1 / gamma): _v},
    [_u >= 0, sp.Equivalent(k <= _v, _u <= n)],
    "No theorem is affected.",
)


def _mirrored_sum(*bounds: sp.Basic) -> Statement:
    """The sum (5.2), with further bounds, runs over the cross that is defined just after it."""
    below = k**gamma * j <= n
    cross = sp.And(below, k <= n ** (1 / gamma), j <= n)
    where = (r >= 1, n >= r, k >= 0, j >= r, gamma >= 1)
    return Statement(sp.Equivalent(sp.And(below, *bounds), cross), where, _SCOPE)


@claim("mirrored-sum", source=["(5.2)"], kind="proof step", correction="mirrored-sum-mended")
def mirrored_sum() -> Trial:
    """The sum that defines the method for the order (0, r) runs over the stated cross.

    At k = 0 its condition admits every j, so the sum is infinite. The cross, which is defined just
    after it, has the missing bound j ≤ n. Theorems 5.6 to 5.8 are checked with that cross.
    """
    return Trial(_mirrored_sum(), _COLUMNS)


@claim("mirrored-sum-mended", source=["(5.2)"], kind="mended")
def mirrored_sum_mended() -> Trial:
    """With j ≤ n added, the sum runs over the stated cross."""
    return Trial(_mirrored_sum(j <= n), _COLUMNS, _mirrored_sum(j <= n + 1), "j ≤ n + 1 for j ≤ n")


CLAIMS: tuple[Claim, ...] = (split, split_mended, mirrored_sum, mirrored_sum_mended)
