"""Replay theorems in order, and keep account of the axioms that each rests on."""

import json
import math
import re
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from ._normal import formula, shared
from ._rules import Line, infer
from ._terms import RejectedError, Term, Work, need, parse

FORMAT = 1
_MOST_BYTES = 20_000_000
_MOST_WORK = 1_000_000  # for one theorem; the paper's take less than a tenth of it


class UnreadableError(Exception):
    """The file is not a list of derivations. The message says why."""


@cache
def axioms() -> dict[str, dict[str, str]]:
    """By name: each one's `group`, its `sentence` and its `formula`."""
    return tomllib.loads(Path(__file__).with_name("axioms.toml").read_text(encoding="utf-8"))


class Theory:
    """The axioms, and the theorems that have been derived from them."""

    def __init__(self) -> None:
        self.known: dict[str, Term] = {name: parse(x["formula"]) for name, x in axioms().items()}
        self.rests_on = {name: frozenset({name}) for name in self.known}

    def add(self, name: str, statement: str, steps: list[Any]) -> None:
        need(name not in self.known, f"{name}: the name is taken")
        self.rests_on[name] = self.check(name, statement, steps)
        self.known[name] = parse(statement)

    def check(self, name: str, statement: str, steps: list[Any]) -> frozenset[str]:
        """The axioms on which the steps derive the statement. It raises if they do not."""
        lines: list[Line] = []
        place, Work.left = "the statement", _MOST_WORK
        try:
            wanted = formula(parse(statement))
            for number, step in enumerate(steps):
                place = f"step {number}"
                need(isinstance(step, dict), "a step is an object")
                lines.append(infer(step, lines, self.known))
            need(lines, "there are no steps")
            need(not lines[-1].assumptions, "an assumption is left open")
            need(lines[-1].form == wanted, "the last step concludes another statement")
        except RejectedError as error:
            raise RejectedError(f"{name}, {place}: {error}") from None
        except RecursionError:
            raise RejectedError(f"{name}, {place}: a term is nested too deeply") from None
        finally:
            Work.left = math.inf
            shared.cache_clear()
        used = (self.rests_on[step["name"]] for step in steps if step["rule"] == "use")
        return frozenset[str]().union(*used)


def read(path: Path) -> list[Mapping[str, Any]]:
    """The theorems of a `proofs.json`, each with a `name`, a `statement` and its `steps`."""
    try:
        with path.open("rb") as stream:
            content = stream.read(_MOST_BYTES + 1)
        if len(content) > _MOST_BYTES:
            raise UnreadableError(f"{path} has more than {_MOST_BYTES:,} bytes.")
        document = json.loads(content)
    except OSError as error:
        raise UnreadableError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise UnreadableError(f"{path} is not JSON: {error}.") from None
    match document:
        case {"format": int(number)} if number > FORMAT:
            raise UnreadableError(f"{path} has format {number}; this checker reads {FORMAT}.")
        case {"format": 1, "theorems": []}:
            raise UnreadableError(f"{path} has no theorem to replay.")
        case {"format": 1, "theorems": list(theorems)} if all(map(_is_theorem, theorems)):
            return list(theorems)
    raise UnreadableError(
        f"{path} is no proofs.json, which has a format number and a list of theorems, each with a "
        "name (letters, digits, - and _), a statement and steps."
    )


def _is_theorem(entry: object) -> bool:
    match entry:
        case {"name": str(name), "statement": str(), "steps": list()}:
            return bool(re.fullmatch(r"[\w-]{1,80}", name, re.ASCII))
    return False
