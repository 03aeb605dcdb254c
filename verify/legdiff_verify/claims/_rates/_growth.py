"""Decide a statement about orders of growth, by measuring exponents on the worst cases.

A comparison passes in a case if the upper end of its left side over the lower end of its right
side does not grow, and it is refuted if the lower end over the upper end grows too. Growth is the
exponent in n between the two largest crosses. This is evidence, never proof.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from legdiff import HyperbolicCross
from legdiff.internal import Array
from legdiff_verify.claims._checks._reading import named
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._rates._cases import LADDER, NAMES, Case, cases, parameters, scope
from legdiff_verify.claims._rates._quantities import QUANTITIES, size
from legdiff_verify.claims.paper.notation import (
    AtMostOrder,
    N,
    Provided,
    SameOrder,
    Together,
    c,
    delta,
    gamma,
    n,
    norm,
)

TOLERANCE = 0.02
"""A stray factor ln n has the exponent 0.049 between the two largest crosses."""

NEAR = sp.Rational(1, 20)
"""How far a near miss moves an exponent."""

_ARGUMENTS = (*NAMES, n, N, delta)


@dataclass(frozen=True)
class Run:
    """One case along the ladder of n: the quantity that the statement bounds, and its bound."""

    case: Case
    variable: sp.Symbol
    x: Array
    low: Array
    high: Array
    claimed: Array
    growth: float
    """The largest exponent in n of any ratio that the statement calls bounded."""

    def exponent(self, values: Array) -> float:
        return _exponent(values, self.x)


def on_grid(formula: sp.Basic, where: Sequence[sp.Basic]) -> Statement:
    """A statement whose scope is the grid that `measure` will use."""
    return Statement(formula, where, scope(Statement(formula, where)))


def measure(statement: Statement) -> tuple[Outcome, list[Run]]:
    """The verdict, and the runs behind it if the statement holds."""
    premises = [part for each in statement.formula.atoms(Provided) for part in each.args[1:]]
    given = [*statement.where, *premises]
    couplings = [part for part in given if isinstance(part, SameOrder)]
    conditions = [part for part in given if part.free_symbols <= set(NAMES)]
    # The couplings are compared too: that shows that our n, N and delta satisfy them.
    pairs = list(comparisons(Together(statement.formula, *couplings)))
    quantity, bound = next(pair for pair in pairs if pair[0].func in QUANTITIES)
    variable = next(symbol for symbol in (N, n, delta) if bound.has(symbol))
    n_of_delta = next((part.args[1] for part in couplings if part.args[0] == n), None)
    if n_of_delta is None and bound.has(delta) and (bound / delta).has(delta):
        raise ValueError("delta is measured at 1, so a bound must be proportional to it")

    runs = []
    for case in cases(statement, conditions):
        ladder = _Ladder(case, n_of_delta)
        growth = -np.inf
        for small, large in pairs:
            (small_low, small_high), (large_low, large_high) = ladder(small), ladder(large)
            most, least = _exponent(small_high / large_low), _exponent(small_low / large_high)
            if min(most, least) > TOLERANCE:
                return _refuted(statement, case, least), []
            growth = max(growth, most)
        x, claimed = ladder(variable)[0], ladder(bound)[0]
        runs.append(Run(case, variable, x, *ladder(quantity), claimed, growth))
    if not runs:
        return Outcome("undecided", "No point of the grid meets the hypotheses."), []

    worst = max(runs, key=lambda run: run.growth)
    if worst.growth > TOLERANCE:
        where = _parameters(statement, worst.case)
        return Outcome("undecided", f"The ends are too far apart to tell, at {where}."), []
    evidence = (
        f"In all {len(runs)} cases, between n = 2²⁴ and 2³⁶, no ratio that the statement calls "
        f"bounded grows faster than n^{np.ceil(max(worst.growth, 0) * 1000 + 0.1) / 1000:.3f} "
        f"(tolerance {TOLERANCE}). Computed in floating point, for the worst case and not for "
        "sample functions."
    )
    return Outcome("checked", evidence), runs


class _Ladder:
    """Evaluates one case at every n. N is the size of the cross, and n ≍ ... fixes delta."""

    def __init__(self, case: Case, n_of_delta: sp.Expr | None) -> None:
        self._problem = case.problem
        self._crosses = _crosses(case.values[gamma], case.problem.order)
        self._parameters = [float(case.values[symbol]) for symbol in NAMES]
        self._n = np.array(LADDER, dtype=float)
        self._count = np.array([size(cross) for cross in self._crosses], dtype=float)
        self._delta = np.ones(len(LADDER))
        if n_of_delta is not None:
            self._delta = self._n ** (1 / self._evaluate(n_of_delta.exp))

    def __call__(self, side: sp.Expr) -> tuple[Array, Array]:
        """The lower and the upper ends of one side of a comparison."""
        if side.func not in QUANTITIES:
            values = self._evaluate(side)
            return values, values
        points = zip(self._crosses, self._delta, strict=True)
        low, high = np.transpose([QUANTITIES[side.func](self._problem, *at) for at in points])
        return low, high

    def _evaluate(self, expression: sp.Expr) -> Array:
        return np.asarray(
            _compiled(expression)(*self._parameters, self._n, self._count, self._delta)
        )


@cache
def _crosses(shape: sp.Rational, order: tuple[int, int]) -> list[HyperbolicCross]:
    return [HyperbolicCross(size, str(shape), order) for size in LADDER]


@cache
def _compiled(expression: sp.Expr) -> Any:
    return sp.lambdify(_ARGUMENTS, expression, [{"log": np.log}, "math"])


def comparisons(formula: sp.Basic) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Each pair (small, large) for which the formula says that small / large is bounded."""
    match formula:
        case Together():
            for part in formula.args:
                yield from comparisons(part)
        case Provided():
            yield from comparisons(formula.args[0])
        case sp.LessThan():
            yield formula.lhs, formula.rhs.xreplace({c: sp.S.One, norm: sp.S.One})
        case AtMostOrder():
            yield from pairwise(formula.args)
        case SameOrder():
            yield from pairwise(formula.args)
            yield from pairwise(reversed(formula.args))
        case _:
            raise TypeError(f"{formula} compares no orders of growth")


def _exponent(values: Array, x: Sequence[int] | Array = LADDER) -> float:
    exponent = float(np.log(values[-1] / values[-2]) / np.log(x[-1] / x[-2]))
    if not np.isfinite(exponent):
        raise ArithmeticError("a value left the range of floats")
    return exponent


def _parameters(statement: Statement, case: Case) -> dict[str, int | str]:
    return named({symbol: case.values[symbol] for symbol in parameters(statement)})


def _refuted(statement: Statement, case: Case, growth: float) -> Outcome:
    return Outcome(
        "refuted",
        f"A ratio that the statement calls bounded grows as n^{growth:.2f} between n = 2²⁴ and "
        "2³⁶. This is computed, not proved.",
        counterexample=_parameters(statement, case),
    )
