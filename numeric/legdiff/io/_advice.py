"""Suggest options in a form that works when it is pasted."""

import re
import shlex
from collections.abc import Callable, Mapping
from typing import Any

from legdiff import InputError

_MAX_CHOICES = 5


class AmbiguityError(InputError):
    """The file can be read in several ways. `options` are those of one way, as in `Options`."""

    def __init__(self, finding: str, request: str = "", **options: Any) -> None:
        super().__init__(f"{finding} {request}, as in {as_typed(options)}." if request else finding)
        self.finding, self.request, self.options = finding, request, options


def complete_advice(first: AmbiguityError, attempt: Callable[..., list[str]]) -> InputError:
    """The error with all the options that it takes to read the file, found by trying them.

    `attempt` reads the file with further options, and returns what else the user should know.
    """
    findings, options, after = [first.finding], dict(first.options), []
    for _ in range(_MAX_CHOICES):
        try:
            after = attempt(**options)
        except AmbiguityError as error:
            findings.append(error.finding)
            options |= error.options
            continue
        except InputError as error:
            return InputError(f"{' '.join(findings)} With {as_typed(options)}: {error}")
        break
    request = first.request if len(findings) == 1 else "Choose among them"
    return InputError(" ".join([*findings, f"{request}, as in {as_typed(options)}.", *after]))


def as_typed(options: Mapping[str, Any]) -> str:
    """The options as words of a command line."""
    words = []
    for name, value in options.items():
        if name == "columns":
            value = ",".join(value)
        for each in value if isinstance(value, tuple) else [value]:
            words += [f"--{name}", quoted(str(each))]
    return " ".join(words)


def quoted(word: str) -> str:
    """One argument: in double quotes, which cmd.exe knows too, unless a shell reads inside them."""
    if re.fullmatch(r"[\w.,=/:+-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\%]|!(?!=)', word) else f'"{word}"'


def number_as_typed(number: float) -> str:
    """The shortest text that gives the number back."""
    return repr(float(number)).removesuffix(".0")
