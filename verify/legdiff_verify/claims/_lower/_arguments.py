"""The norm of f_1, and the size of its derivative, for all r, N and choices of indices."""

import math
from itertools import product

import sympy as sp

from legdiff_verify.claims._checks._exact import Point, admits, completed, truth, value
from legdiff_verify.claims._checks._norms import closed_form_of_supnorm
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError, definitions, inequality
from legdiff_verify.claims._checks._settle import refutations, settle
from legdiff_verify.claims._lower import _choices as choices
from legdiff_verify.claims._lower import _extremes as extremes
from legdiff_verify.claims._lower._symbols import AMPLITUDE, CLASS_NORM, SIZE, Metric
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import (
    HALF,
    N,
    c_tilde,
    k,
    k_i,
    kappa,
    l,
    mu_1,
    r,
    s,
    supnorm,
)

COUNTS = (1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64)
LAST_ORDER = 6

_SUSPECTS = {"C": (1, 2, 3, 16, 256), "L2": (1, 2, 3, 4, 64)}


def bound_class_norm(proof: Proof) -> None:
    """The norm of f_1 is at most 1, if c_tilde is (1 + b^(s mu_1))^(-1/s) for a large enough b."""
    wild = sp.Wild("b", exclude=[s, mu_1, k_i.base])
    defined = definitions(proof.statement).get(c_tilde, c_tilde)
    if not (found := defined.match((1 + wild ** (s * mu_1)) ** (-1 / s))):
        raise GapError("reading the definition of c_tilde")
    proof.within(N >= 1, s > 0, mu_1 > 0, k_i > 0)
    proof.follows(
        f"Each index is at most b N, with b = {plain(found[wild])}.", k_i <= found[wild] * N
    )
    proof.cite("positive powers are increasing", "So the norm is largest with each index at b N.")
    b = sp.Symbol("b", positive=True)
    largest = CLASS_NORM.xreplace({k_i: b * N, c_tilde: (1 + b ** (s * mu_1)) ** (-1 / s)}).doit()
    expanded = sp.expand_power_base(sp.posify(largest)[0])
    proof.vanishes("There it is 1.", sp.powsimp(expanded, deep=True, combine="exp") - 1)


def by_largest_index(statement: Statement) -> Outcome:
    """An upper bound on the norm of f_1."""

    def argue(proof: Proof) -> str:
        if inequality(statement.formula).lesser != CLASS_NORM:
            raise GapError("reading it as a bound on the norm of f_1")
        bound_class_norm(proof)
        proof.bounds(CLASS_NORM, sp.S.One)
        return "The bound holds term by term, for every choice of indices."

    return settle(statement, argue, choices.highest())


def bound_size(proof: Proof, metric: Metric) -> sp.Expr:
    """A lower bound on f_1's derivative over `AMPLITUDE`: at (1, 1), or in L2."""
    proof.within(r >= 1, N >= 1, s > 0, k_i >= N + r)
    proof.uses(closed_form_of_supnorm)
    z, divisor = sp.Symbol("z", positive=True), 2**r * sp.factorial(r)
    power = z ** (2 * r + HALF) / divisor
    least = power.subs(z, k - r + 1)
    proof.holds("Each term of g(1) is large.", supnorm(k, r) >= least, r >= 1, k >= r)
    proof.cite(
        "comparison of a sum with an integral",
        "The z = k_i - r + 1 are N different integers above N, and the power increases. So g(1) is "
        "at least its integral from N to 2N.",
    )
    primitive = z * power / (2 * r + 3 * HALF)
    bound = (2 ** (2 * r + 3 * HALF) - 1) * sp.powsimp(primitive).subs(z, N)
    proof.vanishes("The power has a primitive.", primitive.diff(z) - power)
    integral = sp.expand_power_base(primitive.subs(z, 2 * z) - primitive)
    proof.vanishes(f"So g(1) >= {plain(bound)}.", sp.expand(integral - bound.subs(N, z)))
    if metric == "C":
        return sp.sqrt(3 * HALF) * bound
    proof.within(k_i - r <= 3 * N)
    proof.cite(
        "the Cauchy-Schwarz inequality",
        "g has degree at most 3N, so g(1)^2 is at most its squared L2 norm times the sum of "
        "phi_l(1)^2 = l + 1/2.",
    )
    proof.equal("That sum.", sp.Sum(l + HALF, (l, 0, 3 * N)), (3 * N + 1) ** 2 / 2, N >= 1)
    return bound * sp.sqrt(2) / (3 * N + 1)


def by_corner_value(metric: Metric, statement: Statement) -> Outcome:
    """A lower bound on f_1's derivative, for every choice of indices."""

    def argue(proof: Proof) -> str:
        proof.within(c_tilde > 0)
        proof.bounds(AMPLITUDE * bound_size(proof, metric), SIZE[metric])
        route = "" if metric == "C" else ", by Cauchy-Schwarz from the value at the corner"
        return f"It holds for all r and N and every choice of indices{route}."

    return settle(statement, argue, choices.suspects(metric, _SUSPECTS[metric]))


def by_worst_choices(statement: Statement) -> Outcome:
    """A lower bound in L2, at the worst choice of indices for finitely many r and N."""
    points = [_worst(order, count) for order, count in product(range(1, LAST_ORDER + 1), COUNTS)]
    for refutation in refutations(statement, points):
        return refutation
    try:
        bound, size, _ = inequality(statement.formula)
        # The worst choices are those of this range, and one value of s, mu_1 and c_tilde must do.
        Proof(statement).within(r >= 1, N >= 1, s > 0, c_tilde > 0, k_i >= N + r)
        if size != SIZE["L2"] or not sp.powsimp(bound / AMPLITUDE).free_symbols <= {r, N}:
            raise GapError("reading it as a bound in r and N")
    except GapError as gap:
        return Outcome("undecided", f"No counterexample was found, and the check stops at {gap}.")
    tried = [point for point in points if admits(statement, completed(statement, point))]
    if not tried or not all(truth(statement.formula, point) for point in points):
        return Outcome("undecided", "The worst choices do not settle it.")
    sides = ((float(point[size].low), float(value(bound, point))) for point in tried)
    margin = min((least / stated for least, stated in sides if stated > 0), default=1) - 1
    return Outcome(
        "checked",
        f"It holds for the worst choice of indices in all {len(tried)} cases, from r = N = 1 on. "
        "That is the least norm over every split between even and odd indices, each parity taking "
        f"its lowest ones. A constant too large by {math.floor(1000 * margin) / 10}% or less would "
        "pass as well.",
    )


def _worst(order: int, count: int) -> Point:
    point = choices.with_size("L2", order, *extremes.worst_choice("L2", order, count))
    return {**point, kappa(r): extremes.limit_in_l2(order)}
