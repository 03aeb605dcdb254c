"""What the statements' symbols mean, in floats. Nothing here comes from the checks."""

import math
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy import special


def whole(number, least):
    if number != int(number) or number < least:
        raise ValueError
    return int(number)


def total(*terms):
    """Terms that cancel to a rounding error give 0."""
    result = math.fsum(terms)
    return 0.0 if abs(result) < 1e-13 * max(map(abs, terms), default=0) else result


@cache
def derivative(indices, order):
    """The classical coefficients of the derivative of the sum of these phi_k."""
    degrees = [whole(k, 0) for k in indices]
    series = np.zeros(max(degrees) + 1)
    series[degrees] = np.sqrt(np.add(degrees, 0.5))
    return legendre.legder(series, whole(order, 0))


def l2(series):
    return math.sqrt(np.sum(series**2 / (np.arange(len(series)) + 0.5)))


@cache
def phi(k, order, x):
    return float(legendre.legval(x, derivative((k,), order)))


@cache
def nested_sum(k, l, r):
    k, l = whole(k, 0), whole(l, 0)
    if whole(r, 1) == 1:
        return float(k > l and (k - l) % 2)
    return sum((j + 0.5) * nested_sum(j, l, r - 1) for j in range(k - 1, l, -2))


@cache
def supnorm(k, order):
    return float(abs(legendre.legval(np.linspace(-1, 1, 41), derivative((k,), order))).max())


@cache
def least_constant(r):
    degrees = range(whole(r, 1), 12 * int(r))
    return max(nested_sum(k, l, r) / k ** (2 * r - 2) for k in degrees for l in range(3))


@cache
def kappa(r):
    a, b, c = (
        l2(derivative(range(n + whole(r, 1), 2 * n + int(r)), r)) / n ** (2 * r + 0.5)
        for n in (200, 400, 800)
    )
    return (a - 6 * b + 8 * c) / 3  # Richardson's extrapolation


@cache
def cross_size(r, n, gamma):
    """The row j = 0, then the short columns, then what the rows have beyond them."""
    if gamma <= 0 or n < whole(r, 1):
        raise ValueError
    corner = max(math.floor(n ** (1 / (gamma + 1))), r)
    columns = np.floor((n / np.arange(r, corner + 1)) ** (1 / gamma) * (1 + 1e-14))
    rows = np.floor(n / np.arange(1, columns[-1] + 1) ** gamma * (1 + 1e-14))
    return float(n - r + 1 + columns.sum() + (rows - corner).sum())


def f1_derivative(at, metric):
    series = derivative(at["indices"], at["r"])
    amplitude = at["c_tilde"] * at["N"] ** (-at["mu_1"] - 1 / at["s"])
    return (
        amplitude * math.sqrt(1.5) * series.sum() if metric == "C" else abs(amplitude) * l2(series)
    )


def truncation_order(at, r, metric):
    """The worst error on the unit ball, up to a constant: each octave of rows j is one term."""
    joined, growth = (1, 0.5) if metric == "C" else (0.5, 0)
    inverse, octave = max(joined - 1 / at["s"], 0), np.arange(3000)
    along = at["mu_1"] - 2 * whole(r, 1) + 1 / at["s"] - 0.5 - 2 * growth
    across = at["mu_2"] - growth - inverse
    if along <= 0 or across <= 0 or at["gamma"] <= 0 or at["s"] < 1:
        raise ValueError
    bits = -across * octave - along * np.maximum(math.log2(at["n"]) - at["gamma"] * octave, 0)
    return 2.0 ** (inverse * np.logaddexp2.reduce(bits / inverse) if inverse else bits.max())


def _block(order, metric, ks, js, mu, q):
    """What equal coefficients of norm 1 on a rectangle of indices are sure to give.

    Each side is (first, last, count). In L2, Cauchy's inequality bounds the norm by the corner.
    """
    size = 1.0
    for r, (first, last, count), smoothness in zip(order, (ks, js), mu, strict=True):
        if count < 1 or first < r or smoothness < 0 or q <= 0:
            raise ValueError
        steps = ((first * (first + 1) - i * (i + 1)) / (2 * i + 2) for i in range(whole(r, 0)))
        size *= math.sqrt(first + 0.5) * math.prod(steps) * count ** (1 - 1 / q) / last**smoothness
        size *= 1 if metric == "C" else math.sqrt(2) / (last + 1)
    return size


def attained(name, at, order, metric):
    """A lower bound on a worst error, or on the radius."""
    mu = at["mu_1"], at["mu_2"]
    if order[0] == 0:
        order, mu = order[::-1], mu[::-1]
    r, j = whole(order[0], 1), max(order[1], 1)
    row = (j, j, 1)
    if name == "minimal_radius":
        count = whole(at["N"], 1)
        return _block(order, metric, (count + r, 3 * count + r, count), row, mu, at["s"])
    n, gamma, errors = whole(at["n"], 1), at["gamma"], [0]
    if gamma <= 0:
        raise ValueError
    if name != "noise_error":
        k, rows = max(n, r), math.ceil((n / r) ** (1 / gamma)) + j
        for ks, js in (((k + 1, 2 * k, k), row), ((r, r, 1), (rows + 1, 2 * rows, rows))):
            scale = at["norm_f"] if name == "truncation_error" else 1
            errors.append(scale * _block(order, metric, ks, js, mu, at["s"]))
    if name != "truncation_error" and (last := math.floor(n / j**gamma)) >= 2 * r:
        ks = (last - last // 2 + 1, last, last // 2)
        errors.append(at["delta"] * _block(order, metric, ks, row, (0, 0), at["p"]))
    return max(errors)


def term_sizes(at, order, metric, last):
    """For s = 1: the norm of the derivative of each phi_k phi_j of the unit ball, descending."""
    if at["s"] != 1:
        raise ValueError
    size = supnorm if metric == "C" else lambda k, r: l2(derivative((k,), r))
    x, y = (
        [size(k, r) / max(k, 1) ** at[mu] for k in range(last)]
        for r, mu in zip(order, ("mu_1", "mu_2"), strict=True)
    )
    return np.sort(np.outer(x, y).ravel())[::-1]


FUNCTIONS = {
    "legendre_P": lambda k, x: phi(k, 0, x) / math.sqrt(k + 0.5),
    "legendre_phi": phi,
    "B": nested_sum,
    "supnorm": supnorm,
    "l2norm": lambda k, r: l2(derivative((k,), r)),
    "least_c": least_constant,
    "kappa": kappa,
    "factorial": lambda n: math.gamma(n + 1),
    "harmonic": lambda n: total(special.digamma(n + 1), np.euler_gamma),
    "zeta": special.zeta,
    "gamma": math.gamma,
    "log": math.log,
    "log10": math.log10,
    "exp": math.exp,
    "floor": lambda number: math.floor(number + 1e-9),
    "ceiling": lambda number: math.ceil(number - 1e-9),
    "Abs": abs,
    "Min": min,
    "Max": max,
    "Add": total,
    "Mul": lambda *factors: math.prod(factors),
    "Pow": math.pow,
}
