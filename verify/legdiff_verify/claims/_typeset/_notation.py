"""How the symbols and functions of the claims are written, and what they mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Notation:
    """`latex` has #1, #2 for a function's arguments, and `arguments` names them for the reader."""

    latex: str
    meaning: str = ""
    arguments: Sequence[str] = ()

    def filled(self, arguments: Sequence[str]) -> str:
        return re.sub(r"#(\d)", lambda slot: arguments[int(slot[1]) - 1], self.latex)

    @property
    def sample(self) -> str:
        return self.filled(self.arguments)


NOTATION = {
    "r": Notation("r", "The order of the derivative."),
}
