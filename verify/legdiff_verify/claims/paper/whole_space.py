"""Lemma 3.2 read beyond the unit ball."""

from functools import partial

import sympy as sp

from legdiff_verify.claims._model import Claim
from legdiff_verify.claims.paper.families import L2_SMALL_S
from legdiff_verify.claims.paper.notation import s
from legdiff_verify.claims.paper.upper_bounds import truncation

CLAIMS: tuple[Claim, ...] = (
    Claim(
        "truncation-l2-small-s-any-norm",
        [L2_SMALL_S.lemma],
        "Lemma 3.2 read on the whole space, beyond the unit ball.",
        partial(truncation, L2_SMALL_S, s / 2, False),
        "supplement",
        "The paper writes the space and its unit ball with one symbol. Lemma 3.2 names the class, "
        "and holds there. Unlike Lemmas 3.1 and 4.1 it cannot be read on the space, because its "
        "right side is not homogeneous in f. Theorem 3.6 is not affected.",
        "truncation-l2-small-s-mended",
    ),
    Claim(
        "truncation-l2-small-s-mended",
        [L2_SMALL_S.lemma],
        "With the first power of ‖f‖, Lemma 3.2 holds on the whole space.",
        partial(truncation, L2_SMALL_S, sp.S.One, False),
        "mended",
    ),
)
