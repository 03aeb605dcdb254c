"""Seeded points in and around the statements' ranges, as maps from names to numbers."""

import math
import random
from functools import cache

_SMALL = (-1, 0, 0, 1, 1, 1, 2, 2, 3, 4)
_AXES = {
    "r": (*_SMALL, 1, 1, 2, 3, 5),
    "N": (*_SMALL, 1, 2, 8, 40),
    "n": (*_SMALL, 3, 4, 5, 6, 9, 64, 1000, 10**5),
    "k": (*_SMALL, 3, 4, 5, 6, 7, 8, 11),
    "j": (*_SMALL, 2, 3, 5),
    "l": _SMALL,
    "m": _SMALL,
    "x": (0.3, -0.8, 1),
    "s": (-1, 0.75, 1, 1, 1.5, 2, 2, 4),
    "p": (0.75, 1, 2, math.inf),
    "gamma": (-1, 0, 0.75, 1, 1, 1.25, 1.5, 2, 2, 3),
    "delta": (1e-3, 0.5, 0.5, 1, 2),
    "c_tilde": (-1, 0, 0.5, 0.5, 2),
    "norm_f": (1,),
}


@cache
def scattered():
    draw, points = random.Random(0), []
    for _ in range(3000):
        at = {name: draw.choice(axis) for name, axis in _AXES.items()}
        at["mu_1"] = draw.choice([-1, *(2 * at["r"] + step / 2 for step in range(-2, 7))])
        at["mu_2"] = at["mu_1"] - 2 * at["r"] + draw.randrange(-2, 7) / 2
        r, count = at["r"], max(at["N"], 0)
        first = draw.choice([count, count, 2 * count + 1]) + r + draw.choice([-1, 0, 0, 0, 1])
        step = draw.choice([1, 1, 2])
        points.append(at | {"indices": tuple(range(first, first + step * count, step))})
        if draw.random() < 0.3:
            points[-1]["k"] = at["l"] + r + 2 * at["m"]
    return points


@cache
def balanced():
    """Points at which n, N and delta are in balance, from the smallest n to very large ones."""
    draw, points = random.Random(0), []
    for at in scattered():
        if at["r"] < 1 or at["s"] <= 0 or at["gamma"] <= 0:
            continue
        second, size = draw.choice([1, 1, 2]), draw.choice([1, 2, 5, 64, 10**4, 10**10])
        mu = [at["mu_1"], at["mu_2"] + draw.choice([0, 2 * second])]
        b = max(mu[0] + 1 / at["s"] - 1 / at["p"], 1)
        count = draw.choice([size, math.ceil(size * b * math.log(size))])
        mu_1, mu_2 = draw.choice([mu, mu[::-1]])
        more = {"r_1": at["r"], "r_2": second, "mu_1": mu_1, "mu_2": mu_2, "c_1": 0.5, "c_2": 2}
        more |= {"n": size, "N": count, "delta": size**-b, "norm_f": draw.choice([1, 1, 1e-9, 1e9])}
        more |= {"a": draw.choice([0.25, 1]), "w": 2 * at["r"] + 1.5 - 1 / at["p"]}
        points.append(at | more)
    return points[:900]
