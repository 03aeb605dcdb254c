"""Command lines for users to paste."""

import re
import shlex
import sys
from collections.abc import Iterable


def command_line(words: Iterable[str]) -> str:
    """The words, in double quotes where they need any: sh, cmd.exe and PowerShell share those."""
    return " ".join(map(_quoted, words))


def _quoted(word: str) -> str:
    if re.fullmatch(r"[\w.:/+=-]+", word):
        return word
    if sys.platform != "win32" and re.search(r'["$`\\!]', word):
        return shlex.quote(word)
    return '"' + word.replace('"', '""') + '"'
