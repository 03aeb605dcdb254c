"""The paper's argument for the lower bounds on the radius."""

import sympy as sp

from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._reading import GapError, inequality
from legdiff_verify.claims._checks._refutations import by_zero_algorithm
from legdiff_verify.claims._checks._settle import settle
from legdiff_verify.claims._lower._arguments import bound_class_norm, bound_size
from legdiff_verify.claims._lower._symbols import AMPLITUDE, SIZE
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims.paper.notation import METRICS, N, delta, k_i, r, radius


def check_radius(statement: Statement) -> Outcome:
    """A lower bound on the radius, from two functions that give the same data."""
    chosen = Statement(statement.formula, [*statement.where, N + r <= k_i, k_i <= 3 * N + r])

    def argue(proof: Proof) -> str:
        least = inequality(statement.formula).greater
        metric = next((name for name in SIZE if least == radius(r, 0, METRICS[name])), None)
        if metric is None:
            raise GapError("reading it as a lower bound on the radius")
        proof.within(delta >= 0)
        proof.cite(
            "the pigeonhole principle",
            "An algorithm leaves unread N of the 2N + 1 coefficients with j = 1 and "
            "N + r <= k <= 3N + r. Take them as the indices of f_1.",
        )
        bound_class_norm(proof)
        proof.cite(
            "the triangle inequality",
            "f_1 and the constant c_tilde phi_0 phi_0 are in the class, and give the same data. So "
            "the error on one of them is at least half of f_1's derivative.",
        )
        proof.bounds(AMPLITUDE * bound_size(proof, metric) / sp.S(2), least)
        return "The paper's argument goes through once f₁ is in the class."

    outcome = settle(chosen, argue, ())
    return outcome if outcome.verdict == "proved" else by_zero_algorithm(statement)
