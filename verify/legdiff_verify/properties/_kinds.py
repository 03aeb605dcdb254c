"""The properties that anyone's function can be held to, one for each kind of function."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from hypothesis import strategies as st

from legdiff.internal import SQUARE, Array, Interval
from legdiff_verify.properties import _inputs, _oracles, _rules
from legdiff_verify.properties._call import Reply
from legdiff_verify.properties._inputs import FLOAT_GAMMAS, Coefficients, cases, degrees, placed
from legdiff_verify.properties._property import (
    EPS,
    Case,
    Closeness,
    Property,
    Sweep,
    TargetError,
    padded,
    summing,
)

Kind: TypeAlias = Literal["value", "gauss", "lobatto", "radau", "derivative", "truncation"]
Call: TypeAlias = Callable[..., Reply]


class Scope(NamedTuple):
    """The sizes that are all tried, the largest that may be drawn, and the function's interval."""

    swept: range
    top: int
    interval: Interval

    def up_to_top(self, *sizes: int) -> list[int]:
        """Those of these sizes that may be asked for, and the largest that may."""
        return [size for size in sizes if self.swept.start <= size < self.top] + [self.top]

    def where(self) -> str:
        """The interval in words, unless it is the usual one."""
        return "" if self.interval == SQUARE[0] else " on [{:g}, {:g}]".format(*self.interval)


def value(call: Call, scope: Scope) -> Property:
    """f(k, x) against P_k(x)."""
    place = partial(placed, interval=scope.interval)

    def of_degree(k: int) -> list[Case]:
        return [{"k": k, "x": place(t)} for t in _inputs.points_of_degree(k)]

    return Property(
        "value",
        f"f(k, x) is P_k(x){scope.where()}, as nearly as the rounding of x and of k steps allows.",
        partial(_compare_value, call, scope.interval),
        cases(k=degrees(scope.top), x=_inputs.points().map(place)),
        [case for k in scope.up_to_top(171, 300, 501) for case in of_degree(k)],
        Sweep("k", scope.swept, of_degree),
    )


def _compare_value(call: Call, interval: Interval, k: int, x: float) -> Iterator[Closeness]:
    got = _numbers(call(k, x), "one number", lambda array: array.size == 1)
    low, high = map(Fraction, interval)
    t = (2 * Fraction(x) - low - high) / (high - low)
    expected, height = _oracles.legendre(k, t)
    # Rounding t moves the value by its slope: k / sin(theta) heights, and k^2 / 2 at the ends.
    slope = k / max(math.sqrt(1 - t * t), 2 / (k + 1))
    rounding = float(2 * max(-low, high) / (high - low))
    rtol = 8 * EPS * (1 + k + slope * rounding)
    normalised = math.isclose(got.item(), expected * math.sqrt(k + 0.5))
    hint = " It is the orthonormal one: divide it by sqrt(k + 1/2)." if normalised else ""
    yield Closeness("value", got.item(), expected, height, rtol, hint)


def rule(name: str, title: str, call: Call, scope: Scope) -> Property:
    """f(n) against a quadrature rule of n nodes."""
    return Property(
        name,
        f"f(n) is the {title} rule{scope.where()}, with every weight relatively accurate.",
        partial(_compare_rule, name, call, scope.interval),
        cases(n=degrees(scope.top, scope.swept.start)),
        [{"n": n} for n in scope.up_to_top(200, 333, scope.top - 1)],
        Sweep("n", scope.swept, lambda n: [{"n": n}]),
    )


def _compare_rule(name: str, call: Call, interval: Interval, n: int) -> Iterator[Closeness]:
    got = _numbers(call(n), f"(nodes, weights), each of length {n}", lambda a: a.shape == (2, n))
    nodes, weights = got[:, np.argsort(got[0])]
    right_nodes, right_weights = _rules.rule(name, n, interval)
    hint = _other_convention(nodes, weights, right_nodes, interval)
    yield Closeness("nodes", nodes, right_nodes, max(map(abs, interval)), 1e-14, hint)
    yield Closeness("weights", weights, right_weights, right_weights, 1e-12, hint)


@np.errstate(all="ignore")
def _other_convention(nodes: Array, weights: Array, right: Array, interval: Interval) -> str:
    """A hint, if it is the rule in another order or scale, or for another interval or end."""
    low, high = interval
    near = partial(np.allclose, rtol=0, atol=1e-6 * (high - low))
    if near(nodes, right):
        averages = math.isclose(weights.sum(), 1) and not math.isclose(high - low, 1)
        return f" They add up to 1, and should add up to {high - low:g}." if averages else ""
    if near(np.sort(weights), right):
        return " The weights come first: return (nodes, weights)."
    if near(low + high - nodes[::-1], right):
        return " This is the mirror image: the rule that is tested holds the left end."
    stretch = weights.sum() / (high - low)
    start = nodes[0] - stretch * (right[0] - low)
    if stretch > 0 and near(nodes, start + stretch * (right - low)):
        ends = [f"{round(end, 12) + 0.0:.12g}" for end in (start, start + weights.sum())]
        return f" If the rule is meant for [{', '.join(ends)}], add --interval {','.join(ends)}."
    return ""


