"""The size of g for a choice of indices, and the worst choice, in ball arithmetic."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate

import flint
import sympy as sp

from legdiff_verify.claims._lower._symbols import Metric
from legdiff_verify.reference import constant


def size(metric: Metric, r: int, indices: Sequence[int]) -> flint.arb:
    """phi_1(1) g(1), or the L2 norm of g."""
    if metric == "L2":
        with flint.ctx.workprec(128 + 6 * max(indices)):
            return [*_squared_norms(r, indices)][-1].sqrt()
    with flint.ctx.workprec(128):
        peaks = (flint.arb(k + 0.5).sqrt() * math.comb(k + r, r) * math.perm(k, r) for k in indices)
        total: flint.arb = flint.arb(1.5).sqrt() * sum(peaks, flint.arb(0)) / 2**r
        return total


@cache
def worst_choice(metric: Metric, r: int, count: int) -> tuple[Sequence[int], flint.arb]:
    """Indices from count + r on with the least `size`, and a ball round it that none is below."""
    first = count + r
    if metric == "C":
        # phi_k^(r)(1) grows with k, so the lowest indices are the worst.
        return range(first, first + count), size(metric, r, range(first, first + count))
    # The two parities are orthogonal, and within one, every coefficient of phi_k^(r) is
    # nonnegative and grows with k. So only the number of indices of each parity is in question.
    lower, upper = (range(start, start + 2 * count, 2) for start in (first, first + 1))
    with flint.ctx.workprec(128 + 6 * upper[-1]):
        a, b = ([flint.arb(0), *_squared_norms(r, indices)] for indices in (lower, upper))
        squares = [a[taken] + b[count - taken] for taken in range(count + 1)]
        taken = min(range(count + 1), key=lambda taken: squares[taken].mid())
        least = squares[taken].union(min(square.lower() for square in squares))
        return sorted([*lower[:taken], *upper[: count - taken]]), least.sqrt()


def _squared_norms(r: int, indices: Sequence[int]) -> Iterator[flint.arb]:
    """Of the sums of the first 1, 2, ... of the phi_k^(r)."""
    terms = (flint.arb_poly(_derivative(k, r)) * flint.arb(k + 0.5).sqrt() for k in indices)
    for total in accumulate(terms):
        integral = (total * total).integral()
        yield integral(1) - integral(-1)


def _derivative(k: int, r: int) -> flint.fmpq_poly:
    polynomial = flint.fmpq_poly.legendre_p(k)
    for _ in range(r):
        polynomial = polynomial.derivative()
    return polynomial


@cache
def limit_in_l2(r: int) -> sp.Rational:
    """kappa(r), the limit of the least L2 norm of g over N^(2r + 1/2), to 40 digits."""
    return sp.Rational(str(constant("kappa", r=int(r), digits=40).value))
