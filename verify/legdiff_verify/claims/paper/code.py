"""legdiff's own numeric code: its properties, and its errors beside NumPy's and SciPy's."""

from functools import partial

import sympy as sp

from legdiff_verify.claims._checks import _ulps
from legdiff_verify.claims._checks._code import EXAMPLES, Exhibits, by_properties
from legdiff_verify.claims._model import Claim, Statement, Trial
from legdiff_verify.claims.paper.notation import computed, exact, tolerance
from legdiff_verify.properties.internal import OWN_PROPERTIES


def _statement(factor: sp.Expr) -> Statement:
    return Statement(
        sp.Abs(factor * computed - exact) <= tolerance,
        scope=f"For each property, up to {EXAMPLES} inputs drawn by Hypothesis with seed 0 and "
        "some fixed hard ones, in float64. Each tolerance follows from the conditioning.",
    )


def _topic(prefix: str, source: str, title: str, exhibits: Exhibits = tuple) -> Claim:
    subjects = [subject for subject in OWN_PROPERTIES if subject.name.startswith(f"{prefix}-")]

    def trial() -> Trial:
        return Trial(
            _statement(sp.S.One),
            partial(by_properties, subjects, exhibits),
            near_miss=_statement(sp.Rational(10**9 + 1, 10**9)),
            near_miss_is="every computed number off by one part in a billion",
        )

    return Claim(f"code-{prefix}", [source], title, trial, "code")


CLAIMS = (
    _topic("basis", "legdiff.basis", "The basis is accurate up to the ends.", _ulps.of_basis),
    _topic("gauss", "legdiff.gauss", "Gauss rules are accurate in every weight.", _ulps.of_gauss),
    _topic("cross", "legdiff.HyperbolicCross", "The cross is exact on its boundary."),
    _topic(
        "series",
        "legdiff.Series",
        "A series has the right derivatives, values and norm.",
        _ulps.of_derivative,
    ),
    _topic("truncate", "legdiff.truncate", "The code computes method (3.1)."),
    _topic("project", "legdiff.project", "The quadratures give the right coefficients."),
    _topic("sequence", "legdiff.class_norm", "Noise and the class norm match their definitions."),
    _topic("law", "legdiff", "The numeric code obeys the laws of the method."),
)
