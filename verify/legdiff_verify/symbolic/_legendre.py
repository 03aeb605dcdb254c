"""The orthonormal Legendre polynomials, exactly, from Rodrigues' formula."""

import functools
import math
import numbers
from typing import Any

import sympy as sp

from legdiff_verify._errors import RefusalError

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
