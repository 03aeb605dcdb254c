"""Raise the precision until Arb's enclosure rounds one way and a second computation agrees."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import flint
import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.reference._clock import tick
from legdiff_verify.reference._numbers import Ball, Float
from legdiff_verify.reference._rounding import Rounding
from legdiff_verify.reference._value import Value

_MAX_EXTRA_BITS = 100_000


def precisions(rounding: Rounding) -> Iterator[int]:
    """Working precisions whose guard bits double, up to a limit."""
    extra = 32
    while extra < _MAX_EXTRA_BITS:
        tick()
        yield rounding.bits + extra
        extra *= 2


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Set the precision of Arb and of mpmath."""
    with flint.ctx.workprec(bits), mpmath.workprec(bits):
        yield


def settle(
    enclose: Callable[[], Ball], estimate: Callable[[], Float], rounding: Rounding, what: str
) -> Value:
    """The value that both functions compute, each at its library's current precision."""
    mismatches = 0
    for bits in precisions(rounding):
        with working_precision(bits):
            ball = enclose()
            if value := rounding.of_ball(ball):
                if rounding.agree(ball, estimate()):
                    return value
                mismatches += 1
        if mismatches > 4:
            break
    raise disagreement(what) if mismatches else out_of_reach(what, rounding)


def disagreement(what: str) -> RefusalError:
    return RefusalError(f"mpmath and Arb disagree on {what}, so no value is given.")


def out_of_reach(what: str, rounding: Rounding) -> RefusalError:
    return RefusalError(
        f"Cannot round {what} to {rounding}: it may be zero, or lie halfway between two results."
    )
