"""Statements on B and the norms: justify the prover's closed forms, then give it the whole."""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from legdiff_verify.claims._checks._exact import grid
from legdiff_verify.claims._checks._legendre import closed_form_of_b
from legdiff_verify.claims._checks._norms import (
    LAST_L2_ORDER,
    closed_form_of_l2norm,
    closed_form_of_supnorm,
)
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError
from legdiff_verify.claims._checks._settle import settle
from legdiff_verify.claims._exhibits import Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import HALF, B, k, l, l2norm, least_c, m, r, supnorm
from legdiff_verify.symbolic import least_constant
from legdiff_verify.symbolic.internal import nested_sum

LAST_CONSTANT = 10

_LEMMAS = {B: closed_form_of_b, supnorm: closed_form_of_supnorm, l2norm: closed_form_of_l2norm}
_LAST_ORDERS = {l2norm: LAST_L2_ORDER, least_c: LAST_CONSTANT}
_CASES = {r: range(5), k: range(9), l: range(3), m: range(3)}


def derive(proof: Proof, formula: sp.Basic, *, in_full: sp.FunctionClass | None = None) -> None:
    """Prove a formula on the statement's range. The lemma on `in_full` is written out."""
    for function, lemma in _LEMMAS.items():
        if formula.has(function):
            proof.uses(lemma, in_full=function == in_full)
    if formula.has(sp.gamma):
        proof.cite("Legendre's duplication formula", "Gamma(n + 1/2) = sqrt(pi) (2n)! / (4^n n!).")
        formula = formula.func(*map(_in_factorials, formula.args), evaluate=False)
    limits = [last for function, last in _LAST_ORDERS.items() if formula.has(function)]
    if not limits:
        proof.within()
        proof.follows("The statement, in parameters u, v, ... = 0, 1, 2, ...", formula)
        return
    if any(call.args[-1] != r for call in formula.atoms(*_LAST_ORDERS)):
        raise GapError("an order other than r")
    proof.within(r >= 1, r <= min(limits))
    for order in range(1, min(limits) + 1):
        sides = (side.subs(r, order).replace(least_c, _least) for side in formula.args)
        goal = formula.func(*sides, evaluate=False)
        proof.follows(f"The statement for r = {order}.", goal, [sp.Eq(r, order)])


def _in_factorials(side: sp.Expr) -> sp.Expr:
    def gamma(argument: sp.Expr) -> sp.Expr:
        if not (n := argument - HALF).is_integer:
            return sp.factorial(argument - 1)
        return sp.sqrt(sp.pi) * sp.factorial(2 * n) / (4**n * sp.factorial(n))

    return side.replace(sp.gamma, gamma)


def _least(order: sp.Integer) -> sp.Rational:
    """The prover's constant, if the nested sum itself attains it, so that no less would do."""
    found = least_constant(int(order))
    if nested_sum(found.k, found.l, int(order)) != found.value * found.k ** (2 * int(order) - 2):
        raise GapError(f"attaining the constant for r = {order}")
    return sp.Rational(found.value)


def by_closed_forms(
    evidence: str = "The prover decides it from the closed forms.",
    in_full: sp.FunctionClass | None = None,
) -> Callable[[Statement], Outcome]:
    """A check for a relation in integers."""

    def argue(proof: Proof) -> str:
        derive(proof, proof.statement.formula, in_full=in_full)
        return f"{evidence} Small cases, computed from the definitions, agree."

    return lambda statement: settle(statement, argue, grid(statement, _CASES))


def with_least_constants(statement: Statement) -> Outcome:
    """As `by_closed_forms`, with a table of the constants."""
    outcome = by_closed_forms(
        "Each bound holds for all k and l. The nested sum itself attains it at the point in the "
        "table, so no smaller constant serves."
    )(statement)
    if outcome.verdict != "proved":
        return outcome
    rows = tuple(
        tuple(map(str, (order, found.value, f"{float(found.value):.5e}", found.k, found.l)))
        for order in range(1, LAST_CONSTANT + 1)
        for found in [least_constant(order)]
    )
    table = Table("The least constants in (3.9)", ("r", "c", "rounded", "k", "l"), rows)
    return replace(outcome, exhibits=[table])
