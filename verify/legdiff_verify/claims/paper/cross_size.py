"""The size of the cross, with the constants that the corollaries leave open."""

import sympy as sp

from legdiff_verify.claims._checks._cross_size import SCOPE, by_counting, with_picture
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import EULER, card, gamma, n, r

_SOURCE = ["Corollary 3.5", "Corollary 3.7", "Corollary 4.4"]


def _statements(main: sp.Expr, remainder: sp.Expr, shape: sp.Basic) -> list[Statement]:
    """The statement, and its near miss."""
    return [
        Statement(abs(card(r, 0) - term) <= remainder, (r >= 1, n >= r, shape), SCOPE)
        for term in (main, main + n / 1000)
    ]


@claim("cross-size-gamma-1", source=_SOURCE, kind="supplement")
def size_for_gamma_1() -> Trial:
    """For γ = 1 the cross has n ln n indices, to first order."""
    main = n * (sp.log(n) + 2 * EULER - sp.harmonic(r - 1))
    statement, near_miss = _statements(main, sp.sqrt(n) + r, sp.Eq(gamma, 1))
    return Trial(statement, with_picture, near_miss, "the main term raised by n/1000")


@claim("cross-size", source=_SOURCE, kind="supplement")
def size_above_1() -> Trial:
    """For γ > 1 the cross has (1 + ζ(γ)) n indices, to first order."""
    remainder = r * (2 + gamma / (gamma - 1) * n ** (1 / gamma))
    statement, near_miss = _statements((1 + sp.zeta(gamma)) * n, remainder, gamma > 1)
    return Trial(statement, by_counting, near_miss, "the main term raised by n/1000")


CLAIMS: tuple[Claim, ...] = (size_for_gamma_1, size_above_1)
