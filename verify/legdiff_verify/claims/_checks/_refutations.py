"""Witnesses against the theorems that fail as printed.

Each knows something about one quantity. It refutes a statement only if the hypotheses hold at the
witness and the formula does not, and proves nothing.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import sympy as sp

from legdiff_verify.claims._checks._exact import Enclosure, value
from legdiff_verify.claims._checks._inequality import prove
from legdiff_verify.claims._checks._limits import Path, divergences, t
from legdiff_verify.claims._checks._settle import refutations
from legdiff_verify.claims._exhibits import Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    N,
    delta,
    gamma,
    j,
    k,
    l2norm,
    mu_1,
    mu_2,
    n,
    norm,
    p,
    r,
    radius,
    s,
    supnorm,
    truncation_error,
)

_NONE = Outcome("undecided", "The known counterexamples do not violate this statement.")
_NORMS = {METRICS["C"]: supnorm, METRICS["L2"]: l2norm}
_L2 = METRICS["L2"]


def by_zero_algorithm(statement: Statement) -> Outcome:
    """Refute a lower bound on the radius by the algorithm that always answers 0.

    For s = 1 the class is the closed convex hull of the basis functions, each scaled to norm 1. So
    that algorithm's worst error is the largest of their derivatives' norms.
    """
    for metric, size in _NORMS.items():
        least = radius(r, 0, metric)
        for order, mu in (
            product(range(1, 7), range(5, 101, 5)) if statement.formula.has(least) else ()
        ):
            numbers = {r: order, N: 1, s: 1, p: 2, delta: HALF, mu_1: mu, mu_2: mu}
            point = {symbol: sp.S(number) for symbol, number in numbers.items()}
            error = value(size(r, r) * size(1, 0) / r**mu_1, point)
            for found in refutations(statement, [point | {least: Enclosure(sp.S.Zero, error)}]):
                if proved := _first_term_is_largest(size, order, mu):
                    evidence = (
                        f"{found.evidence} The radius is at most the worst error of the "
                        "algorithm that always answers 0. The comparison is exact."
                    )
                    certificate = [
                        "For s = 1 the worst function is one basis function, scaled to norm 1.",
                        *proved,
                        f"So the worst has k = {order} and j = 1, and its derivative's norm is "
                        f"{plain(error * order**mu)} / {order}^{mu}.",
                    ]
                    return replace(found, evidence=evidence, certificate=certificate)
    return _NONE


def _first_term_is_largest(size: sp.FunctionClass, order: int, mu: int) -> list[str] | None:
    """Prove that no scaled basis function has a larger derivative than phi_r phi_1."""
    goals = [
        (size(k, order) ** 2 / size(order, order) ** 2, k / order, k >= order),
        (size(j, 0) ** 2 / size(1, 0) ** 2, j, j >= 1),
        (size(j, 0) ** 2 / size(1, 0) ** 2, sp.S.One, sp.Eq(j, 0)),
    ]
    lines = []
    for growth, base, where in goals:
        goal = sp.Le(growth, sp.Pow(base, 2 * mu, evaluate=False), evaluate=False)
        if prove(goal, [where]).verdict != "proved":
            return None
        lines.append(f"Proved for {plain(where)}: {plain(goal)}.")
    return lines


def by_large_multiple(statement: Statement) -> Outcome:
    """Refute an L2 bound on truncation that fails for large or small multiples of one function."""

    def paths() -> Iterator[Path]:
        for power, scale in product((1, 3 * HALF, 2), (t, 1 / t)):
            numbers = {r: 1, mu_1: 3, mu_2: 3, s: power, gamma: 1, n: 1}
            # With n = 1, the function phi_2(x) phi_0(y) lies wholly outside the cross.
            yield Path(
                {symbol: sp.S(number) for symbol, number in numbers.items()} | {norm: 2**3 * scale},
                at_least={truncation_error(r, 0, _L2): scale * l2norm(2, 1)},
                words={"f": f"{plain(scale)} phi_2(x) phi_0(y)"},
            )

    return next(divergences(statement, paths()), _NONE)


def by_logarithmic_gap(statement: Statement) -> Outcome:
    """Refute a bound on the L2 radius that ignores the logarithm when both variables decay alike.

    At r = s = 1, with smoothness 5/2 along and 1 across, the single terms of the class have
    derivatives of norm at least 1 / (k j), and more than m ln m of those are at least 1/m.
    """
    slope = l2norm(k, 1) ** 2 >= k**3
    if prove(slope, [k >= 1]).verdict != "proved":
        return _NONE
    certificate = (
        "Write k for the index in the differentiated variable and j for the other. The class "
        "holds ±φₖ φⱼ / (k^(5/2) max(1, j)).",
        f"Proved for k >= 1: {plain(slope)}. So this function's derivative has norm at least "
        "1 / (k max(1, j)).",
        "That is at least 1/m for the ⌊m/k⌋ + 1 > m/k indices j ≤ m/k, for each k ≤ m: for more "
        "than m (1 + 1/2 + … + 1/m) > m ln m indices in all.",
        "An algorithm that reads N ≤ m ln m coefficients misses one of them, and cannot tell that "
        "function from its negative. So R ≥ 1/m, whatever δ and p are.",
        "Take m = 4^t and N = t m, which is below m ln m. SymPy takes the limit.",
    )
    count, one = t * 4**t, sp.S.One
    common = {r: one, s: one, p: sp.S(2), N: count, delta: count**-3}
    paths = (
        Path(
            common | {along: 5 * HALF, across: one},
            at_least={radius(*order, _L2): 4**-t},
            certificate=certificate,
            exhibits=[_growing_products()],
        )
        for order, along, across in (((r, 0), mu_1, mu_2), ((0, r), mu_2, mu_1))
    )
    return next(divergences(statement, paths), _NONE)


def _growing_products() -> Table:
    counts = {m: sum(m // k + 1 for k in range(1, m + 1)) - 1 for m in (10, 100, 1000, 10_000)}
    return Table(
        "N + 1 single terms have a derivative of norm at least 1/m, so N R is at least N/m.",
        ("m", "N", "N R at least", "ln N"),
        tuple(
            (str(m), str(count), f"{100 * count // m / 100:.2f}", f"{float(sp.log(count)):.2f}")
            for m, count in counts.items()
        ),
    )
