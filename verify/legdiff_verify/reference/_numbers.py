"""Carry a number between Python, FLINT and mpmath without losing a bit."""

from fractions import Fraction
from typing import Any, TypeAlias

import flint
import mpmath

Ball: TypeAlias = flint.arb
"""A midpoint and a radius that enclose a real number."""
Float: TypeAlias = Any
"""An `mpmath.mpf`."""


def to_fmpq(value: Fraction | int) -> flint.fmpq:
    return flint.fmpq(value.numerator, value.denominator)


def from_fmpq(value: flint.fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def to_ball(value: Fraction | int) -> Ball:
    """An enclosure, at FLINT's current precision."""
    return flint.arb(to_fmpq(value))


def to_float(value: Fraction | int) -> Float:
    """The nearest number at mpmath's current precision."""
    return mpmath.fdiv(value.numerator, value.denominator)


def midpoint(ball: Ball) -> Float:
    """The ball's midpoint, at mpmath's current precision."""
    return mpmath.mpf(tuple(int(part) for part in ball.mid().man_exp()))


def log2_above(ball: Ball | flint.acb) -> float:
    """An integer e with |ball| <= 2^e: minus infinity for 0, infinity for an unbounded ball."""
    if not ball.is_finite():
        return float("inf")
    mantissa, exponent = ball.abs_upper().man_exp()
    if not mantissa:
        return float("-inf")
    # A tower of exponentials has an exponent that no float can hold.
    size = int(exponent + mantissa.bit_length())
    return float(max(size, -(2**50))) if size < 2**50 else float("inf")


def univariate(polynomial: flint.fmpq_mpoly) -> flint.fmpq_poly:
    """A polynomial in x and y in which only x occurs, as one in x."""
    terms = {int(powers[0]): coefficient for powers, coefficient in polynomial.terms()}
    return flint.fmpq_poly([terms.get(n, 0) for n in range(max(terms, default=0) + 1)])
