"""The closed form of B, and the least constants in (3.9)."""

import itertools

import sympy as sp

from legdiff_verify.claims._checks._inequality import covers, prove
from legdiff_verify.claims._checks._obligations import Obligations
from legdiff_verify.claims._exhibits import Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import HALF, B, k, l, least_c, m, r
from legdiff_verify.symbolic import least_constant
from legdiff_verify.symbolic.internal import nested_sum

LAST_ORDER = 10


def by_recurrence(statement: Statement) -> Outcome:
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


def order_by_order(statement: Statement) -> Outcome:
    if not covers([r >= 1, r <= LAST_ORDER], statement):
        return Outcome("undecided", f"Only the orders from 1 to {LAST_ORDER} are treated.")
    rows, lines = [], []
    for order in range(1, LAST_ORDER + 1):
        found = least_constant(order)
        value = sp.Rational(found.value)
        formula = statement.formula.subs(least_c(r), value)
        where = [*statement.where, sp.Eq(r, order)]
        result = prove(formula, where)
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
