"""Gauss-Legendre rules: Arb encloses each node and weight, and mpmath checks them."""

from typing import NamedTuple

import flint
import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS
from legdiff_verify.reference._arguments import MAX_DEGREE, checked_digits, whole
from legdiff_verify.reference._legendre import estimate_legendre
from legdiff_verify.reference._numbers import Ball, Float, from_fmpq, to_float
from legdiff_verify.reference._value import (
    ZERO,
    Value,
    agree,
    disagreement,
    precisions,
    rounded_ball,
)

MAX_RULE_DIGITS = 3_000_000  # n times the digits, counted as at least 30


class Rule(NamedTuple):
    """The nodes, ascending, and their weights."""

    nodes: tuple[Value, ...]
    weights: tuple[Value, ...]


def gauss(n: int, *, digits: int = DIGITS) -> Rule:
    """The n-point Gauss-Legendre rule on [-1, 1]."""
    n, digits = whole("number of nodes", n, 1, MAX_DEGREE), checked_digits(digits)
    limit = MAX_RULE_DIGITS // max(digits, DIGITS, digits * digits // 500)
    if n > limit:
        raise RefusalError(
            f"A whole rule to {digits} digits may have {limit:,} nodes, and this has {n:,}. "
            "Ask for fewer digits, or for single nodes (--node, or gauss_node in Python)."
        )
    upper = [gauss_node(n, index, digits=digits) for index in range(n // 2, n)]
    lower = [(_negated(node), weight) for node, weight in reversed(upper[n % 2 :])]
    return Rule(*zip(*lower, *upper, strict=True))


def gauss_node(n: int, index: int, *, digits: int = DIGITS) -> tuple[Value, Value]:
    """One node of the n-point rule, and its weight. `index` counts as in `gauss(n).nodes`."""
    n, digits = whole("number of nodes", n, 1, MAX_DEGREE), checked_digits(digits)
    index = whole("index of the node", index, -n, n - 1) % n
    from_end = min(index, n - 1 - index)
    for bits in precisions(digits):
        with flint.ctx.workprec(bits):
            balls = flint.arb.legendre_p_root(n, from_end, weight=True)
        texts = ["0" if ball.is_zero() else rounded_ball(ball, digits) for ball in balls]
        if texts[0] and texts[1]:
            with mpmath.workprec(bits):
                pairs = zip(balls, _newton_step(n, balls[0]), strict=True)
                if not all(agree(ball, estimate, digits) for ball, estimate in pairs):
                    raise disagreement(f"the {n}-point Gauss rule")
            node = ZERO if texts[0] == "0" else Value(texts[0], None, certified=True)
            weight = Value(texts[1], None, certified=True)
            return (_negated(node) if index < n // 2 else node), weight
    raise RefusalError(f"{digits} digits of the {n}-point Gauss rule are out of reach.")


def _newton_step(n: int, node: Ball) -> tuple[Float, Float]:
    """The node after a step of Newton's method from Arb's, and the weight there."""
    x = from_fmpq(node.mid().fmpq())
    slope = estimate_legendre(n, x, 1)
    step = estimate_legendre(n, x) / slope if x else 0
    return to_float(x) - step, 2 / (to_float(1 - x * x) * slope**2)


def _negated(node: Value) -> Value:
    return Value(f"-{node.value}", None, node.certified)
