"""The properties that anyone's function can be held to, one for each kind of function."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np
from hypothesis import strategies as st

from legdiff.internal import SQUARE, Array
from legdiff_verify.properties import _inputs, _oracles
from legdiff_verify.properties._inputs import Coefficients, cases, degrees
from legdiff_verify.properties._property import (
    EPS,
    Case,
    Closeness,
    MalformedError,
    Property,
    padded,
    summing,
)

Kind: TypeAlias = Literal["value", "gauss", "derivative", "truncation"]
Subject: TypeAlias = Callable[..., Any]


def value(function: Subject, reach: int) -> Property:
    """f(k, x) against P_k(x)."""
    top = 600 * reach
    return Property(
        "value",
        "f(k, x) is P_k(x), as nearly as the rounding of x and of k steps allows.",
        partial(_compare_value, function),
        cases(k=degrees(top), x=_inputs.points()),
        [
            {"k": k, "x": x}
            for k in (0, 1, 2, 3, 10, 25, 80, 171, 300, 501, top)
            for x in (0.0, 1.0, -1.0, 0.3, -0.8, 0.9999, -(1 - 2.0**-30), 1e-9)
        ],
    )


def _compare_value(function: Subject, k: int, x: float) -> Iterator[Closeness]:
    expected, height = _oracles.legendre(k, x)
    got = _numbers(function(k, x), "one number", lambda array: array.size == 1)
    # Rounding x moves the value by its slope: k / sin(theta) heights, and k^2 / 2 at the ends.
    slope = k / max(math.sqrt(1 - x * x), 2 / (k + 1))
    yield Closeness("value", got.item(), expected, height, 8 * EPS * (1 + k + slope))


def gauss(function: Subject, reach: int) -> Property:
    """f(n) against the Gauss-Legendre rule."""
    top = 500 * reach
    return Property(
        "gauss",
        "f(n) is the Gauss-Legendre rule, with every weight relatively accurate.",
        partial(_compare_gauss, function),
        cases(n=degrees(top, 1)),
        [{"n": n} for n in (*range(1, 9), 20, 33, 64, 101, 200, 333, top - 1, top)],
    )


def _compare_gauss(function: Subject, n: int) -> Iterator[Closeness]:
    wanted = f"{n} nodes and {n} weights"
    rule = _numbers(function(n), wanted, lambda array: array.shape == (2, n))
    nodes, weights = rule[:, np.argsort(rule[0])]
    right_nodes, right_weights = _oracles.gauss(n)
    yield Closeness("nodes", nodes, right_nodes, 1.0, 1e-14)
    yield Closeness("weights", weights, right_weights, right_weights, 1e-12)


def derivative(function: Subject, reach: int) -> Property:
    """f(c, r) against the derivative of a classical series."""
    return Property(
        "derivative",
        "f(c, r) has the coefficients of the r-th derivative of the sum of c[k] P_k.",
        partial(_compare_derivative, function),
        cases(c=_inputs.vectors(400 * reach), r=st.integers(1, 8) | st.just(0)),
        [
            {"c": Coefficients((length,), *recipe), "r": r}
            for length in (1, 2, 3, 6, 41, 400 * reach)
            for recipe in ((), (1,), (1, -40), (1, 0, -100), (1, 0, 100))
            for r in (1, 2, 3, 8)
        ],
    )


def _compare_derivative(function: Subject, c: Any, r: int) -> Iterator[Closeness]:
    right = _oracles.classical_derivative(_array(c), r)
    got = _numbers(function(_array(c), r), "a vector", lambda array: array.ndim == 1)
    yield padded("coefficients", got, *right, summing(len(right.value), r))


def truncation(function: Subject, reach: int) -> Property:
    """f(c, r, n, gamma) against the paper's method (3.1)."""
    # For each of these n, an index on the edge is lost by `<` or by a rounded root, or gained.
    edges = [(1, 1, 1.0), (1, 4, 1.0), (2, 6, 1.0), (1, 8, 1.5), (2, 15, 1.5), (3, 27, 2.0)]
    edges += [(1, 27, 1.5), (4, 30, 1.1), (1, 32, 2.5), (1, 49, 1.0), (1, 63, 3.0), (1, 64, 3.0)]
    edges += [(2, 64, 1.25), (1, 125, 3.0), (2, 128, 1.5), (6, 130, 1.0)]
    return Property(
        "truncation",
        "f(c, r, n, gamma) has the orthonormal coefficients of the result of method (3.1).",
        partial(_compare_truncation, function),
        _truncation_cases(min(130 * reach, 500)),
        [
            {"c": Coefficients((n + 2, n + 2), *recipe), "r": r, "n": n, "gamma": gamma}
            for r, n, gamma in edges
            for recipe in ((), (1, -30, -50))
        ],
    )


@st.composite
def _truncation_cases(draw: st.DrawFn, most: int) -> Case:
    r, gamma = draw(st.integers(1, 6)), draw(st.sampled_from(_inputs.FLOAT_GAMMAS))
    n = draw(_inputs.sizes(Fraction(str(gamma)), r, most))
    side = n + draw(st.integers(1, 3))
    return {"c": draw(_inputs.coefficients(side, side)), "r": r, "n": n, "gamma": gamma}


def _compare_truncation(
    function: Subject, c: Coefficients, r: int, n: int, gamma: float
) -> Iterator[Closeness]:
    inside = _oracles.cross(n, Fraction(str(gamma)), (r, 0), c.shape)
    right = _oracles.derivative(c.array() * inside, (r, 0), SQUARE)
    got = _numbers(function(c.array(), r, n, gamma), "a matrix", lambda array: array.ndim == 2)
    yield padded("coefficients", got, *right, summing(n, r))


def _array(c: Coefficients | list[float]) -> Array:
    return c.array() if isinstance(c, Coefficients) else np.array(c)


def _numbers(returned: Any, wanted: str, fits: Callable[[Array], bool]) -> Array:
    try:
        usable = returned is not None and not np.iscomplexobj(returned)
        if usable and fits(array := np.array(returned, dtype=float)):
            return array
    except (TypeError, ValueError):
        pass
    shown = " ".join(repr(returned).split())
    raise MalformedError(f"It should return {wanted}, and returned {shown[:200]}")


KINDS: dict[Kind, Callable[[Subject, int], Property]] = {
    "value": value,
    "gauss": gauss,
    "derivative": derivative,
    "truncation": truncation,
}
