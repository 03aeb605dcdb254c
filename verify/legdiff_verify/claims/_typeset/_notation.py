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
    "n": Notation("n", "The size of the hyperbolic cross: the indices with r ≤ k ≤ n, k j^γ ≤ n."),
    "gamma": Notation(r"\gamma", "The shape of the cross. A larger γ keeps fewer j."),
    "mu_1": Notation(r"\mu_1", "The class's smoothness in x."),
    "mu_2": Notation(r"\mu_2", "The class's smoothness in y."),
    "s": Notation("s", "The exponent of the class's norm."),
    "delta": Notation(r"\delta", "The noise level: a bound on the errors in the coefficients."),
    "p": Notation("p", "The exponent of the norm in which that noise is measured. It may be ∞."),
    "N": Notation("N", "The number of coefficients that an algorithm may read."),
    "B": Notation(
        "B(#1, #2, #3)",
        "The nested sum in Müller's formula applied r times, which the paper writes without l.",
        ("k", "l", "r"),
    ),
}
"""By the name of the symbol or function. A topic adds its own entries when it is imported."""
