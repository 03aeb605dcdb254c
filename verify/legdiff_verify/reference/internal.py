"""What other packages of this project may use of `legdiff_verify.reference`. Not public."""

from typing import TYPE_CHECKING

from legdiff_verify.internal import lazy_names

if TYPE_CHECKING:
    from legdiff_verify.reference._arguments import MAX_DIGITS, checked_digits
    from legdiff_verify.reference._clock import tick, time_limit
    from legdiff_verify.reference._examples import EXAMPLES, SPLINE, Factor
    from legdiff_verify.reference._piecewise import PiecewisePolynomial

__all__ = [
    "EXAMPLES",
    "MAX_DIGITS",
    "SPLINE",
    "Factor",
    "PiecewisePolynomial",
    "checked_digits",
    "tick",
    "time_limit",
]

__getattr__ = lazy_names(__name__)
