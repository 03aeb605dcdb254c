"""The first line of the proof of Lemma 4.2, which bounds each term of the noise by its peak."""

import sympy as sp

from legdiff_verify.claims._checks._noise_peak import by_explicit_constant
from legdiff_verify.claims._model import Claim, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import HALF, c, j, k, l, r, supnorm


def _first_line(factor: sp.Expr) -> Statement:
    """Both sides are sums over the noise's entries, so the line holds if each term's does."""
    bound = k ** (2 * r - 3 * HALF) * sp.Sum(l + HALF, (l, 0, k - r))
    return Statement(
        supnorm(k, r) * sp.sqrt(j + HALF) <= c * factor * bound,
        (r >= 1, k >= r, j >= 0),
        "integers, with c depending on r alone",
    )


@claim("noise-peak", source=["Lemma 4.2"], kind="proof step", correction="noise-peak-mended")
def noise_peak() -> Trial:
    """The first line of the proof bounds the peak of each term of the noise.

    The left side is the peak of φₖ⁽ʳ⁾ φⱼ. The right side lacks the factor √(j + 1/2), which is
    the peak of φⱼ. With it restored, the series over j still converges, so the lemma is not
    affected.
    """
    return Trial(_first_line(sp.S.One), by_explicit_constant)


@claim("noise-peak-mended", source=["Lemma 4.2"], kind="mended")
def noise_peak_mended() -> Trial:
    """That step mended: with √(j + 1/2) restored, the line bounds each peak."""
    smaller = _first_line((j + HALF) ** sp.Rational(49, 100))
    return Trial(
        _first_line(sp.sqrt(j + HALF)),
        by_explicit_constant,
        smaller,
        "the power 49/100 for the root",
    )


CLAIMS: tuple[Claim, ...] = (noise_peak, noise_peak_mended)
