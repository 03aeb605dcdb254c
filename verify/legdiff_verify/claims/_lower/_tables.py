"""The sharp value of each constant, beside the paper's."""

import sympy as sp

from legdiff_verify.claims._exhibits import Table
from legdiff_verify.claims._lower import _extremes as extremes
from legdiff_verify.claims._lower._choices import ORDERS
from legdiff_verify.claims._lower._symbols import Metric
from legdiff_verify.claims.paper.notation import N, kappa, mu_1, r, s


def c_tilde_table(printed: sp.Expr, mended: sp.Expr) -> Table:
    """The sharp constant gives f_1 the norm 1 for the worst choice, the highest indices."""
    rows = []
    for order, count in ((1, 1), (2, 1), (2, 2), (2, 16), (4, 1), (4, 4), (4, 16)):
        mu = 2 * order + 2
        highest = range(2 * count + order + 1, 3 * count + order + 1)
        sharp = (1 + sum((k / count) ** (2 * mu) for k in highest) / count) ** -0.5
        point = {r: order, N: count, s: 2, mu_1: mu}
        values = (float(printed.subs(point)), float(mended.subs(point)), sharp)
        rows.append((str(order), str(count), str(mu), *(_scientific(v) for v in values)))
    return Table(
        "The constant for s = 2. The sharp one is the largest that keeps f₁ in the class for "
        "every choice of indices.",
        ("r", "N", "μ₁", "paper", "mended", "sharp"),
        tuple(rows),
    )


def size_table(metric: Metric, printed: sp.Expr, limit: sp.Expr) -> Table:
    """`printed` and `limit` are constants over c_tilde."""
    counts, power = ((1, 8, 64, 2048), 1.5) if metric == "C" else ((1, 4, 16, 64), 0.5)
    rows = []
    for order in ORDERS:
        worst = [
            float(extremes.worst_choice(metric, order, count)[1]) / count ** (2 * order + power)
            for count in counts
        ]
        paper, sharp = (
            float(printed.subs(r, order)),
            float(limit.subs(r, order).replace(kappa, extremes.limit_in_l2)),
        )
        figures = (f"{value:#.6g}" for value in (paper, *worst, sharp))
        rows.append((str(order), *figures, f"{sharp / paper:.2f}"))
    return Table(
        "The whole constant on the right, over c̃: the paper's, the largest that holds for every "
        "choice of indices at each N, and its limit, which is the sharp one.",
        ("r", "paper", *(f"N = {count}" for count in counts), "sharp", "sharp / paper"),
        tuple(rows),
    )


def _scientific(value: float) -> str:
    return f"{value:.3e}".replace("e-0", "e-")
