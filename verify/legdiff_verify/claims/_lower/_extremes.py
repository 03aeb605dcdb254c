"""The worst choice of indices, and the zero algorithm's error, in exact and ball arithmetic."""

import math
from functools import cache
from typing import Any, TypeAlias

import flint
import sympy as sp

from legdiff_verify.claims._checks._inequality import prove
from legdiff_verify.claims._lower._symbols import Metric
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import l2norm, supnorm
from legdiff_verify.reference import constant

Ball: TypeAlias = Any


@cache
def least_size(metric: Metric, r: int, count: int) -> Ball:
    """The least, over all choices of `count` indices, of phi_1(1) g(1), or of g's L2 norm."""
    first = count + r
    with flint.ctx.workprec(128 + 16 * count * (metric == "L2")):
        if metric == "C":
            # phi_k^(r)(1) grows with k, so the lowest indices are the worst.
            terms = (
                flint.arb(k + 0.5).sqrt() * math.comb(k + r, r) * math.perm(k, r)
                for k in range(first, first + count)
            )
            return flint.arb(1.5).sqrt() * sum(terms) / 2**r
        # The two parities are orthogonal, and within one, every coefficient of phi_k^(r) is
        # nonnegative and grows with k. So only the number of indices of each parity is in question.
        lower, upper = (_squared_norms(r, start, count) for start in (first, first + 1))
        least = lower[count]
        for taken in range(count):
            least = least.min(lower[taken] + upper[count - taken])
        return least.sqrt()


def _squared_norms(r: int, start: int, count: int) -> list[Ball]:
    """Of the sums of 0, 1, ..., `count` of the phi_k^(r), with k = start, start + 2, ..."""
    total, squares = flint.arb_poly([]), [flint.arb(0)]
    for k in range(start, start + 2 * count, 2):
        total += flint.arb_poly(_derivative(k, r)) * flint.arb(k + 0.5).sqrt()
        squares.append(2 * (total * total).integral()(1))
    return squares


def _derivative(k: int, r: int) -> Any:
    polynomial = flint.fmpq_poly.legendre_p(k)
    for _ in range(r):
        polynomial = polynomial.derivative()
    return polynomial


def limit_in_l2(r: int) -> sp.Float:
    """kappa(r), the limit of `least_size("L2", r, N)` / N^(2r + 1/2), to 40 digits."""
    return sp.Float(constant("kappa", r=int(r), digits=40).value, 40)


def first_term(metric: Metric, r: int, mu: int) -> sp.Expr:
    """The largest norm of the derivative of phi_r phi_j / (r^mu max(1, j)^mu), if j = 1 has it."""
    value = sp.sqrt(r + sp.S.Half) * sp.factorial2(2 * r - 1)
    return value * sp.sqrt(sp.Rational(3, 2) if metric == "C" else 2) / r**mu


def first_term_is_largest(metric: Metric, r: int, mu: int) -> list[str] | None:
    """Prove that no other basis function, scaled to the unit ball, has a larger derivative.

    For s = 1 the ball is the closed convex hull of those functions, so `first_term` is then the
    worst error of the algorithm that always answers 0. Returns what was proved, or None.
    """
    k, j = sp.symbols("k j")
    norm = supnorm if metric == "C" else l2norm
    growth = sp.Pow(k / r, 2 * mu, evaluate=False)
    goals = [(sp.Le(norm(k, r) ** 2 / norm(r, r) ** 2, growth, evaluate=False), k >= r)]
    if metric == "C":
        goals.append((2 * j + 1 <= 3 * j ** (2 * mu), j >= 1))
    if any(prove(goal, [where]).verdict != "proved" for goal, where in goals):
        return None
    return [f"Proved for all {plain(where)}: {plain(goal)}." for goal, where in goals]
