"""Section 5: the auxiliary function f_1, and the three constants that it gives."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from legdiff_verify.claims._exhibits import Table
from legdiff_verify.claims._lower._arguments import (
    COUNTS,
    LAST_ORDER,
    by_corner_value,
    by_largest_index,
    by_worst_choices,
)
from legdiff_verify.claims._lower._summed import by_factors, by_parities
from legdiff_verify.claims._lower._symbols import CLASS_NORM, INDICES, SIZE, Metric
from legdiff_verify.claims._lower._tables import c_tilde_table, size_table
from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial, claim
from legdiff_verify.claims.paper.notation import (
    HALF,
    B,
    N,
    c_bar,
    c_double_bar,
    c_tilde,
    f1_in_l2,
    i,
    k,
    k_i,
    kappa,
    l,
    m,
    mu_1,
    r,
    s,
)

PRINTED = (1 + 4 ** (s * mu_1)) ** (-1 / s)
MENDED = (1 + sp.Max(4, 3 + r / N) ** (s * mu_1)) ** (-1 / s)
C_BAR = sp.sqrt(3 * HALF) * c_tilde / (2**r * sp.factorial(r))
C_DOUBLE_BAR = c_tilde / (2 ** (3 * r - 1) * sp.factorial(r - 1))
GAIN = (2 ** (2 * r + 3 * HALF) - 1) / (2 * r + 3 * HALF)
"""The sharp c-bar over the paper's."""

_RANGE = (r >= 1, N >= 1, s >= 1)
_CHOICES = "r and N are integers, and the indices are any N different integers in their range"


def _showing(
    table: Callable[[], Table], check: Callable[[Statement], Outcome]
) -> Callable[[Statement], Outcome]:
    return lambda statement: replace(check(statement), exhibits=[table()])


def _class_norm(constant: sp.Expr) -> Statement:
    return Statement(
        CLASS_NORM <= 1, (sp.Eq(c_tilde, constant), *_RANGE, mu_1 > 0, *INDICES), _CHOICES
    )


def _size(metric: Metric, constant: sp.Expr, *where: sp.Basic) -> Statement:
    loss = 3 * HALF if metric == "C" else HALF
    formula = SIZE[metric] >= constant * N ** (-mu_1 + 2 * r - 1 / s + loss)
    return Statement(formula, (*where, c_tilde > 0, *_RANGE, *INDICES), _CHOICES)


def _termwise(*parity: sp.Basic) -> Statement:
    bound = (k - N / 2 - r + 1) ** (2 * r - 2) / (4 ** (r - 1) * sp.factorial(r - 1))
    where: Sequence[sp.Basic] = (r >= 1, N >= 1, l >= 0, l <= N / 2, N + r <= k, k <= 3 * N + r)
    return Statement(B(k, l, r) >= bound, (*where, *parity), "all are integers")


@claim(
    "lower-bound-c-tilde",
    source=["Theorem 5.1", "Theorem 5.3"],
    kind="proof step",
    correction="lower-bound-c-tilde-mended",
)
def c_tilde_as_printed() -> Trial:
    """The constant c̃ puts the auxiliary function f₁ in the class.

    The left side is the norm of f₁. The paper bounds each index by 4N, and 3N + r exceeds that
    when N < r.
    """
    check = _showing(partial(c_tilde_table, PRINTED, MENDED), by_largest_index)
    return Trial(_class_norm(PRINTED), check)


@claim("lower-bound-c-tilde-mended", source=["Theorem 5.1", "Theorem 5.3"], kind="mended")
def c_tilde_mended() -> Trial:
    """With max(4, 3 + r/N) in place of 4, c̃ puts f₁ in the class.

    For N ≥ r this is the paper's constant.
    """
    miss = _class_norm((1 + sp.Max(4, 3 + (r - 1) / N) ** (s * mu_1)) ** (-1 / s))
    return Trial(_class_norm(MENDED), by_largest_index, miss, "r − 1 in place of r")


@claim("lower-bound-c-bar", source=["Theorem 5.1"], kind="proof step")
def c_bar_as_printed() -> Trial:
    """The constant c-bar bounds the derivative of f₁ at the corner from below."""
    statement, miss = (_size("C", times * c_bar, sp.Eq(c_bar, C_BAR)) for times in (1, 3))
    table = partial(size_table, "C", C_BAR / c_tilde, GAIN * C_BAR / c_tilde)
    return Trial(
        statement, _showing(table, partial(by_corner_value, "C")), miss, "three times the constant"
    )


