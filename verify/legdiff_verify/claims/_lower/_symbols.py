"""The quantities of the lower bounds, shared by the statements and their checks."""

from typing import Literal, TypeAlias

import sympy as sp

from legdiff_verify.claims.paper.notation import (
    N,
    c_tilde,
    f1_at_corner,
    f1_in_l2,
    i,
    k_i,
    mu_1,
    r,
    s,
)

Metric: TypeAlias = Literal["C", "L2"]
INDICES = (N + r <= k_i, k_i <= 3 * N + r)
CLASS_NORM = c_tilde * (1 + N ** (-s * mu_1 - 1) * sp.Sum(k_i ** (s * mu_1), (i, 1, N))) ** (1 / s)
"""The norm of f_1 in the class."""
AMPLITUDE = c_tilde * N ** (-mu_1 - 1 / s)
"""The size of each of f_1's high coefficients."""
SIZE: dict[Metric, sp.Symbol] = {"C": f1_at_corner, "L2": f1_in_l2}
"""The value at (1, 1), and the L2 norm, of f_1's derivative."""
