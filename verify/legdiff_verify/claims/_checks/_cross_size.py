"""Count crosses exactly."""

import math
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import sympy as sp
from scipy import special
from sympy.core.function import AppliedUndef

from legdiff import HyperbolicCross
from legdiff_verify.claims._checks._exact import admits
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError, inequality, named
from legdiff_verify.claims._exhibits import Curve, Figure, Plot, Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import EULER, card, gamma, n, r

_ORDERS = (1, 2, 3, 4, 40)
_GAMMAS = tuple(map(sp.Rational, ("1", "21/20", "5/4", "3/2", "2", "3", "20")))
_SIZES = (*range(1, 65), *(10**power for power in range(2, 10)))
SCOPE = (
    "where these hold among r = 1 to 4, and 40; γ = 1, 21/20, 5/4, 3/2, 2, 3, 20; n ≤ 64, and "
    "powers of ten to 10⁹"
)
_FUNCTIONS = {"zeta": special.zeta, "harmonic": lambda m: special.digamma(m + 1) + np.euler_gamma}
_COUNT = sp.Symbol("count")
_ROUNDING = 1e-9


@cache
def _count(order: int, shape: sp.Rational, size: int) -> int:
    return len(HyperbolicCross(size, str(shape), (order, 0)))


def by_counting(statement: Statement) -> Outcome:
    """Count each cross exactly, and put the count into an inequality."""
    formula = statement.formula.xreplace({card(r, 0): _COUNT, EULER: sp.EulerGamma})
    try:
        sides = sp.Tuple(*inequality(formula)[:2])
        if not sides.free_symbols <= {r, gamma, n, _COUNT} or sides.has(AppliedUndef):
            raise GapError("reading it as a statement on the size of the cross")
        Proof(statement).within(r >= 1, n >= r, gamma >= 1)
    except GapError as gap:
        return Outcome("undecided", f"The check stops at {gap}.")
    evaluate = sp.lambdify((r, gamma, n, _COUNT), list(sides), [_FUNCTIONS, "math"])
    rows, shares = [], []
    for order, shape, size in product(_ORDERS, _GAMMAS, _SIZES):
        point = {r: sp.S(order), gamma: shape, n: sp.S(size)}
        if not admits(statement, point):
            continue
        count = _count(order, shape, size)
        try:
            lesser, greater = map(float, evaluate(order, float(shape), size, count))
        except (ArithmeticError, TypeError, ValueError):
            lesser = greater = math.nan
        if math.inf > lesser > greater + _ROUNDING * abs(greater):
            evidence = f"The cross has {count} indices, and {lesser:.6g} exceeds {greater:.6g}."
            return Outcome("refuted", evidence, counterexample=named(point))
        if not 0 <= lesser < greater * (1 - _ROUNDING) < math.inf:
            return Outcome("undecided", f"Floating point cannot tell at {named(point)}.")
        shares.append(lesser / greater)
        if size == _SIZES[-1] and order <= 2:
            figures = f"{count:,}", f"{count / size:.4f}", f"{lesser:.3g}", f"{greater:.3g}"
            rows.append((str(order), str(shape), *figures))
    if not shares:
        return Outcome("undecided", "No cross of the grid meets the hypotheses.")
    header = ("r", "γ", "count", "count / n", "left side", "right side")
    return Outcome(
        "checked",
        f"{len(shares)} crosses were counted exactly, from n = r on. In floating point, the left "
        f"side is at most {math.ceil(100 * max(shares))}% of the right. A missing factor that "
        "matters only past n = 10⁹, such as a small power of ln n, would not be seen.",
        exhibits=[Table("The size of the cross at n = 10⁹.", header, tuple(rows))],
    )


def with_picture(statement: Statement) -> Outcome:
    outcome = by_counting(statement)
    curves = [curve for shape in (1, 2) for curve in _curves(HyperbolicCross(24, shape, (2, 0)))]
    figure = Figure(
        "cross",
        "The cross for γ = 2, drawn over that for γ = 1. Dashed: the hyperbolas k j^γ = n.",
        (Plot("n = 24, order (2, 0)", "k", "j", tuple(curves), log_x=False, log_y=False),),
    )
    return replace(outcome, exhibits=[figure, *outcome.exhibits])


def _curves(cross: HyperbolicCross) -> tuple[Curve, Curve]:
    k, j = (tuple(index.tolist()) for index in cross.indices())
    edge = np.geomspace(cross.order[0], cross.n, 60).round(3)
    heights = ((cross.n / edge) ** (1 / float(cross.gamma))).round(3)
    return (
        Curve(f"γ = {cross.gamma}: {len(cross)} indices", k, j, "points"),
        Curve("", tuple(edge.tolist()), tuple(heights.tolist()), "guide"),
    )
