"""Sections 3 and 4: the lemmas, theorems and corollaries, against the true worst case."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import sympy as sp

from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial
from legdiff_verify.claims._rates._display import Growth
from legdiff_verify.claims._rates._growth import NEAR, on_grid
from legdiff_verify.claims.paper.families import FAMILIES, NOISE_LEMMAS, Family
from legdiff_verify.claims.paper.notation import (
    SameOrder,
    Together,
    c,
    card,
    delta,
    gamma,
    method_error,
    n,
    noise_error,
    norm,
    p,
    r,
    s,
    truncation_error,
)

_HOW = {
    "C": "Every term peaks at (1, 1), so Hölder's inequality gives the worst case exactly.",
    "L2": "The worst case is enclosed between an error that is attained and a bound by Hölder's "
    "inequality.",
}


def _trial(
    formula: Callable[[sp.Expr], sp.Basic],
    where: Sequence[sp.Basic],
    check: Callable[[Statement], Outcome],
) -> Trial:
    """`formula(1)` is the statement, and its argument is a factor on the claimed order."""
    statement, near_miss = (on_grid(formula(factor), where) for factor in (1, n**-NEAR))
    return Trial(statement, check, near_miss, f"the claimed order multiplied by n^(−{NEAR})")


def truncation(family: Family, power: sp.Expr, ball: bool, figure: str | None = None) -> Trial:
    error = truncation_error(*family.arguments)
    growth = Growth(f"The worst error of truncation in {family.metric}", (r, s), figure)
    return _trial(
        lambda factor: error <= c * norm**power * n**-family.decay * factor,
        (*family.hypotheses, *[norm <= 1] * ball),
        growth,
    )


def _noise(family: Family, figure: str) -> Trial:
    error = noise_error(*family.arguments)
    return _trial(
        lambda factor: error <= c * delta * n**family.growth * factor,
        (r >= 1, p >= 1, gamma >= 1),
        Growth(f"The worst error from noise in {family.metric}, over δ", (r, p), figure),
    )


def _theorem(family: Family, figure: str) -> Trial:
    return _trial(
        lambda factor: method_error(*family.arguments) <= c * family.accuracy * factor,
        family.noisy_hypotheses,
        Growth(f"The method's worst error in {family.metric}", (r, p), figure),
    )


def _corollary(family: Family) -> Trial:
    in_n = sp.Piecewise((n, gamma > 1), (n * sp.log(n), sp.Eq(gamma, 1)))
    in_delta = sp.Piecewise(
        (family.size, gamma > 1), (family.size * sp.log(1 / delta), sp.Eq(gamma, 1))
    )
    accuracy = method_error(*family.arguments) <= c * family.accuracy
    statement, near_miss = (
        on_grid(
            Together(SameOrder(card(*family.order), *orders), accuracy), family.noisy_hypotheses
        )
        for orders in ((in_n, in_delta), (n, family.size))
    )
    check = Growth("The number of coefficients", (gamma, r))
    return Trial(statement, check, near_miss, "the logarithm dropped at γ = 1")


def _claims_of(family: Family) -> Iterator[Claim]:
    id, note = f"truncation-{family.key}", _HOW[family.metric]
    power, aside = sp.S.One, ""
    if family.closed:
        power, aside = s / 2, " The lemma is stated for the class, which is the unit ball."
    yield Claim(
        id,
        [family.lemma],
        f"The error of truncation {family.words}.",
        partial(truncation, family, power, family.closed, id),
        note=note + aside,
    )
    id = f"accuracy-{family.key}"
    yield Claim(
        id,
        [family.theorem],
        f"The method's accuracy {family.words}.",
        partial(_theorem, family, id),
        note=f"{note} The relation ≍ between n and δ is taken as equality.",
    )
    yield Claim(
        f"cost-{family.key}",
        [family.corollary],
        f"The number of coefficients that this accuracy takes, {family.words}.",
        partial(_corollary, family),
    )


CLAIMS: tuple[Claim, ...] = (
    *(claim for family in FAMILIES for claim in _claims_of(family)),
    *(
        Claim(
            f"noise-{family.key}",
            [lemma],
            f"The error that noise causes in {family.metric}.",
            partial(_noise, family, f"noise-{family.key}"),
            note=_HOW[family.metric],
        )
        for family, lemma in NOISE_LEMMAS.items()
    ),
)
