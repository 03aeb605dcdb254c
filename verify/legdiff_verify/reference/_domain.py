"""The interval [a, b] of a look-up, and the affine map from [-1, 1] onto it."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import flint

from legdiff_verify import RefusalError
from legdiff_verify.reference._arguments import Real, rational
from legdiff_verify.reference._integrand._evaluation import BALLS, FLOATS, evaluate
from legdiff_verify.reference._integrand._formula import (
    Formula,
    add,
    constant,
    multiply,
    polynomial,
)
from legdiff_verify.reference._integrand._reading import read
from legdiff_verify.reference._numbers import Ball, Float, from_fmpq, to_fmpq
from legdiff_verify.reference._rounding import Rounding
from legdiff_verify.reference._settling import settle
from legdiff_verify.reference._value import Value

STANDARD = (-1, 1)


class Domain(NamedTuple):
    """x = centre + half * t, for t in [-1, 1]. Both are constants, and half is positive."""

    centre: Formula
    half: Formula

    def mapped(self, t: flint.fmpq_mpoly) -> Formula:
        """x in terms of t: a product if it can be, so that the root of x is seen."""
        if self.centre.key == self.half.key:
            return multiply(self.half, polynomial(t + self.centre.scale / self.half.scale))
        return add(self.centre, multiply(self.half, polynomial(t)))

    def at(self, t: Fraction) -> Formula:
        return add(self.centre, self.half.times(to_fmpq(t)))


def checked_domain(interval: Sequence[Real]) -> Domain:
    """An end is a number, or text that states a constant, such as "2*pi"."""
    if isinstance(interval, str) or not hasattr(interval, "__len__") or len(interval) != 2:
        raise RefusalError(f"Give the interval by its two ends, as in (0, 1), not as {interval!r}.")
    name = "An end of the interval"
    return _domain(
        *(str(end) if isinstance(end, str | Decimal) else rational(name, end) for end in interval)
    )


@lru_cache(maxsize=8)
def _domain(*ends: str | Fraction) -> Domain:
    try:
        a, b = (read(e, {}) if isinstance(e, str) else constant(to_fmpq(e)) for e in ends)
    except RefusalError as error:
        raise RefusalError(f"An end of the interval must be a finite number. {error}") from None
    half = add(b, -a).times(flint.fmpq(1, 2))
    with flint.ctx.workprec(1024):
        if not enclosed(half) > 0:
            raise RefusalError("The interval's first end must be below its second, as in 0,1.")
    return Domain(add(a, half), half)


def enclosed(number: Formula) -> Ball:
    ball: Ball = evaluate(number, BALLS, None, None)
    return ball


def estimated(number: Formula) -> Float:
    return evaluate(number, FLOATS, None, None)


def rounded_constant(number: Formula, rounding: Rounding, what: str) -> Value:
    if number.rational is not None:
        return rounding.exact(from_fmpq(number.rational))
    return settle(lambda: enclosed(number), lambda: estimated(number), rounding, what)
