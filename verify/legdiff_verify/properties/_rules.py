"""The right quadrature rules, computed in balls and rounded once."""

from functools import lru_cache
from typing import Any

import flint
import numpy as np

from legdiff.internal import Array, Interval


@lru_cache(maxsize=2048)
def rule(name: str, n: int, interval: Interval) -> tuple[Array, Array]:
    """The rule "gauss", "lobatto" or "radau", ascending.

    `reference` certifies the same rules, but a run needs hundreds and would take minutes.
    """
    with flint.ctx.workprec(80 if name == "gauss" else 128):
        nodes, weights = np.array(_RULES[name](n), dtype=object).T
        if not abs(weights.sum() - 2) < 1e-18:
            raise ArithmeticError(f"The weights of the {n}-point {name} rule do not add up to 2.")
        low, high = map(flint.arb, interval)
        middle, half = (low + high) / 2, (high - low) / 2
        return (nodes * half + middle).astype(float), (weights * half).astype(float)


def _gauss(n: int) -> list[Any]:
    upper = [flint.arb.legendre_p_root(n, i, weight=True) for i in range((n + 1) // 2)]
    return _mirrored(upper, n)


def _lobatto(n: int) -> list[Any]:
    """A Newton step on x P_(n-1) - P_(n-2). The weight is stationary there, so needs no second."""
    upper = []
    for x in map(flint.arb, [1.0, *_jacobi_roots(n - 2, 1)[::-1][: (n - 1) // 2]]):
        p = x.legendre_p(n - 1)
        upper.append((x - (x * p - x.legendre_p(n - 2)) / (n * p), 2 / (n * (n - 1) * p * p)))
    return _mirrored(upper, n)


def _radau(n: int) -> list[Any]:
    """A Newton step on P_(n-1) + P_n."""
    pairs = []
    for x in map(flint.arb, [-1.0, *_jacobi_roots(n - 1, 0)]):
        before, p = x.legendre_p(n - 1), x.legendre_p(n)
        node = (x - (before + p) * (1 - x) / (n * (before - p))).mid()
        pairs.append((node, (1 - node) / (n * node.legendre_p(n - 1)) ** 2))
    return pairs


_RULES = {"gauss": _gauss, "lobatto": _lobatto, "radau": _radau}


def _jacobi_roots(degree: int, alpha: int) -> list[float]:
    """For the weight (1 - x)^alpha (1 + x), to about 16 digits."""
    from scipy.special import roots_jacobi

    return list(map(float, roots_jacobi(degree, alpha, 1)[0])) if degree else []


def _mirrored(descending: list[Any], n: int) -> list[Any]:
    return [(-node, weight) for node, weight in descending[: n // 2]] + descending[::-1]
