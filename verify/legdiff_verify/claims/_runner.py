"""Judge a selection of claims, and the corrections of those that are refuted."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cache
from typing import TypeAlias, TypeVar

from legdiff_verify.claims._catalogue import by_id, catalogue, look_up
from legdiff_verify.claims._judgement import Judgement, judge
from legdiff_verify.claims._model import Claim
from legdiff_verify.claims._workers import judge_in_two_processes
from legdiff_verify.internal import interruptible

_Entry = TypeVar("_Entry")
Recorder: TypeAlias = Callable[[Claim, Judgement, int, int], _Entry]
"""Called as each judgement arrives, with the number judged so far and the number to judge."""

# Starting the workers costs more than a handful of claims does.
_MOST_WITHOUT_WORKERS = 4


def run(selection: Sequence[str | Claim], record: Recorder[_Entry]) -> list[_Entry]:
    """What `record` makes of the claims named or given, in that order, and of any corrections."""
    known = by_id([*catalogue().values(), *(c for c in selection if isinstance(c, Claim))])
    chosen = by_id(c if isinstance(c, Claim) else look_up(c, known) for c in selection)
    for claim in chosen.values():
        if claim.correction is not None:
            look_up(claim.correction, known)

    entries: dict[str, _Entry] = {}
    waiting = dict(chosen)
    while waiting:
        total, refuted = len(entries) + len(waiting), set()
        # Each is stated once, so that `record` sees the very objects that the check read.
        stated = {id: replace(claim, trial=cache(claim.trial)) for id, claim in waiting.items()}
        with closing(_judge_all(list(stated.values()))) as arrivals:
            for found in arrivals:
                entries[found.id] = record(stated[found.id], found, len(entries) + 1, total)
                if found.outcome.verdict == "refuted":
                    refuted.add(found.id)
        corrections = [claim.correction for claim in waiting.values() if claim.id in refuted]
        waiting = by_id(look_up(id, known) for id in corrections if id and id not in entries)
        chosen |= waiting
    return [entries[id] for id in chosen]


def _judge_all(claims: Sequence[Claim]) -> Generator[Judgement, None, None]:
    """A worker can find only catalogued claims, so the caller's own are judged here."""
    sent = {claim.id: claim for claim in claims if claim.id in catalogue()}
    if len(sent) > _MOST_WITHOUT_WORKERS:
        yield from judge_in_two_processes(list(sent.values()))
        claims = [claim for claim in claims if claim.id not in sent]
    for claim in claims:
        with interruptible():
            found = judge(claim)
        yield found
