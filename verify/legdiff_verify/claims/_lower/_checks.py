"""Decide each lower bound: by its argument, or failing that, by a search for a counterexample."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import TypeAlias

import flint
import sympy as sp

from legdiff_verify import reference
from legdiff_verify.claims._checks._reading import definitions
from legdiff_verify.claims._lower import _extremes as extremes
from legdiff_verify.claims._lower._proofs import Argument, GapError
from legdiff_verify.claims._lower._symbols import AMPLITUDE, CLASS_NORM, INDICES, metric_of
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import (
    B,
    N,
    c_tilde,
    delta,
    i,
    k,
    k_i,
    kappa,
    l,
    m,
    mu_1,
    p,
    r,
    s,
)

Point: TypeAlias = Mapping[sp.Symbol, int | sp.Rational]

ORDERS = (1, 2, 3, 4)
COUNTS = {"C": tuple(2**e for e in range(12)), "L2": (1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64)}


def _at(expression: sp.Basic, statement: Statement, point: Point) -> sp.Basic:
    values = {symbol: sp.S(value) for symbol, value in point.items()}
    return expression.xreplace(definitions(statement)).xreplace(values)


def _admissible(statement: Statement, point: Point) -> bool:
    return all(_at(condition, statement, point) == sp.true for condition in statement.where)


def _refuted(point: Point, evidence: str, certificate: Sequence[str] = ()) -> Outcome:
    values = {str(name): v if isinstance(v, int) else str(v) for name, v in point.items()}
    return Outcome("refuted", evidence, certificate, values)


def _prove_or_refute(
    argument: Argument, prove: Callable[[], str], counterexamples: Iterator[Outcome]
) -> Outcome:
    """`prove` adds its steps to the argument, and returns the evidence."""
    try:
        return Outcome("proved", prove(), argument.lines)
    except GapError as gap:
        neither = f"No counterexample was found, and the proof stops at {gap}."
        return next(counterexamples, Outcome("undecided", neither))


def check_class_norm(statement: Statement) -> Outcome:
    """CLASS_NORM <= a bound."""
    assert statement.formula.lts == CLASS_NORM
    argument = Argument(statement.where)

    def prove() -> str:
        bound = argument.class_norm(definitions(statement)[c_tilde])
        argument.prove("That is within the claimed bound.", bound <= statement.formula.gts)
        return "The bound holds term by term, for every choice of indices."

    def counterexamples() -> Iterator[Outcome]:
        for count, order in product((1, 2, 3), ORDERS):
            highest = 3 * count + order
            point = {r: order, N: count, s: 2, mu_1: 2 * order + 2, k_i: highest}
            norm = _at(
                CLASS_NORM.xreplace({k_i: k + 1 - i}), statement, point | {k: highest}
            ).doit()
            if _admissible(statement, point) and norm > statement.formula.gts:
                point[sp.Symbol("k_N")] = point.pop(k_i)
                yield _refuted(
                    point,
                    f"With r = {order}, N = {count}, indices up to {highest}, s = 2 and μ₁ = "
                    f"{point[mu_1]}, the squared norm of f₁ is exactly {norm**2}, so the norm "
                    f"is {float(norm):.3f}.",
                )

    return _prove_or_refute(argument, prove, counterexamples())


def check_size(statement: Statement) -> Outcome:
    """One of `SIZE` >= a bound, for every choice of indices."""
    metric = metric_of(statement.formula.gts)
    argument = Argument(statement.where)

    def prove() -> str:
        argument.at_least(argument.size(metric), _at(statement.formula.lts, statement, {}))
        route = "" if metric == "C" else ", by Cauchy-Schwarz from the value at the corner"
        return f"It holds for all r and N and every choice of indices{route}."

    return _prove_or_refute(argument, prove, _too_small(statement))


def check_size_in_cases(statement: Statement) -> Outcome:
    """As `check_size`, but only for the `ORDERS` and `COUNTS`."""
    evidence = (
        "It holds for the worst choice of indices in each case. That is the least norm over every "
        "split between even and odd indices, each parity taking its lowest ones."
    )
    return next(_too_small(statement, strictly=True), Outcome("checked", evidence))


def _too_small(statement: Statement, *, strictly: bool = False) -> Iterator[Outcome]:
    """The cases in which the worst choice falls short. `strictly` also reports unclear ones."""
    metric = metric_of(statement.formula.gts)
    target = sp.powsimp(_at(statement.formula.lts, statement, {}) / AMPLITUDE)
    for order, count in product(ORDERS, COUNTS[metric]):
        point = {r: order, N: count}
        if not _admissible(statement, point | {k_i: count + order, s: 2, mu_1: 2 * order + 2}):
            continue
        claimed = _at(target, statement, point).replace(kappa, extremes.limit_in_l2)
        ratio = extremes.least_size(metric, order, count) / _enclosed(claimed)
        if ratio < 1:
            yield _refuted(
                point,
                f"With r = {order} and N = {count}, the worst choice of indices gives "
                f"{float(ratio):.6f} of the claimed bound, in ball arithmetic.",
            )
        elif strictly and not ratio >= 1:
            yield Outcome("undecided", f"With r = {order} and N = {count} the balls overlap.")


def _enclosed(value: sp.Expr) -> extremes.Ball:
    return flint.arb(str(value.evalf(30, strict=True))) * flint.arb(1, 1e-25)


def check_radius(statement: Statement) -> Outcome:
    """One of `RADIUS` >= a bound."""
    metric = metric_of(statement.formula.gts)
    argument = Argument([*statement.where, *INDICES])

    def prove() -> str:
        known = definitions(statement)
        bound = argument.two_points(metric, known[c_tilde])
        target = statement.formula.lts.xreplace(known).subs(known[c_tilde], c_tilde)
        argument.at_least(bound, target)
        return (
            "The paper's argument goes through once f₁ is in the class. It does not need the "
            "condition on δ, since the two functions give the same data with no noise at all."
        )

    def counterexamples() -> Iterator[Outcome]:
        for order, mu in product(range(1, 7), range(5, 101, 5)):
            point = {r: order, N: 1, s: 1, p: 2, delta: sp.S.Half, mu_1: mu}
            error = extremes.first_term(metric, order, mu)
            ratio = error / _at(statement.formula.lts, statement, point)
            if not (ratio**2 < 1 and _admissible(statement, point)):
                continue
            if proved := extremes.first_term_is_largest(metric, order, mu):
                yield _refuted(
                    point | {sp.Symbol("mu_2"): mu},
                    f"With r = {order}, N = 1, s = 1 and μ₁ = μ₂ = {mu}, even the algorithm "
                    f"that always answers 0 has a worst error of only {float(ratio):.3f} times "
                    "the claimed lower bound. The comparison is exact.",
                    [
                        "For s = 1 the worst function is one basis function, scaled to norm 1.",
                        *proved,
                        f"So the worst has k = {order} and j = 1, and its derivative's norm is "
                        f"{plain(error * order**mu)} / {order}^{mu}.",
                    ],
                )

    return _prove_or_refute(argument, prove, counterexamples())


def check_nested_sum(statement: Statement) -> Outcome:
    """B(k, l, r) >= a bound."""
    assert statement.formula.gts == B(k, l, r)
    argument = Argument(statement.where)

    def prove() -> str:
        argument.nested_sum(statement.formula.lts)
        return "It holds factor by factor in the closed form of B, for all r, N, k and l."

    def counterexamples() -> Iterator[Outcome]:
        for order, count, index, low in product(ORDERS, (1, 2), range(12), (0, 1)):
            point = {r: order, N: count, k: index, l: low}
            if not _admissible(statement, point | {m: (index - low - order) // 2}):
                continue
            value = sp.Rational(reference.B(index, low, order).exact)
            if value < (bound := _at(statement.formula.lts, statement, point)):
                yield _refuted(
                    point,
                    f"With r = {order}, N = {count}, k = {index} and l = {low}, B is {value} and "
                    f"the claimed bound is {bound}.",
                )

    return _prove_or_refute(argument, prove, counterexamples())