def derivative(call: Call, scope: Scope) -> Property:
    """f(c, r) against the derivative of a classical series."""

    def of_degree(k: int) -> list[Case]:
        return [{"c": Coefficients((k + 1,), k), "r": r} for r in (*range(1, 9), 0)]

    return Property(
        "derivative",
        "f(c, r) has the coefficients of the r-th derivative of the sum of c[k] P_k"
        f"{scope.where()}.",
        partial(_compare_derivative, call, scope.interval),
        cases(c=_inputs.vectors(scope.top + 1), r=st.integers(1, 8) | st.just(0)),
        [
            {"c": Coefficients((k + 1,), *recipe), "r": r}
            for k in scope.up_to_top(0, 1, 2, 5, 40)
            for recipe in ((), (1,), (1, -40), (1, 0, -100), (1, 0, 100))
            for r in (1, 2, 3, 8)
        ],
        Sweep("degree", scope.swept, of_degree),
    )


def _compare_derivative(call: Call, interval: Interval, c: Any, r: int) -> Iterator[Closeness]:
    got = _numbers(call(_array(c), r), "a vector", lambda array: array.ndim == 1)
    right = _oracles.classical_derivative(_array(c), r, interval)
    yield padded("coefficients", got, *right, summing(len(right.value), r))


def truncation(call: Call, scope: Scope) -> Property:
    """f(c, r, n, gamma) against the paper's method (3.1)."""

    def case(r: int, n: int, gamma: float, *recipe: int) -> Case:
        return {"c": Coefficients((n + 2, n + 2), *recipe), "r": r, "n": n, "gamma": gamma}

    def of_size(n: int) -> list[Case]:
        """The widest cross, and one more, which passes through every pair of r and gamma."""
        gamma = FLOAT_GAMMAS[(n + n // 18) % len(FLOAT_GAMMAS)]  # 6 and 9 share a period of 18.
        return [case(1, n, 1.0, n), case(min(1 + n % 6, n), n, gamma, n)]

    # For each of these n, an index on the edge is lost by `<` or by a rounded root, or gained.
    edges = [(1, 1, 1.0), (1, 4, 1.0), (2, 6, 1.0), (1, 8, 1.5), (2, 15, 1.5), (3, 27, 2.0)]
    edges += [(1, 27, 1.5), (4, 30, 1.1), (1, 32, 2.5), (1, 49, 1.0), (1, 63, 3.0), (1, 64, 3.0)]
    edges += [(2, 64, 1.25), (1, 125, 3.0), (2, 128, 1.5), (min(6, scope.top), scope.top, 1.0)]
    return Property(
        "truncation",
        "f(c, r, n, gamma) has the orthonormal coefficients of the result of method (3.1)"
        f"{scope.where()}.",
        partial(_compare_truncation, call, scope.interval),
        _truncation_cases(scope.top),
        [
            case(r, n, gamma, *recipe)
            for r, n, gamma in edges
            for recipe in ((), (1, -30, -50))
            if n <= scope.top
        ],
        Sweep("n", scope.swept, of_size),
    )


@st.composite
def _truncation_cases(draw: st.DrawFn, most: int) -> Case:
    r, gamma = draw(st.integers(1, min(6, most))), draw(st.sampled_from(FLOAT_GAMMAS))
    n = draw(_inputs.sizes(Fraction(str(gamma)), r, most))
    side = n + draw(st.integers(1, 3))
    return {"c": draw(_inputs.coefficients(side, side)), "r": r, "n": n, "gamma": gamma}


def _compare_truncation(
    call: Call, interval: Interval, c: Coefficients, r: int, n: int, gamma: float
) -> Iterator[Closeness]:
    got = _numbers(call(c.array(), r, n, gamma), "a matrix", lambda array: array.ndim == 2)
    inside = _oracles.cross(n, Fraction(str(gamma)), (r, 0), c.shape)
    right = _oracles.derivative(c.array() * inside, (r, 0), (interval, interval))
    yield padded("coefficients", got, *right, summing(n, r))


def _array(c: Coefficients | list[float]) -> Array:
    return c.array() if isinstance(c, Coefficients) else np.array(c)


def _numbers(reply: Reply, wanted: str, fits: Callable[[Array], bool]) -> Array:
    if reply.raised:
        raise TargetError(f"It raised {reply.raised}")
    if reply.numbers is not None and fits(reply.numbers):
        return reply.numbers
    shown = " ".join((reply.other or repr(reply.numbers)).split())
    if reply.numbers is not None and reply.numbers.size > 4:
        shown = f"an array of shape {reply.numbers.shape}"
    raise TargetError(f"It should return {wanted}, and returned {shown[:200]}")


class KindOfFunction(NamedTuple):
    """How to make a kind's property, and the degrees or sizes that it may be asked for."""

    make: Callable[[Call, Scope], Property]
    least: int
    tops: tuple[int, int]
    """The largest in the default profile, and in the thorough one."""
    most: int


KINDS: dict[Kind, KindOfFunction] = {
    "value": KindOfFunction(value, 0, (600, 2400), 100_000),
    "gauss": KindOfFunction(partial(rule, "gauss", "Gauss-Legendre"), 1, (500, 2000), 10_000),
    "lobatto": KindOfFunction(partial(rule, "lobatto", "Gauss-Lobatto"), 2, (500, 2000), 10_000),
    "radau": KindOfFunction(partial(rule, "radau", "Gauss-Radau"), 1, (500, 2000), 10_000),
    "derivative": KindOfFunction(derivative, 0, (399, 1599), 10_000),
    "truncation": KindOfFunction(truncation, 1, (130, 500), 1000),
}
