"""The finite grid of parameters on which rates are measured."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product

import sympy as sp

from legdiff.internal import Metric, RecoveryProblem
from legdiff_verify.claims._model import Statement
from legdiff_verify.claims._rates._quantities import QUANTITIES
from legdiff_verify.claims.paper.notation import METRICS, gamma, mu_1, mu_2, p, r, s

LADDER = (4, 16, 64, 256, 1024, 2**16, 2**24, 2**36)
"""The values of n. Exponents are measured between the last two."""

_GRID = {
    r: (1, 2, 3, 4),
    mu_1: (1, 2),  # above 2r
    mu_2: (sp.Rational(1, 2), 2),  # above mu_1 - 2r
    s: (1, sp.Rational(3, 2), 2, 4),
    gamma: (1, sp.Rational(5, 4), 2, 3),
    p: (1, 2, sp.oo),
}
NAMES = {r: "r", mu_1: "μ₁", mu_2: "μ₂", s: "s", p: "p", gamma: "γ"}


@dataclass(frozen=True)
class Case:
    """A point of the grid. `place` gives its position along each axis."""

    values: Mapping[sp.Symbol, sp.Expr]
    place: Mapping[sp.Symbol, int]
    problem: RecoveryProblem

    def shown(self, symbol: sp.Symbol) -> str:
        return _shown(self.values[symbol])


def cases(statement: Statement, conditions: Sequence[sp.Basic]) -> Iterator[Case]:
    """The points that meet the conditions, varying only the statement's own parameters."""
    mirrored = is_mirrored(statement)
    metric: Metric = "C" if statement.formula.has(METRICS["C"]) else "L2"
    along, across = (mu_2, mu_1) if mirrored else (mu_1, mu_2)
    varied = parameters(statement)
    axes = [range(len(axis) if symbol in varied else 1) for symbol, axis in _GRID.items()]
    for positions in product(*axes):
        place = dict(zip(_GRID, positions, strict=True))
        values = {symbol: sp.S(_GRID[symbol][place[symbol]]) for symbol in _GRID}
        excess, spare = values[mu_1], values[mu_2]
        values |= {along: 2 * values[r] + excess, across: excess + spare}
        if all(holds(condition, values) for condition in conditions):
            order = (0, int(values[r])) if mirrored else (int(values[r]), 0)
            mu = (_fraction(values[mu_1]), _fraction(values[mu_2]))
            inverses = _fraction(1 / values[s]), _fraction(1 / values[p])
            yield Case(values, place, RecoveryProblem(order, mu, *inverses, metric))


def parameters(statement: Statement) -> list[sp.Symbol]:
    """The grid's symbols that occur in the statement."""
    parts = sp.Tuple(statement.formula, *statement.where)
    return [symbol for symbol in NAMES if parts.has(symbol)]


def holds(condition: sp.Basic, values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Decide a condition on the parameters, exactly."""
    return _holds(condition, tuple((x, values[x]) for x in _symbols(condition)))


def scope(statement: Statement) -> str:
    """The grid in words."""
    along, across = ("μ₂", "μ₁") if is_mirrored(statement) else ("μ₁", "μ₂")
    names = NAMES | {mu_1: f"{along} − 2r", mu_2: f"{across} − ({along} − 2r)"}
    axes = [f"{names[x]} = {', '.join(map(_shown, _GRID[x]))}" for x in parameters(statement)]
    return f"rates are measured at eight n from 4 to 2³⁶, where these hold among {'; '.join(axes)}"


def is_mirrored(statement: Statement) -> bool:
    return any(call.args[0] == 0 for call in statement.formula.atoms(*QUANTITIES))


@cache
def _symbols(condition: sp.Basic) -> tuple[sp.Symbol, ...]:
    return tuple(condition.free_symbols)


@cache
def _holds(condition: sp.Basic, values: tuple[tuple[sp.Symbol, sp.Expr], ...]) -> bool:
    return bool(condition.xreplace(dict(values)))


def _fraction(value: sp.Rational) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _shown(value: sp.Expr) -> str:
    return "∞" if value == sp.oo else str(value)
