"""legdiff's own numeric code: its properties, and its errors beside NumPy's and SciPy's."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from legdiff_verify.claims import _ulps
from legdiff_verify.claims._exhibits import Exhibit, Table
from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial
from legdiff_verify.properties.internal import OWN_PROPERTIES, Closeness, Property, run

_EXAMPLES = 40
_COMPUTED, _EXACT, _TOLERANCE = sp.symbols("computed exact tolerance", real=True)

Exhibits = Callable[[], Sequence[Exhibit]]


def _statement(factor: sp.Expr) -> Statement:
    return Statement(
        sp.Abs(factor * _COMPUTED - _EXACT) <= _TOLERANCE,
        scope=f"For each property, up to {_EXAMPLES} inputs drawn by Hypothesis with seed 0 and "
        "some fixed hard ones, in float64. Each tolerance follows from the conditioning.",
    )


def _scaled(subject: Property, factor: float, **case: Any) -> Iterator[Closeness]:
    for comparison in subject.compare(**case):
        yield replace(comparison, got=factor * np.asarray(comparison.got))


def _check(subjects: Sequence[Property], exhibits: Exhibits, statement: Statement) -> Outcome:
    (difference,) = statement.formula.lhs.args
    factor = float(-difference.coeff(_COMPUTED) / difference.coeff(_EXACT))
    scaled = [replace(s, compare=partial(_scaled, s, factor)) for s in subjects]
    # The fixed cases go first: they settle most failures with no search.
    for examples in (0, _EXAMPLES):
        for subject in scaled:
            if failure := run(subject, seed=0, examples=examples).failure:
                evidence = f"The property {subject.name} fails. {failure.problem}"
                return Outcome("refuted", evidence, str(failure).splitlines(), failure.input)
    rows = tuple((subject.name, subject.says) for subject in subjects)
    return Outcome(
        "checked",
        "No input broke a property. The command legdiff test runs them on more inputs.",
        exhibits=[Table("The properties that passed.", ("property", "says"), rows), *exhibits()],
    )


def _topic(prefix: str, source: str, title: str, exhibits: Exhibits = tuple) -> Claim:
    subjects = [subject for subject in OWN_PROPERTIES if subject.name.startswith(f"{prefix}-")]

    def trial() -> Trial:
        return Trial(
            _statement(sp.S.One),
            partial(_check, subjects, exhibits),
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
