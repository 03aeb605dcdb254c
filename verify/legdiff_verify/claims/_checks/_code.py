"""Run properties of the numeric code."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from legdiff_verify.claims._exhibits import Exhibit, Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import computed, exact, tolerance
from legdiff_verify.properties.internal import Closeness, Property, run

EXAMPLES = 40

Exhibits = Callable[[], Sequence[Exhibit]]


def _scaled(subject: Property, factor: float, **case: Any) -> Iterator[Closeness]:
    for comparison in subject.compare(**case):
        yield replace(comparison, got=factor * np.asarray(comparison.got))


def _factor(statement: Statement) -> sp.Rational | None:
    """The a of a statement that is |a computed - exact| <= tolerance, and nothing else."""
    formula = statement.formula
    if statement.where or not isinstance(formula, sp.LessThan) or formula.rhs != tolerance:
        return None
    if isinstance(formula.lhs, sp.Abs):
        for difference in (formula.lhs.args[0], -formula.lhs.args[0]):
            if (factor := (difference + exact) / computed).is_Rational:
                return factor
    return None


def by_properties(
    subjects: Sequence[Property], exhibits: Exhibits, statement: Statement
) -> Outcome:
    """Hold what the code computes against the oracles, on fixed and on drawn inputs."""
    if (factor := _factor(statement)) is None:
        return Outcome("undecided", "The properties test only |a computed − exact| ≤ tolerance.")
    scaled = [replace(s, compare=partial(_scaled, s, float(factor))) for s in subjects]
    # The fixed cases go first: they settle most failures with no search.
    drawn = [replace(subject, sweep=None, landmarks=()) for subject in scaled]
    for examples, batch in ((0, scaled), (EXAMPLES, drawn)):
        for subject in batch:
            if failure := run(subject, seed=0, examples=examples).failure:
                evidence = f"The property {subject.name} fails. {failure.problem}"
                return Outcome("refuted", evidence, str(failure).splitlines(), failure.input)
    rows = tuple((subject.name, subject.says) for subject in subjects)
    return Outcome(
        "checked",
        "No input broke a property. The fixed inputs are the edges where such code fails. An error "
        "within a tolerance is not seen, nor a fault at an input that was not tried: the command "
        "legdiff test tries more.",
        exhibits=[Table("The properties that passed.", ("property", "says"), rows), *exhibits()],
    )
