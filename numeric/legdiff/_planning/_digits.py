"""Numbers as text, without a digit that misleads."""

import decimal
from fractions import Fraction


def upward(bound: float, digits: int = 4) -> str:
    """A bound in scientific notation, rounded up so that it is still a bound."""
    context = decimal.Context(prec=digits, rounding=decimal.ROUND_CEILING)
    return f"{context.create_decimal(bound):.{digits - 1}e}"


def plain(value: Fraction) -> str:
    """A parameter as it would be typed: a decimal if that is exact, and otherwise a fraction."""
    context = decimal.Context(prec=40)
    quotient = context.divide(value.numerator, value.denominator).normalize(context)
    if context.flags[decimal.Inexact]:
        return str(value)
    return f"{quotient:f}" if -5 < quotient.adjusted() < 16 else f"{quotient:e}"
