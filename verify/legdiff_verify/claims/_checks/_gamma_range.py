"""The order of the worst truncation error for every gamma, measured on a grid.

A measured slope is blind to small powers and to logarithms. So a statement passes only if its order
is also, exactly and on its whole range, the one order that the measurement is made to confirm.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import sympy as sp

from legdiff import HyperbolicCross
from legdiff.internal import Metric, RecoveryProblem
from legdiff_verify.claims._checks._exact import NoValueError, Point, admits, value
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError, named
from legdiff_verify.claims._exhibits import Curve, Figure, Plot, Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._rates._quantities import Ends, truncation
from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    SameOrder,
    gamma,
    mu_1,
    mu_2,
    n,
    r,
    s,
    truncation_error,
)

SCOPE = (
    "slopes are measured between n = 2²⁴ and 2³⁶, where these hold among r = 1, 4; "
    "s = 1, 3/2, 2, 20; rates 1/2 and 2; limits 1, 5/4 and 2 for γ; and γ = 1, the limit, "
    "3/2 times it, and 4"
)

_SIZES = (2**24, 2**36)
_DRAWN = tuple(2**power for power in range(12, 37, 4))
_TOLERANCE = 0.02


def _rates(metric: Metric) -> tuple[sp.Expr, sp.Expr]:
    """The columns past k cost k to the minus the first, and the rows past j likewise."""
    if metric == "C":
        return mu_1 - 2 * r + 1 / s - 3 * HALF, mu_2 + 1 / s - 3 * HALF
    return mu_1 - 2 * r + 1 / s - HALF, mu_2 - sp.Max(HALF - 1 / s, 0)


def _grid(metric: Metric) -> Iterator[Point]:
    along, across = _rates(metric)
    axes = (1, 4), (1, "3/2", 2, 20), ("1/2", 2), (1, "5/4", 2)
    for order, power, rate, limit in product(*(list(map(sp.S, axis)) for axis in axes)):
        point = {r: order, s: power}
        point[mu_1] = (rate - along + mu_1).xreplace(point)
        point[mu_2] = (rate * limit - across + mu_2).xreplace(point)
        for shape in sorted({sp.S.One, limit, 3 * HALF * limit, sp.S(4)}):
            yield point | {gamma: shape}


def _worst(metric: Metric, point: Point, size: int) -> Ends:
    order, one = (int(point[r]), 0), Fraction(1)
    mu = Fraction(point[mu_1]), Fraction(point[mu_2])
    problem = RecoveryProblem(order, mu, 1 / Fraction(point[s]), one, metric)
    return truncation(problem, HyperbolicCross(size, str(point[gamma]), order), 1)


def _slope(values: Sequence[float]) -> float:
    return math.log(values[1] / values[0]) / math.log(_SIZES[1] / _SIZES[0])


@dataclass(frozen=True)
class _Slopes:
    """In n: of the stated order, and of the two ends of the worst case."""

    point: Point
    stated: float
    low: float
    high: float

    @property
    def deviation(self) -> float:
        return max(abs(self.low - self.stated), abs(self.high - self.stated))


def by_slopes(metric: Metric, figure: str, statement: Statement) -> Outcome:
    """A statement that the worst error of truncation has the same order as an expression."""
    formula = statement.formula
    if not isinstance(formula, SameOrder) or formula.args[:-1] != (
        truncation_error(r, 0, METRICS[metric]),
    ):
        return Outcome("undecided", "Only the order of the error of truncation is measured.")
    order, measured = formula.args[-1], []
    for point in _grid(metric):
        if not all(admits(statement, {**point, n: sp.S(size)}) for size in _SIZES):
            continue
        try:
            stated = _slope([float(value(order, {**point, n: sp.S(size)})) for size in _SIZES])
        except (NoValueError, ArithmeticError, ValueError):
            return Outcome("undecided", f"The stated order has no slope at {named(point)}.")
        low, high = map(_slope, zip(*(_worst(metric, point, size) for size in _SIZES), strict=True))
        measured.append(_Slopes(point, stated, low, high))
    try:
        _is_the_expected_order(Proof(statement), metric, order)
    except GapError as gap:
        neither = Outcome(
            "undecided", f"The slopes do not refute it, and the check stops at {gap}."
        )
        return next(_refutations(measured), neither) if _shows_its_order(order) else neither
    worst = max((slopes.deviation for slopes in measured), default=math.inf)
    if worst > _TOLERANCE:
        return Outcome("undecided", "The slopes do not settle it.")
    evidence = (
        f"In all {len(measured)} cases the worst error, in floating point, has the stated slope to "
        f"within {math.ceil(1000 * worst + 0.1) / 1000}. With the tolerance {_TOLERANCE}, the "
        "measurement cannot see a factor below n^0.02 or (ln n)^0.4. At the limit of γ, which is "
        "left out, a power of ln n can appear."
    )
    return Outcome(
        "checked", evidence, exhibits=[_table(measured), _figure(metric, figure, measured)]
    )


def _shows_its_order(order: sp.Expr) -> bool:
    """Whether it is a product of powers of n and ln n. The slope of 1 + 10^9 / n would mislead."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(order) if factor.has(n))
    return all(base in (n, sp.log(n)) and not exponent.has(n) for base, exponent in powers)


