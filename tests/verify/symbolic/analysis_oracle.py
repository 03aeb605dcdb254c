"""An evaluator that shares nothing with the prover: Python's own reading of a text, in mpmath.

The texts have a few spellings of their own, which `as_ours` turns into the prover's.
"""

import functools
import re
from typing import NamedTuple

import mpmath

mp = mpmath.mp.clone()
mp.dps = 120
SIGNS = {"<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1], "==": [0], "!=": [-1, 1]}


class Case(NamedTuple):
    left: str
    op: str
    right: str
    where: str
    points: list


def snap(x):
    """Rounding errors are below this, and no true value is that is worth comparing."""
    if 0 < abs(x) < mp.mpf(10) ** (-4 * mp.dps):
        raise OverflowError
    return mp.zero if abs(x) < mp.mpf(10) ** (20 - mp.dps) else x


def defined(condition, value):
    if not condition:
        raise ZeroDivisionError
    return value()


def at_most(x, size=10**40):
    if abs(x) > size:
        raise OverflowError
    return x


def power(x, y):
    x = x if x > 0 and y == int(y) else snap(x)
    return defined((x >= 0 or y == int(y)) and (x != 0 or y >= 0), lambda: x ** at_most(y))


@functools.lru_cache(maxsize=2000)
def tail(s, first, digits):
    """Hurwitz's function, less its pole if s = 1, by Euler and Maclaurin."""
    a = max(first, mp.mpf(digits + 30 + int(at_most(abs(s), 100))))
    total = mp.fsum(mp.mpf(k) ** -s for k in range(int(first), int(a)))
    total += (a ** (1 - s) / (s - 1) if s != 1 else -mp.log(a)) + (term := a**-s) / 2
    term *= s / (2 * a)
    for k in range(2, digits + 10, 2):
        total += mp.bernoulli(k) * term
        term *= (s + k - 1) * (s + k) / ((k + 1) * (k + 2) * a * a)
    return total


def powers(s, first, last):
    """The sum of k^-s."""
    if last == mp.inf:
        return defined(s > 1, lambda: tail(s, first, mp.dps))
    if last - first < 200:
        return mp.fsum(mp.mpf(k) ** -s for k in range(int(first), int(last) + 1))
    return tail(s, first, mp.dps) - tail(s, last + 1, mp.dps)


def legendre(n, x, order=0):
    rows = [[mp.zero] * (int(order) + 1), [mp.one] + [mp.zero] * int(order)]
    for k in range(int(at_most(n, 1000))):
        old, now = rows
        slope = [x * now[j] + (j * now[j - 1] if j else 0) for j in range(len(now))]
        rows = [now, [((2 * k + 1) * a - k * b) / (k + 1) for a, b in zip(slope, old, strict=True)]]
    return rows[1][-1]


def finite_sum(body, first, last):
    return mp.fsum(body(mp.mpf(k)) for k in range(int(first), int(at_most(last, 1000)) + 1))


ORACLE = {name: getattr(mp, name) for name in ("pi", "atan", "factorial", "binomial")} | {
    "N": mp.mpf,
    "oo": mp.inf,
    "exp": lambda x: mp.exp(at_most(x)),
    "sin": lambda x: mp.sin(at_most(x)),
    "cos": lambda x: mp.cos(at_most(x)),
    "floor": lambda x: mp.nint(x) if not snap(x - mp.nint(x)) else mp.floor(x),
    "sqrt": lambda x: power(x, 0.5),
    "log": lambda x: defined(snap(x) > 0, lambda: mp.log(x)),
    "inverse": lambda x: 1 / snap(x),
    "power": power,
    "gamma": lambda x: defined(x > 0.5 or snap(x - mp.nint(x)), lambda: mp.gamma(at_most(x))),
    "zeta": lambda x: defined(snap(x - 1), lambda: mp.zeta(at_most(x, 1000))),
    "P": legendre,
    "Powers": powers,
    "Geometric": lambda q, first: defined(abs(q) < 1, lambda: q**first / (1 - q)),
    "Alternating": lambda s: defined(s > 0, lambda: -mp.altzeta(s)),
    "Sum": finite_sum,
    "CRootOf": lambda poly, i: mp.mpf(str(poly.real_roots()[int(i)].evalf(mp.dps))),
}
SPELLINGS = [
    (r"inverse\(", "1/("),
    (r"power\[", "(("),
    (r" \^ ", ")^("),
    (r"\]", "))"),
    (r"Powers\((\S+), (\S+), (\S+)\) ", r"Sum(k^(-(\1)), (k, \2, \3))"),
    (r"Geometric\((\S+), (\S+)\) ", r"Sum((\1)^k, (k, \2, oo))"),
    (r"Alternating\((\S+)\) ", r"Sum((-1)^k/k^(\1), (k, 1, oo))"),
    (r"Sum\(lambda k: (.*?), (\S+), (\S+)\) ", r"Sum(\1, (k, \2, \3))"),
]


def as_ours(text):
    return functools.reduce(lambda done, rule: re.sub(*rule, done), SPELLINGS, text)


@functools.lru_cache(maxsize=200)
def as_python(text):
    text = text.replace("power[", "power(").replace(" ^ ", ",").replace("]", ")").replace("^", "**")
    return compile(re.sub(r"\b\d+\b", r"N('\g<0>')", text), "<oracle>", "eval")


def brute(text, point=None):
    """The value, or None where there is none."""
    if "CRootOf" in str(text):
        import sympy

        return mp.mpf(str(sympy.sympify(text.replace("^", "**")).evalf(mp.dps)))
    try:
        return +eval(as_python(str(text)), ORACLE | (point or {}))
    except ZeroDivisionError:
        return None


def is_inside(where, point):
    links = (re.split("([<>]=?|!=)", each) for each in where.split(", ") if " real" not in each)
    return all(mp.sign(snap(brute(a, point) - brute(b, point))) in SIGNS[op] for a, op, b in links)


def holds(case, point):
    """None if the point lies outside the range, or beyond the oracle's reach."""
    try:
        point = {
            name: brute(value) if isinstance(value, str | int) else value
            for name, value in point.items()
        }
        if not is_inside(case.where, point):
            return None
        a, b = brute(case.left, point), brute(case.right, point)
    except OverflowError:
        return None
    if a is None or b is None:
        return False
    if 0 < abs(a) + abs(b) < 1e-80 and not 1e-15 < (abs(a) + abs(b)) * 10**mp.dps < 1e15:
        return None  # Too small to compare, and not the size of a rounding error
    return mp.sign(snap((a - b) / (abs(a) + abs(b) + mp.mpf(10) ** -15))) in SIGNS[case.op]
