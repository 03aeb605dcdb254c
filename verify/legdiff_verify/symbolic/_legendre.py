"""The orthonormal Legendre polynomials, exactly, from Rodrigues' formula."""

import functools
import math
import numbers
from typing import Any

import sympy as sp

from legdiff_verify import RefusalError

MAX_DEGREE = 1000
X = sp.Symbol("x")


def phi(k: int, x: Any = X, *, order: int = 0) -> Any:
    """phi_k^(order)(x) as a SymPy expression, where x is a SymPy expression or a rational."""
    if not (isinstance(k, int) and isinstance(order, int) and 0 <= k <= MAX_DEGREE and order >= 0):
        raise RefusalError(
            f"phi needs a whole degree from 0 to {MAX_DEGREE} and a whole order >= 0, "
            f"and they are {k} and {order}."
        )
    if not isinstance(x, sp.Expr | numbers.Rational):
        raise RefusalError("x must be exact: a SymPy expression, an integer or a Fraction.")
    return sp.sqrt(k + sp.S.Half) * classical(k, order).as_expr(x)


@functools.lru_cache(maxsize=1024)
def classical(k: int, order: int = 0) -> Any:
    """P_k^(order) as a `Poly`: the derivative of order k + `order` of (x^2 - 1)^k / (2^k k!)."""
    if order > k:
        return sp.Poly(0, X, domain="QQ")
    power = sp.Poly(X**2 - 1, X, domain="QQ") ** k
    return power.diff((X, k + order)).quo_ground(2**k * math.factorial(k))


@functools.cache
def nested_sum(k: int, l: int, r: int) -> Any:
    """B(k, l, r) as the paper defines it: r - 1 sums, each over indices of the other parity."""
    if r == 1:
        return sp.Integer(k > l and (k - l) % 2)
    return sp.Add(*((j + sp.S.Half) * nested_sum(j, l, r - 1) for j in range(k - 1, l, -2)))


def under_derivatives(combination: Any, k: Any, legendre: Any) -> Any:
    """A function whose k-th derivative is the combination, for a symbolic degree k.

    The combination is of `legendre`(k + a, x) and its derivatives, with weights free of x. By
    Rodrigues' formula each is a derivative of order k, or more, of a power of x^2 - 1.
    """
    images = {}
    for term in combination.atoms(sp.Derivative, legendre):
        function, times = (term.expr, term.derivative_count) if term.is_Derivative else (term, 0)
        degree = function.args[0]
        if degree - k + times >= 0:
            power = (X**2 - 1) ** degree / (2**degree * sp.factorial(degree))
            images[term] = power.diff(X, degree - k + times)
    weights = combination.xreplace({term: sp.Dummy() for term in images})
    if weights.has(X) or not sp.Poly(weights, *weights.atoms(sp.Dummy)).is_linear:
        raise ValueError(f"{combination} is not a combination of derivatives of order k or more")
    return combination.xreplace(images)
