"""Find the claims: every module of this package that ends in `CLAIMS` is a topic."""

import difflib
import importlib
import pkgutil
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from legdiff_verify import RefusalError
from legdiff_verify.claims._model import Claim


@cache
def catalogue() -> Mapping[str, Claim]:
    """All of legdiff's own claims by id, topic by topic."""
    topics = [
        importlib.import_module(f"{__package__}.{module.name}")
        for module in pkgutil.iter_modules([str(Path(__file__).parent)])
        if not module.ispkg
    ]
    return by_id(claim for topic in topics for claim in getattr(topic, "CLAIMS", ()))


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
