"""The worst choice of indices, and the zero algorithm's error, in exact and ball arithmetic."""

import math
from functools import cache
from typing import Any, TypeAlias

import flint
import sympy as sp

from legdiff_verify.claims._inequality import decide, l2norm, supnorm
from legdiff_verify.claims._lower._symbols import Metric
from legdiff_verify.claims._typeset import plain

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


@cache
def limit_in_l2(r: int) -> sp.Expr:
    """The limit of `least_size("L2", r, N)` / N^(2r + 1/2), in which the sums become integrals.

    At l = N y and k = N z, B tends to (N^2 (z^2 - y^2) / 4)^(r-1) / (r-1)!, and half of the
    indices have the parity that counts.
    """
    y, z = sp.symbols("y z", positive=True)
    primitive = _primitive(sp.sqrt(z) * (z**2 - y**2) ** (r - 1), z)
    total = sp.S.Zero
    for start, low, high in ((1, 0, 1), (y, 1, 2)):
        outer = _primitive(y * (primitive.subs(z, 2) - primitive.subs(z, start)) ** 2, y)
        total += outer.subs(y, high) - outer.subs(y, low)
    return sp.sqrt(total) / (2 ** (r - 1) * math.factorial(r - 1))


def _primitive(powers: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Of a sum of powers of x, for which `integrate` takes seconds."""
    terms = sp.Add.make_args(powers.expand())
    return sp.Add(*(term * x / (term.as_coeff_exponent(x)[1] + 1) for term in terms))


def first_term(metric: Metric, r: int, mu: int) -> sp.Expr:
    """The largest norm of the derivative of phi_r phi_j / (r^mu max(1, j)^mu), if j = 1 has it."""
    constant = sp.sqrt(r + sp.S.Half) * sp.factorial2(2 * r - 1)
    return constant * sp.sqrt(sp.Rational(3, 2) if metric == "C" else 2) / r**mu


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
    if any(decide(goal, [where]).verdict != "proved" for goal, where in goals):
        return None
    return [f"Proved for all {plain(where)}: {plain(goal)}." for goal, where in goals]
