"""Two sums whose printed ranges are not the intended ones: in Lemma 3.1's proof, and (5.2)."""

import sympy as sp

from legdiff_verify.claims._checks._index_sets import by_columns, by_rows
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import gamma, j, k, n, r

_SCOPE = "r, n, k and j are integers"


def _split(first_k: sp.Expr) -> Statement:
    """The indices of Delta_2 are those of Delta_21 + Delta_22 and those of Delta_23."""
    last_row = (n / r) ** (1 / gamma)
    near = (j <= sp.floor(last_row) + 1) & (k >= first_k)
    far = j >= sp.floor(last_row) + 2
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
    return Trial(_split(n / (j - 1) ** gamma), by_rows)


@claim("split-of-delta-2-mended", source=["Lemma 3.1"], kind="mended")
def split_mended() -> Trial:
    """That step mended: with k starting just past the hyperbola, the sums cover Δ₂."""
    last_inside = sp.floor(n / j**gamma)
    return Trial(_split(last_inside + 1), by_rows, _split(last_inside), "k starting one lower")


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
    after it, has the missing bound j ≤ n. Theorems 5.6 to 5.8 are read with that cross.
    """
    return Trial(_mirrored_sum(), by_columns)


@claim("mirrored-sum-mended", source=["(5.2)"], kind="mended")
def mirrored_sum_mended() -> Trial:
    """With j ≤ n added, the sum runs over the stated cross."""
    return Trial(
        _mirrored_sum(j <= n), by_columns, _mirrored_sum(j <= n + 1), "j ≤ n + 1 for j ≤ n"
    )


CLAIMS: tuple[Claim, ...] = (split, split_mended, mirrored_sum, mirrored_sum_mended)
