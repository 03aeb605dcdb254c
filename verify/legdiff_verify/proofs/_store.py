"""The stored derivations: lemmas with their steps, and for each claim its steps alone."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from legdiff_verify.checker.internal import FORMAT, Theory

STORE = Path(__file__).with_name("derivations.json")


@cache
def _stored() -> Any:
    return json.loads(STORE.read_bytes())


def steps_of(id: str) -> list[Any]:
    return list(_stored()["claims"].get(id, []))


def lemmas_for(steps: Sequence[Any]) -> list[Any]:
    """The lemmas that the steps use, directly or not, each after those that it uses."""
    by_name = {lemma["name"]: lemma for lemma in _stored()["lemmas"]}
    used, waiting = set(), list(steps)
    while waiting:
        name = (step := waiting.pop())["rule"] == "use" and step["name"]
        if name in by_name and name not in used:
            used.add(name)
            waiting += by_name[name]["steps"]
    return [lemma for name, lemma in by_name.items() if name in used]


@cache
def library() -> Theory:
    """The lemmas, replayed once in each process."""
    theory = Theory()
    for lemma in _stored()["lemmas"]:
        theory.add(lemma["name"], lemma["statement"], lemma["steps"])
    return theory


def proofs_json(statements: Mapping[str, str]) -> str:
    """A file that the checker can replay alone: these claims, after the lemmas that they use."""
    claims = [
        {"name": id, "statement": text, "steps": steps_of(id)} for id, text in statements.items()
    ]
    lemmas = lemmas_for([step for claim in claims for step in claim["steps"]])
    return as_json({"format": FORMAT, "theorems": lemmas + claims})


def as_json(content: Any) -> str:
    """JSON with one step on each line."""
    text = json.dumps(content, ensure_ascii=False, separators=(",", ":"))
    return text.replace('{"rule":', '\n{"rule":').replace('{"name":', '\n{"name":') + "\n"
