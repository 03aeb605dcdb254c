"""What the header of `axioms.toml` says that its symbols mean, on finite instances.

A set lies in a window of integers. Only `norm` also takes a tail, if its terms are a power of k.

The last three quantities are those of a tiny problem, in which the class and the noise are finite:
every pattern of signs on three indices, scaled to the edge of its ball.
"""

import math
from functools import cache
from itertools import combinations, product

import numpy as np
from numpy.polynomial import Legendre, legendre
from scipy.special import zeta

from ._interpreter import is_natural

INDICES = ((1, 1), (2, 1), (1, 2))
SUBSETS = [frozenset(x) for size in range(4) for x in combinations(INDICES, size)]
_SIGNS = np.array(list(product((-1.0, 0.0, 1.0), repeat=len(INDICES))))
_FAR = 10**6


def lp(u, terms):
    """The header gives a negative u no meaning, so that gets an arbitrary one."""
    terms = [abs(term) for term in terms if term]
    if u < 0:
        return 1 / (1 + sum(terms))
    return sum(term ** (1 / u) for term in terms) ** u if u and terms else max(terms, default=0)


@cache
def _phi(k, r):
    if not (is_natural(k) and is_natural(r)):
        return Legendre([0])
    return math.sqrt(k + 1 / 2) * Legendre.basis(round(k)).deriv(round(r))


@cache
def peak(k, r):
    return float(_phi(k, r)(1))


@cache
def l2(k, r):
    return math.sqrt((_phi(k, r) ** 2).integ(lbnd=-1)(1))


@cache
def _term(in_l2, r1, r2, k, j):
    """At Gauss nodes, with the roots of their weights; or for C, on a grid with the corners."""
    x, weights = legendre.leggauss(4) if in_l2 else (np.cos(np.linspace(0, np.pi, 5)), 1)
    return np.outer(*(_phi(*each)(x) * np.sqrt(weights) for each in ((k, r1), (j, r2)))).ravel()


def _size(m, values):
    return np.linalg.norm(values, 2 if m == 0 else np.inf, axis=-1)


@cache
def sphere(u, weights=(1, 1, 1), size=1):
    if size < 0:
        return _SIGNS[:0]
    return np.array([size * signs / (lp(u, signs) or 1) for signs in _SIGNS]) / weights


def the_class(mu1, mu2, u):
    return sphere(u, tuple(k**mu1 * j**mu2 for k, j in INDICES))


@cache
def _errors(m, r1, r2, mu1, mu2, u, v, delta, read):
    """The worst error of truncation, and that of the best algorithm.

    For each datum, an algorithm must answer near all the derivatives that could have given it. In C
    the middle of their range is best. In L2 the better of that and truncation is an upper end.
    """
    functions, noise = the_class(mu1, mu2, u), sphere(v, size=delta)
    if not len(noise):
        return 0, 0
    terms = np.array([_term(m == 0, r1, r2, *index) for index in INDICES])
    mask = [index in read for index in INDICES]
    noise = np.array(sorted(set(map(tuple, (noise * mask).tolist()))))
    data = (functions[:, None] * mask + noise).reshape(-1, len(INDICES))
    labels = data.round(9) @ (1, math.e, math.pi)
    order = labels.argsort()
    _, starts, datum = np.unique(labels[order], return_index=True, return_inverse=True)
    exact = (functions @ terms)[order // len(noise)]
    middle = (np.maximum.reduceat(exact, starts) + np.minimum.reduceat(exact, starts)) / 2
    answers = data[order] @ terms, middle[datum]
    worst = [np.maximum.reduceat(_size(m, exact - answer), starts) for answer in answers]
    return worst[0].max(), np.minimum(*worst).max()


def _read(O):
    return frozenset(index for index in INDICES if O(*index))


def meanings(window, arbitrary):
    """`arbitrary` gives ln and the factorial the values of which nothing is assumed."""

    def norm(u, P, f):
        terms = [f(k) for k in window if P(k)]
        if not P(_FAR):
            return lp(u, terms)
        decay = math.log2(f(_FAR) / f(2 * _FAR))
        if decay <= u + 1e-9:
            return math.inf
        tail = f(_FAR) * _FAR**decay * zeta(decay / u, window.stop) ** u if u > 0 else 0
        return lp(u, [*terms, tail])

    def rows(v, u, P, f):
        return lp(v, [lp(u, [f(k, j) for k in window if P(k, j)]) for j in window])

    def series(m, r1, r2, P, c):
        terms = [c(*at) * _term(m == 0, r1, r2, *at) for at in product(window, window) if P(*at)]
        return float(_size(m, sum(terms))) if terms else 0

    def radius(*arguments):
        *problem, N = arguments
        return min((_errors(*problem, O)[1] for O in SUBSETS if len(O) <= N), default=math.inf)

    return {
        "exp": math.exp,
        "ln": lambda x: math.log(x) if x > 0 else arbitrary(x),
        "factorial": lambda x: math.factorial(round(x)) if is_natural(x) else arbitrary(x),
        "max": max,
        "abs": abs,
        "integer": lambda x: x == round(x),
        "peak": peak,
        "l2": l2,
        "norm": norm,
        "rows": rows,
        "series": series,
        "method": lambda *x: _errors(*x[:-1], _read(x[-1]))[0],
        "best": lambda *x: _errors(*x[:-1], _read(x[-1]))[1],
        "radius": radius,
    }
