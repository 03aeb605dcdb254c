"""Lemma 3.2 read beyond the unit ball."""

from functools import partial

import sympy as sp

from legdiff_verify.claims._model import Claim
from legdiff_verify.claims.paper.families import L2_SMALL_S
from legdiff_verify.claims.paper.upper_bounds import truncation

CLAIMS: tuple[Claim, ...] = (
    Claim(
        "truncation-l2-small-s-mended",
        [L2_SMALL_S.lemma],
        "With the first power of ‖f‖, Lemma 3.2 holds on the whole space.",
        partial(truncation, L2_SMALL_S, sp.S.One, False),
        "mended",
    ),
)
