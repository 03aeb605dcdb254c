"""The paper's statements, one file a topic, and the names needed to state a new one."""

from legdiff_verify.claims._exhibits import Curve, Figure, Plot, Table
from legdiff_verify.claims._inequality import by_prover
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
    "claim",
]
