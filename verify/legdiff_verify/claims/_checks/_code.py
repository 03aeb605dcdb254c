"""Run properties of the numeric code."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from legdiff_verify.claims._exhibits import Exhibit, Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import computed, exact
from legdiff_verify.properties.internal import Closeness, Property, run

EXAMPLES = 40

Exhibits = Callable[[], Sequence[Exhibit]]


def _scaled(subject: Property, factor: float, **case: Any) -> Iterator[Closeness]:
    for comparison in subject.compare(**case):
        yield replace(comparison, got=factor * np.asarray(comparison.got))


def by_properties(
    subjects: Sequence[Property], exhibits: Exhibits, statement: Statement
) -> Outcome:
    (difference,) = statement.formula.lhs.args
    factor = float(-difference.coeff(computed) / difference.coeff(exact))
    scaled = [replace(s, compare=partial(_scaled, s, factor)) for s in subjects]
    # The fixed cases go first: they settle most failures with no search.
    for examples in (0, EXAMPLES):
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
