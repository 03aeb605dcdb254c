"""`legdiff replay`, and the statements that it holds a file against."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from legdiff_verify import RefusalError
from legdiff_verify.checker.internal import (
    RejectedError,
    Theory,
    UnreadableError,
    formula,
    parse,
    read,
)
from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.claims._theorems._translation import translate
from legdiff_verify.proofs import internal as proofs


@dataclass(frozen=True)
class Replayed:
    name: str
    statement: str
    rests_on: tuple[str, ...]
    source: tuple[str, ...]
    """Where the paper has it, if it is the statement of one of the report's claims."""


@dataclass(frozen=True)
class Replay:
    """The theorems that were replayed, and why the next one was not, if one failed."""

    theorems: tuple[Replayed, ...]
    failure: str | None


@cache
def derived_statement(id: str) -> str | None:
    """In the checker's language, the statement of a claim that has stored steps."""
    if id not in catalogue() or not proofs.steps_of(id):
        return None
    return translate(catalogue()[id].trial().statement)


def replay(file: str | os.PathLike[str]) -> Replay:
    """Replay a `proofs.json`, up to the first step that fails.

    A theorem that bears the id of a claim must state what the report shows under that id.
    """
    done: list[Replayed] = []
    try:
        for theorem in _replayed(Path(file)):
            done.append(theorem)
    except UnreadableError as error:
        raise RefusalError(str(error)) from None
    except RejectedError as error:
        return Replay(tuple(done), str(error))
    return Replay(tuple(done), None)


def _replayed(path: Path) -> Iterator[Replayed]:
    theory = Theory()
    for theorem in read(path):
        name, statement = theorem["name"], theorem["statement"]
        theory.add(name, statement, theorem["steps"])
        shown, claim = derived_statement(name), catalogue().get(name)
        if claim and (shown is None or formula(parse(shown)) != formula(parse(statement))):
            raise RejectedError(f"{name}, the statement: it is not that of the claim with this id")
        rests_on = tuple(sorted(theory.rests_on[name]))
        yield Replayed(
            name, " ".join(statement.split()), rests_on, tuple(claim.source if claim else ())
        )
