"""What becomes of the rate of truncation past the stated range of gamma."""

from functools import partial

import sympy as sp

from legdiff_verify.claims._model import Claim, Trial
from legdiff_verify.claims._rates._display import Growth
from legdiff_verify.claims._rates._growth import on_grid
from legdiff_verify.claims.paper.families import FAMILIES, Family
from legdiff_verify.claims.paper.notation import (
    SameOrder,
    gamma,
    n,
    s,
    truncation_error,
)


def _sharpness(family: Family, figure: str) -> Trial:
    inside, outside = family.decay, family.decay_across / gamma
    order = n ** -sp.Min(inside, outside)
    where = (*family.smoothness, gamma >= 1, sp.Ne(gamma, family.gamma_limit))
    statement, near_miss = (
        on_grid(SameOrder(truncation_error(*family.arguments), each), where)
        for each in (order, n**-family.decay)
    )
    check = Growth(f"The worst error of truncation in {family.metric}", (gamma, s), figure)
    return Trial(statement, check, near_miss, "the lemma's rate for every γ")


def _claim(family: Family) -> Claim:
    id = f"gamma-range-sharp-{family.key}"
    return Claim(
        id,
        [family.lemma],
        f"Past the stated range of γ, the rate {family.words} degrades.",
        partial(_sharpness, family, id),
        "supplement",
        "The left side is the supremum over the class. Inside the range it has the lemma's order. "
        "Outside it, the rows that the cross drops set the rate.",
    )


CLAIMS: tuple[Claim, ...] = tuple(map(_claim, FAMILIES))
