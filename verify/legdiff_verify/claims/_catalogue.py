"""The list of legdiff's own claims."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, partial, wraps
from types import MappingProxyType

from legdiff_verify import RefusalError
from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial


@cache
def catalogue() -> Mapping[str, Claim]:
    """All of legdiff's own claims, by id.

    The report sorts them by source, and keeps this order among those with the same source.
    """
    # Imported here, so that stating a claim of one's own does not load every check.
    from legdiff_verify.claims.paper import (
        auxiliary_function,
        code,
        cross_size,
        exponents,
        false_as_printed,
        gamma_range,
        index_sets,
        legendre,
        lower_bounds,
        mixed_orders,
        nested_sum,
        noise_peak,
        norms,
        optimality,
        section_6,
        series,
        upper_bounds,
    )

    topics = (
        *(legendre, nested_sum, series, exponents, index_sets, noise_peak, norms, cross_size),
        *(upper_bounds, gamma_range, false_as_printed),
        *(lower_bounds, auxiliary_function, optimality),
        *(section_6, mixed_orders, code),
    )
    claims = (claim for topic in topics for claim in topic.CLAIMS)
    return MappingProxyType(by_id(replace(c, trial=partial(_in_scope, c.trial)) for c in claims))


def _in_scope(stated: Callable[[], Trial]) -> Trial:
    """No check can read words. So it answers only under the scope that it was written for."""
    trial = stated()
    scopes = {"", *(each.scope for each in (trial.statement, trial.near_miss) if each)}

    @wraps(trial.check, updated=())
    def check(statement: Statement) -> Outcome:
        if statement.scope not in scopes:
            return Outcome("undecided", "The range has words that the check cannot read.")
        return trial.check(statement)

    return replace(trial, check=check)


def by_id(claims: Iterable[Claim]) -> dict[str, Claim]:
    """Index claims, and refuse two different ones under one id."""
    index: dict[str, Claim] = {}
    for claim in claims:
        if index.setdefault(claim.id, claim) is not claim:
            raise RefusalError(f"Two claims have the id {claim.id!r}. Rename one.")
    return index


def look_up(id: str, known: Mapping[str, Claim]) -> Claim:
    """The claim with this id, or a refusal that suggests the nearest ids."""
    if id in known:
        return known[id]
    near = [name for name in known if id and id in name] or difflib.get_close_matches(id, known)
    hint = f"Did you mean {' or '.join(near[:3])}? " if near else ""
    raise RefusalError(f"No claim has the id {id!r}. {hint}`legdiff verify --list` shows them all.")
