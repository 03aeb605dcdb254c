"""Count crosses exactly."""

from dataclasses import replace
from itertools import product

import numpy as np
import sympy as sp
from scipy import special

from legdiff import HyperbolicCross
from legdiff_verify.claims._exhibits import Curve, Figure, Plot, Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import EULER, card, gamma, n, r

_GAMMAS = tuple(map(sp.Rational, ("1", "5/4", "3/2", "2", "3")))
_SIZES = (*range(1, 65), *(10**power for power in range(2, 10)))
SCOPE = "where these hold among r ≤ 4; γ = 1, 5/4, 3/2, 2, 3; n ≤ 64, and powers of ten to 10⁹"
_FUNCTIONS = {"zeta": special.zeta, "harmonic": lambda m: special.digamma(m + 1) + np.euler_gamma}


def by_counting(statement: Statement) -> Outcome:
    """Count each cross exactly, and hold the count against |card - main term| <= remainder."""
    count = sp.Symbol("count")
    formula = statement.formula.xreplace({card(r, 0): count, EULER: sp.EulerGamma})
    gap, remainder, main = (
        sp.lambdify((r, gamma, n, count), side, [_FUNCTIONS, "math"])
        for side in (formula.lhs, formula.rhs, abs(formula.lhs.args[0].xreplace({count: 0})))
    )
    rows, used = [], []
    for order, shape in product(range(1, 5), _GAMMAS):
        given = [part.xreplace({r: order, gamma: shape}) for part in statement.where]
        for size in (x for x in _SIZES if all(sp.S(part).xreplace({n: x}) for part in given)):
            at = order, float(shape), size, len(HyperbolicCross(size, str(shape), (order, 0)))
            used.append(gap(*at) / remainder(*at))
            if used[-1] > 1:
                return Outcome(
                    "refuted",
                    f"The cross has {at[-1]} indices, and the main term is {main(*at):.1f}.",
                    counterexample={"r": order, "gamma": str(shape), "n": size},
                )
            if size == _SIZES[-1]:
                ratios = (f"{value / size:.4f}" for value in (at[-1], main(*at)))
                rows.append((str(order), str(shape), f"{at[-1]:,}", *ratios))
    header = ("r", "γ", "count", "count / n", "main term / n")
    return Outcome(
        "checked",
        f"{len(used)} crosses were counted exactly. The difference from the main term, in floating "
        f"point, is at most {np.ceil(100 * max(used)):.0f}% of the allowed remainder.",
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
