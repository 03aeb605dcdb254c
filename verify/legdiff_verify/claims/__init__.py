"""The paper's statements, and the names needed to state a new one."""

from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.claims._checks._inequality import by_prover
from legdiff_verify.claims._exhibits import Curve, Figure, Plot, Table
from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial, claim

__all__ = [
    "Claim",
    "Curve",
    "Figure",
    "Outcome",
    "Plot",
    "Statement",
    "Table",
    "Trial",
    "by_prover",
    "catalogue",
    "claim",
]
