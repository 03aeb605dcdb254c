"""Section 5: the order of the minimal radius, for the orders (r, 0) and (0, r)."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial
from legdiff_verify.claims._rates._display import Growth
from legdiff_verify.claims._rates._growth import NEAR, on_grid
from legdiff_verify.claims.paper.families import FAMILIES, MIRRORS, Family
from legdiff_verify.claims.paper.notation import (
    AtMostOrder,
    N,
    Provided,
    SameOrder,
    Together,
    delta,
    gamma,
    method_error,
    n,
    p,
    radius,
)

_HOW = (
    "R is enclosed between the method's worst error, with N the size of its cross, and the error "
    "that any algorithm makes on a function that lives on N unread indices. The constants of "
    "Theorems 5.1 and 5.3 are not used."
)


def _check(statement: Statement) -> Outcome:
    return Growth("The minimal radius")(statement)


def _trial(formula: Callable[[sp.Expr], sp.Basic], family: Family, *where: sp.Basic) -> Trial:
    """`formula(family.decay)` is the statement."""
    statement, near_miss = (
        on_grid(formula(decay), (*where, p >= 1))
        for decay in (family.decay, family.decay + 2 * NEAR)
    )
    return Trial(statement, _check, near_miss, f"the exponent of N lowered by {2 * NEAR}")


def _attained(family: Family, relation: type, *shape: sp.Basic) -> sp.Basic:
    error = relation(method_error(*family.arguments), family.accuracy)
    return Provided(error, SameOrder(n, family.size), *shape)


def _part_a(family: Family, *, strict: bool = False) -> Trial:
    smoothness = [
        family.across > family.decay if strict and part == family.smooth_across else part
        for part in family.smoothness
    ]
    return _trial(
        lambda decay: Together(
            SameOrder(radius(*family.arguments), N**-decay, family.accuracy),
            _attained(family, SameOrder, gamma > 1, family.gamma_below_limit),
        ),
        family,
        *smoothness,
        SameOrder(N, family.size),
    )


def _part_b(family: Family) -> Trial:
    least, logarithm = radius(*family.arguments), sp.log(1 / delta)
    return _trial(
        lambda decay: Together(
            AtMostOrder(N**-decay, least, (N / sp.log(N)) ** -decay),
            AtMostOrder(family.accuracy * logarithm**-family.decay, least, family.accuracy),
            _attained(family, AtMostOrder, sp.Eq(gamma, 1)),
        ),
        family,
        *family.smoothness,
        SameOrder(N, family.size * logarithm),
    )


def _claims_of(family: Family) -> Iterator[Claim]:
    id, source = f"optimality-{family.key}", [family.optimality]
    setting = f"{family.words}, for {'(0, r)' if family.mirrored else '(r, 0)'}"
    if family.closed:
        yield Claim(
            f"{id}-a-mended",
            source,
            f"Part a) with a strict inequality for {'μ₁' if family.mirrored else 'μ₂'}.",
            partial(_part_a, family, strict=True),
            "mended",
            _HOW,
        )
    else:
        yield Claim(
            f"{id}-a",
            source,
            f"Part a): the method with γ > 1 is optimal in order {setting}.",
            partial(_part_a, family),
            note=_HOW,
        )
    yield Claim(
        f"{id}-b",
        source,
        f"Part b): the method with γ = 1 is optimal up to a logarithm {setting}.",
        partial(_part_b, family),
        note=_HOW,
    )


CLAIMS: tuple[Claim, ...] = tuple(
    claim for family in (*FAMILIES, *MIRRORS) for claim in _claims_of(family)
)
