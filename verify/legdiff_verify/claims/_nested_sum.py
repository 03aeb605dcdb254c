"""The nested sum B: its closed form, and the bound (3.9) with its constants."""

import itertools

import sympy as sp

from legdiff_verify.claims._exhibits import Table
from legdiff_verify.claims._inequality import B, by_prover, covers, decide
from legdiff_verify.claims._model import Claim, Outcome, Statement, Trial, claim
from legdiff_verify.claims._obligations import Obligations
from legdiff_verify.claims._typeset._notation import NOTATION, Notation
from legdiff_verify.symbolic import least_constant
from legdiff_verify.symbolic.internal import nested_sum

k, l, m, r = sp.symbols("k l m r", integer=True)
least = sp.Function("least_c")
HALF = sp.S.Half

NOTATION["least_c"] = Notation("c_{#1}", "The least constant in (3.9) for the order r.", ("r",))

_RANGE = (r >= 1, l >= 0, k >= l + r)
_INTEGERS = "k, l and r are integers"
_ALMOST_ONE = 1 - sp.Rational(1, 10**6)
_LAST_ORDER = 10


@claim("nested-sum-closed-form", source=["(3.9)"], kind="supplement")
def closed_form() -> Trial:
    """The nested sum is a product of 2r - 2 linear factors.

    It is 0 for every other k. The paper gives only a bound.
    """

    def stated(shift: sp.Expr) -> Statement:
        product = sp.gamma(m + r) * sp.gamma(l + m + r + shift - 1) / sp.gamma(l + m + shift)
        formula = sp.Eq(B(l + r + 2 * m, l, r), product / (sp.factorial(m) * sp.factorial(r - 1)))
        return Statement(formula, [r >= 1, l >= 0, m >= 0], "l, m and r are integers")

    return Trial(stated(3 * HALF), _by_recurrence, stated(HALF), "l lowered by 1 on the right")


def _by_recurrence(statement: Statement) -> Outcome:
    """The outermost sum gives B(m, r + 1) = B(m - 1, r + 1) + (k + 1/2) B(m, r), which fixes B."""
    form = statement.formula.rhs
    proof = Obligations(statement, B(l + r + 2 * m, l, r), r >= 1, l >= 0, m >= 0)
    higher, weight = form.subs(r, r + 1), l + r + 2 * m + HALF
    proof.vanishes("With r = 1 there is no sum, and B is 1.", form.subs(r, 1) - 1)
    proof.vanishes(
        "With m = 0 the outermost sum has one term.", (higher / form - weight).subs(m, 0)
    )
    proof.vanishes(
        "From m - 1 to m the outermost sum gains one term.",
        higher / form - higher.subs(m, m - 1) / form - weight,
    )
    proof.equal(
        "The product that the prover uses for B obeys the same recurrence, for either parity.",
        B(k + 1, l, r + 1) - B(k - 1, l, r + 1),
        (k + HALF) * B(k, l, r),
        *(r >= 1, l >= 0, k >= 1),
    )
    return proof.outcome(
        "By induction on r and m: the product obeys the recurrence that defines the nested sum.",
        (
            (
                {"l": i, "m": j, "r": n},
                nested_sum(i + n + 2 * j, i, n),
                form.subs({l: i, m: j, r: n}),
            )
            for n, i, j in itertools.product(range(1, 6), range(3), range(4))
        ),
    )


@claim("nested-sum-bound", source=["(3.9)"], kind="proof step")
def bound() -> Trial:
    """The nested sum is at most c k^(2r-2), and c = 1 serves for every r."""
    power = k ** (2 * r - 2)
    return Trial(
        Statement(B(k, l, r) <= power, _RANGE, _INTEGERS),
        by_prover,
        Statement(B(k, l, r) <= _ALMOST_ONE * power, _RANGE, _INTEGERS),
        "the constant lowered by one part in a million",
    )


@claim("nested-sum-factorial-bound", source=["(3.9)"], kind="supplement")
def factorial_bound() -> Trial:
    """In powers of k + 1/2, the constant of (3.9) falls factorially with r."""

    def stated(base: sp.Expr) -> Statement:
        limit = base ** (2 * r - 2) / (4 ** (r - 1) * sp.factorial(r - 1))
        return Statement(B(k, l, r) <= limit, _RANGE, _INTEGERS)

    return Trial(stated(k + HALF), by_prover, stated(k), "k for k + 1/2")


@claim("nested-sum-least-constants", source=["(3.9)"], kind="supplement")
def least_constants() -> Trial:
    """The least constant in (3.9), for each r up to 10.

    The prover finds each constant by itself. From r = 4 on, it is not attained at k = r.
    """

    def stated(scale: sp.Expr) -> Statement:
        formula = B(k, l, r) <= scale * least(r) * k ** (2 * r - 2)
        return Statement(formula, (*_RANGE, r <= _LAST_ORDER), _INTEGERS)

    near_miss_is = "the constants lowered by one part in a million"
    return Trial(stated(sp.S.One), _order_by_order, stated(_ALMOST_ONE), near_miss_is)


def _order_by_order(statement: Statement) -> Outcome:
    if not covers([r >= 1, r <= _LAST_ORDER], statement):
        return Outcome("undecided", f"Only the orders from 1 to {_LAST_ORDER} are treated.")
    rows, lines = [], []
    for order in range(1, _LAST_ORDER + 1):
        found = least_constant(order)
        value = sp.Rational(found.value)
        formula = statement.formula.subs(least(r), value)
        where = [*statement.where, sp.Eq(r, order)]
        result = decide(formula, where)
        if result.verdict != "proved":
            return Outcome(result.verdict, result.reason, (), result.counterexample)
        if nested_sum(found.k, found.l, order) != formula.rhs.subs({k: found.k, r: order}):
            return Outcome("undecided", f"The bound for r = {order} holds, but is not attained.")
        rows.append(tuple(map(str, (order, value, f"{float(value):.5e}", found.k, found.l))))
        lines += [f"r = {order}, c = {value}", *("  " + line for line in result.certificate)]
    return Outcome(
        "proved",
        "Each bound holds for all k and l, by cases in which the difference has no negative "
        "coefficient or no root in range. The nested sum itself attains it at the point in the "
        "table, so no smaller constant serves.",
        lines,
        exhibits=[
            Table("The least constants in (3.9)", ("r", "c", "rounded", "k", "l"), tuple(rows))
        ],
    )


CLAIMS: tuple[Claim, ...] = (closed_form, bound, factorial_bound, least_constants)
