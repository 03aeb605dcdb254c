"""The first line of the proof of Lemma 4.2, which bounds each term of the noise by its peak."""

import sympy as sp

from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial, claim
from legdiff_verify.claims._rates._language import HALF, c, j, k, r
from legdiff_verify.claims._typeset import typeset

_l = sp.Symbol("l", integer=True)


def _first_line(factor: sp.Expr) -> Statement:
    """Both sides are sums over the noise's entries, so the line holds if each term's does."""
    peak = sp.sqrt(k + HALF) * sp.factorial(k + r) / (sp.factorial(k - r) * 2**r * sp.factorial(r))
    bound = k ** (2 * r - 3 * HALF) * sp.Sum(_l + HALF, (_l, 0, k - r))
    return Statement(
        peak * sp.sqrt(j + HALF) <= c * factor * bound,
        (r >= 1, k >= r, j >= 0),
        "integers, with c depending on r alone",
    )


def _bounded(statement: Statement) -> Outcome:
    """A product of a sequence in k and one in j is bounded if both have finite limits."""
    ratio = (c * statement.formula.lhs / statement.formula.rhs).doit()
    t = sp.Symbol("t", positive=True)
    single = sp.simplify(ratio.xreplace({r: sp.S.One, k: sp.S.One}))
    if sp.limit(single.xreplace({j: t}), t, sp.oo) == sp.oo:
        return Outcome(
            "refuted",
            "For noise in the single coefficient (1, j), with r = γ = 1 and n = j, the left side "
            f"over the right is {typeset(single / c).text}, which is unbounded in j. "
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
            f"With that, the factor in k is {typeset(sp.factor(in_k)).text}.",
            f"It tends to {typeset(sp.simplify(along)).text}, and the factor in j to {across}.",
        ],
    )


@claim("noise-peak", source=["Lemma 4.2"], kind="proof step", correction="noise-peak-mended")
def noise_peak() -> Trial:
    """The first line of the proof bounds the peak of each term of the noise.

    The left side is the peak of φ_k^(r) φ_j. The right side lacks the factor √(j + 1/2), which is
    the peak of φ_j. With it restored, the series over j still converges.
    """
    return Trial(_first_line(sp.S.One), _bounded)


@claim("noise-peak-mended", source=["Lemma 4.2"], kind="mended")
def noise_peak_mended() -> Trial:
    """That step mended: with √(j + 1/2) restored, the line bounds each peak."""
    smaller = _first_line((j + HALF) ** sp.Rational(49, 100))
    return Trial(_first_line(sp.sqrt(j + HALF)), _bounded, smaller, "the power 49/100 for the root")


CLAIMS: tuple[Claim, ...] = (noise_peak, noise_peak_mended)