@claim("lower-bound-c-bar-sharp", source=["Theorem 5.1"], kind="supplement")
def c_bar_sharp() -> Trial:
    """The sharp c-bar is larger than the paper's by a factor that depends on r alone.

    The lowest indices are the worst choice, and as N grows their sum tends to the integral that
    gives this constant.
    """
    statement, miss = (
        _size("C", times * GAIN * c_bar, sp.Eq(c_bar, C_BAR))
        for times in (1, sp.Rational(101, 100))
    )
    return Trial(statement, partial(by_corner_value, "C"), miss, "the constant raised by 1%")


@claim("lower-bound-summed", source=["Theorem 5.3"], kind="proof step")
def summed() -> Trial:
    """The squared L2 norm of f₁'s derivative is at least the sum that the proof prints.

    The paper calls this easy to see. It is true, although not term by term: see
    lower-bound-termwise.
    """

    def stated(factor: sp.Expr) -> Statement:
        term = (k_i - N / 2 - r + 1) ** (2 * r - 2) / (4 ** (r - 1) * sp.factorial(r - 1))
        inner = sp.Sum(sp.sqrt(k_i + HALF) * term, (i, 1, N))
        outer = sp.Sum((l + HALF) * inner**2, (l, 0, sp.floor(N / 2)))
        formula = f1_in_l2**2 >= factor * 4**r * c_tilde**2 * N ** (-2 * mu_1 - 2 / s) * outer
        return Statement(formula, (c_tilde > 0, *_RANGE, *INDICES), _CHOICES)

    return Trial(
        stated(sp.S.One), by_parities, stated(sp.Rational(26, 25)), "the bound raised by 4%"
    )


@claim(
    "lower-bound-termwise",
    source=["Theorem 5.3"],
    kind="supplement",
    correction="lower-bound-termwise-mended",
)
def termwise() -> Trial:
    """The sum that the proof of Theorem 5.3 prints can be reached term by term.

    The paper does not claim this, and it is no fault of the paper. It is the route that a reader
    would try first, and it fails because B is 0 unless k − l − r is even. The inequality that the
    paper does print is true: see lower-bound-summed.
    """
    return Trial(_termwise(), by_factors)


@claim("lower-bound-termwise-mended", source=["Theorem 5.3"], kind="mended")
def termwise_mended() -> Trial:
    """The termwise bound holds where k − l − r is even."""
    statement = _termwise(sp.Eq(k, l + r + 2 * m))
    return Trial(statement, by_factors, _termwise(), "the parity rule dropped")


@claim("lower-bound-c-double-bar", source=["Theorem 5.3"], kind="proof step")
def c_double_bar_as_printed() -> Trial:
    """Twice the constant c-double-bar bounds the L2 norm of f₁'s derivative from below."""
    statement, miss = (
        _size("L2", times * c_double_bar, sp.Eq(c_double_bar, C_DOUBLE_BAR)) for times in (2, 5)
    )
    table = partial(size_table, "L2", 2 * C_DOUBLE_BAR / c_tilde, kappa(r))
    return Trial(
        statement, _showing(table, partial(by_corner_value, "L2")), miss, "5 in place of 2"
    )


@claim("lower-bound-c-double-bar-sharp", source=["Theorem 5.3"], kind="supplement")
def c_double_bar_sharp() -> Trial:
    """The sharp c-double-bar is κ(r) c̃ / 2, where κ(r) is the limit for the lowest indices."""
    scope = (
        f"r = 1 to {LAST_ORDER}, N = {', '.join(map(str, COUNTS))}, and "
        "every choice of N different indices, in ball arithmetic"
    )
    statement, miss = (
        replace(_size("L2", times * kappa(r) * c_tilde), scope=scope)
        for times in (1, sp.Rational(51, 50))
    )
    return Trial(statement, by_worst_choices, miss, "the constant raised by 2%")


CLAIMS: tuple[Claim, ...] = (
    c_tilde_as_printed,
    c_tilde_mended,
    c_bar_as_printed,
    c_bar_sharp,
    summed,
    termwise,
    termwise_mended,
    c_double_bar_as_printed,
    c_double_bar_sharp,
)
