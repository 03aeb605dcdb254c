"""Section 5: the auxiliary function f_1, and the three constants that it gives."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from legdiff_verify.claims._exhibits import Table
from legdiff_verify.claims._lower import _checks as checks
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
    k,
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

LOSS = {"C": 3 * HALF, "L2": HALF}
RANGE = (r >= 1, N >= 1, s >= 1)
_CHOICES = "r and N are integers, and the indices are any N different integers in their range"


def rate(metric: Metric) -> sp.Expr:
    return N ** (-mu_1 + 2 * r - 1 / s + LOSS[metric])


def _showing(
    table: Callable[[], Table], check: Callable[[Statement], Outcome]
) -> Callable[[Statement], Outcome]:
    return lambda statement: replace(check(statement), exhibits=[table()])


def _class_norm(constant: sp.Expr) -> Statement:
    return Statement(CLASS_NORM <= 1, (sp.Eq(c_tilde, constant), *RANGE, *INDICES), _CHOICES)


def _size(metric: Metric, constant: sp.Expr, *where: sp.Basic) -> Statement:
    formula = SIZE[metric] >= constant * rate(metric)
    return Statement(formula, (*where, *RANGE, *INDICES), _CHOICES)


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
    check = _showing(partial(c_tilde_table, PRINTED, MENDED), checks.check_class_norm)
    return Trial(_class_norm(PRINTED), check)


@claim("lower-bound-c-tilde-mended", source=["Theorem 5.1", "Theorem 5.3"], kind="mended")
def c_tilde_mended() -> Trial:
    """With max(4, 3 + r/N) in place of 4, c̃ puts f₁ in the class.

    For N ≥ r this is the paper's constant.
    """
    miss = _class_norm((1 + sp.Max(4, 3 + (r - 1) / N) ** (s * mu_1)) ** (-1 / s))
    return Trial(_class_norm(MENDED), checks.check_class_norm, miss, "r − 1 in place of r")


@claim("lower-bound-c-bar", source=["Theorem 5.1"], kind="proof step")
def c_bar_as_printed() -> Trial:
    """The constant c-bar bounds the derivative of f₁ at the corner from below."""
    statement, miss = (_size("C", times * c_bar, sp.Eq(c_bar, C_BAR)) for times in (1, 3))
    table = partial(size_table, "C", C_BAR / c_tilde, GAIN * C_BAR / c_tilde)
    return Trial(statement, _showing(table, checks.check_size), miss, "three times the constant")


@claim("lower-bound-c-bar-sharp", source=["Theorem 5.1"], kind="supplement")
def c_bar_sharp() -> Trial:
    """The sharp c-bar is larger than the paper's by a factor that depends on r alone.

    The lowest indices are the worst choice, and as N grows their sum tends to the integral that
    gives this constant.
    """
    statement, miss = (
        _size("C", times * GAIN * c_bar, sp.Eq(c_bar, C_BAR))
        for times in (1, sp.Rational(1001, 1000))
    )
    return Trial(statement, checks.check_size, miss, "the constant raised by one part in 1,000")


@claim(
    "lower-bound-termwise",
    source=["Theorem 5.3"],
    kind="proof step",
    correction="lower-bound-termwise-mended",
)
def termwise() -> Trial:
    """Each nested sum in the proof of Theorem 5.3 is at least the term that replaces it.

    The proof bounds the L2 norm of f₁'s derivative by making this replacement for every chosen k
    and every l ≤ N/2. But B is 0 unless k − l − r is even. The proof's conclusion stands:
    lower-bound-c-double-bar reaches it by another route.
    """
    return Trial(_termwise(), checks.check_nested_sum)


@claim("lower-bound-termwise-mended", source=["Theorem 5.3"], kind="mended")
def termwise_mended() -> Trial:
    """The termwise bound holds where k − l − r is even."""
    statement = _termwise(sp.Eq(k, l + r + 2 * m))
    return Trial(statement, checks.check_nested_sum, _termwise(), "the parity rule dropped")


@claim("lower-bound-c-double-bar", source=["Theorem 5.3"], kind="proof step")
def c_double_bar_as_printed() -> Trial:
    """Twice the constant c-double-bar bounds the L2 norm of f₁'s derivative from below."""
    statement, miss = (
        _size("L2", times * c_double_bar, sp.Eq(c_double_bar, C_DOUBLE_BAR)) for times in (2, 5)
    )
    table = partial(size_table, "L2", 2 * C_DOUBLE_BAR / c_tilde, kappa(r))
    return Trial(statement, _showing(table, checks.check_size), miss, "5 in place of 2")


@claim("lower-bound-c-double-bar-sharp", source=["Theorem 5.3"], kind="supplement")
def c_double_bar_sharp() -> Trial:
    """The sharp c-double-bar is κ(r) c̃ / 2, where κ(r) is the limit for the lowest indices."""
    scope = (
        f"r = 1 to {max(checks.ORDERS)}, N = {', '.join(map(str, checks.COUNTS['L2']))}, and "
        "every choice of N different indices, in ball arithmetic"
    )
    statement, miss = (
        replace(_size("L2", times * kappa(r) * c_tilde), scope=scope)
        for times in (1, sp.Rational(51, 50))
    )
    return Trial(statement, checks.check_size_in_cases, miss, "the constant raised by 2%")


CLAIMS: tuple[Claim, ...] = (
    c_tilde_as_printed,
    c_tilde_mended,
    c_bar_as_printed,
    c_bar_sharp,
    termwise,
    termwise_mended,
    c_double_bar_as_printed,
    c_double_bar_sharp,
)
