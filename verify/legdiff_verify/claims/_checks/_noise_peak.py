"""Whether a ratio of sequences in k and j is bounded."""

import sympy as sp

from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import c, j, k, r


def bounded(statement: Statement) -> Outcome:
    """A product of a sequence in k and one in j is bounded if both have finite limits."""
    ratio = (c * statement.formula.lhs / statement.formula.rhs).doit()
    t = sp.Symbol("t", positive=True)
    single = sp.simplify(ratio.xreplace({r: sp.S.One, k: sp.S.One}))
    if sp.limit(single.xreplace({j: t}), t, sp.oo) == sp.oo:
        return Outcome(
            "refuted",
            "For noise in the single coefficient (1, j), with r = γ = 1 and n = j, the left side "
            f"over the right is {plain(single / c)}, which is unbounded in j. "
            "This is exact. The lemma is not affected.",
            counterexample={"r": 1, "gamma": 1, "k": 1, "n": "j", "j": "any large integer"},
        )
    above = ratio.xreplace({sp.factorial(k + r): sp.factorial(k - r) * 4**r * k ** (2 * r)})
    in_k, in_j = sp.powsimp(above).as_independent(j, as_Add=False)
    along, across = (sp.limit(x.xreplace({k: t, j: t}), t, sp.oo) for x in (in_k, in_j))
    if in_j.has(k) or sp.Tuple(along, across).has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.Limit):
        return Outcome("undecided", f"The ratio {above} was not shown to be bounded.")
    return Outcome(
        "proved",
        "The ratio of the two sides is at most a sequence in k times a sequence in j. SymPy finds "
        "a finite limit for each, for symbolic r, so both are bounded.",
        certificate=[
            "(k + r)! / (k − r)! has 2r factors, each at most 2k.",
            f"With that, the factor in k is {plain(sp.factor(in_k))}.",
            f"It tends to {plain(sp.simplify(along))}, and the factor in j to {across}.",
        ],
    )
