"""The symbols of the lower bounds, shared by the statements and their checks."""

from typing import Literal, TypeAlias

import sympy as sp

from legdiff_verify.claims._rates._language import METRICS, radius
from legdiff_verify.claims._typeset._notation import NOTATION, Notation

Metric: TypeAlias = Literal["C", "L2"]

r, N, s, p, mu_1, delta = sp.symbols("r N s p mu_1 delta", positive=True)
c_tilde, c_bar, c_double_bar = sp.symbols("c_tilde c_bar c_double_bar", positive=True)
i, k, l, m = sp.symbols("i k l m")
k_i = sp.IndexedBase("k")[i]
kappa = sp.Function("kappa")

HALF = sp.S.Half
INDICES = (N + r <= k_i, k_i <= 3 * N + r)
CLASS_NORM = c_tilde * (1 + N ** (-s * mu_1 - 1) * sp.Sum(k_i ** (s * mu_1), (i, 1, N))) ** (1 / s)
"""The norm of f_1 in the class."""
AMPLITUDE = c_tilde * N ** (-mu_1 - 1 / s)
"""The size of each of f_1's high coefficients."""
SIZE: dict[Metric, sp.Symbol] = {"C": sp.Symbol("f1_r_at_corner"), "L2": sp.Symbol("f1_r_L2")}
"""The value at (1, 1), and the L2 norm, of f_1's derivative."""
RADIUS = {metric: radius(r, 0, METRICS[metric]) for metric in SIZE}

NOTATION.update(
    f1_r_at_corner=Notation(
        "f_1^{(r,0)}(1,1)",
        "The derivative of Section 5's auxiliary function at the corner. That function is c̃ times "
        "φ₀(x) φ₀(y) + N^(−μ₁−1/s) φ₁(y) Σ φ_k(x), summed over N different k from N + r to 3N + r.",
    ),
    f1_r_L2=Notation(r"\|f_1^{(r,0)}\|_{L_2}"),
    c_tilde=Notation(
        r"\tilde{c}", "The factor that is to put the auxiliary function in the class."
    ),
    kappa=Notation(
        r"\kappa(#1)",
        "The limit, as N grows, of ‖Σ φ_k^(r)‖ / N^(2r+1/2) in L2, summed over the lowest indices.",
        ("r",),
    ),
    c_bar=Notation(r"\bar{c}", "The constant of the lower bound in C."),
    c_double_bar=Notation(r"\bar{\bar{c}}", "The constant of the lower bound in L2."),
)


def metric_of(side: sp.Basic) -> Metric:
    """The metric of an entry of `SIZE` or `RADIUS`."""
    (metric,) = (name for name in SIZE if side in (SIZE[name], RADIUS[name]))
    return metric
