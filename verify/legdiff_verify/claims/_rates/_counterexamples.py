"""Exact counterexamples to statements about orders, each used only where the hypotheses hold."""

from collections.abc import Mapping

import sympy as sp

from legdiff_verify.claims._checks._reading import named
from legdiff_verify.claims._exhibits import Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._rates._cases import NAMES, cases, holds, is_mirrored
from legdiff_verify.claims._rates._growth import comparisons
from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    N,
    SameOrder,
    c,
    mu_1,
    mu_2,
    n,
    norm,
    p,
    r,
    radius,
    s,
)

_DEPTHS = (10, 100, 1000, 10_000)


def unbounded_multiple(statement: Statement) -> Outcome | None:
    """Refute an L2 bound on truncation that fails for large or small multiples of one function."""
    t = sp.Symbol("t", positive=True)
    on_norm = [part for part in statement.where if part.has(norm)]
    ends = [end for end in (sp.oo, sp.S.Zero) if all(holds(x, {norm: end}) for x in on_norm)]
    first_for_each_s: dict[sp.Expr, Mapping[sp.Symbol, sp.Expr]] = {}
    for case in cases(statement, [part for part in statement.where if part not in on_norm]):
        first_for_each_s.setdefault(case.values[s], case.values)
    for values in first_for_each_s.values():
        # With n = r, the function t phi_(r+1)(x) phi_0(y) lies wholly outside the cross.
        degree = values[r] + 1
        at = {**values, n: values[r], c: 1, norm: t * degree ** values[mu_1]}
        bound = statement.formula.rhs.xreplace(at)
        for end in ends:
            if sp.limit(t / bound, t, end) == sp.oo:
                error = t * sp.sqrt(_squared_norm(degree, values[r]))
                function = f"t phi_{degree}(x) phi_0(y)"
                evidence = (
                    f"For r = n = {values[r]}, s = {values[s]} and f = {function}, the error is "
                    f"{error} and the right side is c times {bound}. Their ratio is unbounded as "
                    f"t → {'∞' if end else 0}, so no c serves. This is exact. The lemma as stated, "
                    "on the unit ball, is not affected."
                )
                point = named({x: at[x] for x in (*NAMES, n) if x != p})
                point["f"] = function
                return Outcome("refuted", evidence.replace("**", "^"), counterexample=point)
    return None


def logarithmic_gap(statement: Statement) -> Outcome | None:
    """Refute a bound on the L2 radius that ignores the logarithm when both variables decay alike.

    At r = s = 1, with smoothness 5/2 along and 1 across, the single terms of the class have
    derivatives of norm at least 1 / (k j), and about m ln m of those are at least 1/m.
    """
    along, across = (mu_2, mu_1) if is_mirrored(statement) else (mu_1, mu_2)
    point = {r: sp.S.One, s: sp.S.One, along: 5 * HALF, across: sp.S.One, p: sp.S(2)}
    hypotheses = [part for part in statement.where if not isinstance(part, SameOrder)]
    if not statement.formula.has(METRICS["L2"]) or not all(holds(x, point) for x in hypotheses):
        return None
    pairs = comparisons(statement.formula)
    claimed = next(large for small, large in pairs if small.func == radius).xreplace(point)
    m, i = sp.symbols("m i", positive=True, integer=True)
    if sp.limit(1 / m / claimed.xreplace({N: m * sp.log(m)}), m, sp.oo) != sp.oo:
        return None

    # Müller's formula: phi_k' = 2 sqrt(k + 1/2) times the sum of sqrt(l + 1/2) phi_l, k - l odd.
    for k, least_l in ((2 * m - 1, 0), (2 * m, 1)):
        square = 4 * (k + HALF) * sp.summation(least_l + 2 * (i - 1) + HALF, (i, 1, m))
        surplus = sp.cancel(square - k ** (2 * point[along] - 2))
        if sp.expand(square - k * (k + 1) * (k + HALF)) != 0 or not _never_negative(surplus, m):
            return None
    return Outcome(
        "refuted",
        f"It fails at the permitted end of the hypothesis on {NAMES[across]}. For r = s = 1, "
        f"{NAMES[along]} = 5/2 and {NAMES[across]} = 1 the claimed order is 1/N, but R ≥ 1/m "
        "whenever N ≤ m ln m, for every δ and p. So N R is unbounded. The certificate proves this "
        "for all m, with its algebra and its limit done by SymPy. The table is computed.",
        certificate=(
            "Write k for the index in the differentiated variable and j for the other. The class "
            "holds ±φ_k φ_j / (k^(5/2) max(1, j)).",
            "By Müller's formula ‖φ_k′‖² = k (k + 1/2) (k + 1) ≥ k³, so this function's "
            "derivative has norm at least 1 / (k max(1, j)).",
            "That is at least 1/m for the ⌊m/k⌋ + 1 > m/k indices j ≤ m/k, for each k ≤ m: for "
            "more than m (1 + 1/2 + … + 1/m) > m ln m indices in all.",
            "An algorithm that reads N ≤ m ln m coefficients misses one of them, and cannot tell "
            "that function from its negative. So R ≥ 1/m.",
            f"With N = m ln m, the ratio of 1/m to the claimed {claimed} tends to infinity.",
        ),
        counterexample=named(point),
        exhibits=[_growing_products()],
    )


def _squared_norm(degree: sp.Integer, order: sp.Integer) -> sp.Expr:
    x = sp.Symbol("x")
    return (degree + HALF) * sp.integrate(sp.legendre(degree, x).diff(x, order) ** 2, (x, -1, 1))


def _never_negative(expression: sp.Expr, m: sp.Symbol) -> bool:
    return bool(min(sp.Poly(expression.xreplace({m: m + 1}), m).all_coeffs()) >= 0)


def _growing_products() -> Table:
    counts = {m: sum(m // k + 1 for k in range(1, m + 1)) - 1 for m in _DEPTHS}
    return Table(
        "N + 1 single terms have a derivative of norm at least 1/m, so N R is at least N/m.",
        ("m", "N", "N R at least", "ln N"),
        tuple(
            (str(m), str(count), f"{100 * count // m / 100:.2f}", f"{float(sp.log(count)):.2f}")
            for m, count in counts.items()
        ),
    )
