"""Decide a selection of claims, and the corrections of those that are refuted."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import TypeAlias

from legdiff_verify.claims._catalogue import by_id, catalogue, look_up
from legdiff_verify.claims._model import Claim
from legdiff_verify.claims._result import Result, decide
from legdiff_verify.claims._workers import decide_in_two_processes

Progress: TypeAlias = Callable[[Result, int, int], object]
"""Called with each result, the number decided so far, and the number to decide."""

# Starting the workers costs more than a handful of claims does.
_MOST_WITHOUT_WORKERS = 4


def run(selection: Sequence[str | Claim], progress: Progress | None = None) -> list[Result]:
    """Decide the claims named or given, in that order, and then any corrections."""
    known = by_id([*catalogue().values(), *(c for c in selection if isinstance(c, Claim))])
    chosen = by_id(c if isinstance(c, Claim) else look_up(c, known) for c in selection)
    for claim in chosen.values():
        if claim.correction is not None:
            look_up(claim.correction, known)

    results: dict[str, Result] = {}
    waiting = list(chosen.values())
    while waiting:
        total = len(results) + len(waiting)
        with closing(_decide_all(waiting)) as arrivals:
            for result in arrivals:
                results[result.id] = result
                if progress:
                    progress(result, len(results), total)
        corrections = [results[claim.id].correction for claim in waiting]
        added = by_id(look_up(id, known) for id in corrections if id and id not in results)
        chosen |= added
        waiting = list(added.values())
    return [results[id] for id in chosen]


def _decide_all(claims: Sequence[Claim]) -> Generator[Result, None, None]:
    """A worker can find only catalogued claims, so the caller's own are decided here."""
    sent = {claim.id: claim for claim in claims if claim.id in catalogue()}
    if len(sent) > _MOST_WITHOUT_WORKERS:
        yield from decide_in_two_processes(list(sent.values()))
        claims = [claim for claim in claims if claim.id not in sent]
    yield from map(decide, claims)