def _refutations(measured: Sequence[_Slopes]) -> Iterator[Outcome]:
    for slopes in measured:
        ends = sorted([slopes.low, slopes.high])
        if not ends[0] - _TOLERANCE <= slopes.stated <= ends[1] + _TOLERANCE:
            evidence = (
                f"The worst error has the slope {slopes.high:.2f}, and the stated order "
                f"{slopes.stated:.2f}. This is computed between n = 2²⁴ and 2³⁶, not proved."
            )
            yield Outcome("refuted", evidence, counterexample=named(slopes.point))


def _is_the_expected_order(proof: Proof, metric: Metric, order: sp.Expr) -> None:
    along, across = _rates(metric)
    proof.within(r >= 1, s >= 1, gamma >= 1, along > 0, across > 0, sp.Ne(gamma * along, across))
    factor, power = order.as_coeff_Mul()
    base, exponent = power.as_base_exp()
    if factor <= 0 or base != n:
        raise GapError("reading the order as a power of n")
    proof.follows("The exponent.", sp.Eq(exponent, -sp.Min(along, across / gamma), evaluate=False))


def _table(measured: Sequence[_Slopes]) -> Table:
    rows = []
    for shape in sorted({slopes.point[gamma] for slopes in measured}):
        group = [slopes for slopes in measured if slopes.point[gamma] == shape]
        # Rounded, so that ties do not fall differently on another machine.
        far = max(group, key=lambda slopes: round(slopes.deviation, 4))
        parameters = (str(far.point[x]) for x in (gamma, r, mu_1, mu_2, s))
        rows.append((*parameters, _signed(far.stated), _signed(far.high)))
    header = ("γ", "r", "μ₁", "μ₂", "s", "stated slope", "measured")
    return Table(
        "For each γ, the case whose slope is farthest from the claim.", header, tuple(rows)
    )


def _figure(metric: Metric, name: str, measured: Sequence[_Slopes]) -> Figure:
    shared = {x: measured[-1].point[x] for x in (r, mu_1, mu_2, s)}
    curves = []
    for slopes in (each for each in measured if shared.items() <= each.point.items()):
        errors = [_worst(metric, slopes.point, size).high for size in _DRAWN]
        guide = [errors[-1] * (size / _DRAWN[-1]) ** slopes.stated for size in _DRAWN]
        label = f"γ = {slopes.point[gamma]}, slope {_signed(slopes.stated)}"
        curves += [
            Curve(label, _DRAWN, _rounded(errors), "points"),
            Curve("", _DRAWN, _rounded(guide), "guide"),
        ]
    title = "r = {}, μ₁ = {}, μ₂ = {}, s = {}".format(*shared.values())
    bound = ", bounded from above" * (metric == "L2")
    caption = f"The worst error of truncation in {metric}{bound}. Dashed: the stated slopes."
    return Figure(name, caption, (Plot(title, "n", "worst error", tuple(curves)),))


def _rounded(values: Sequence[float]) -> tuple[float, ...]:
    return tuple(float(f"{number:.4g}") for number in values)


def _signed(slope: float) -> str:
    return f"{slope:.3f}".replace("-", "−")
