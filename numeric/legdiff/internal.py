"""What other packages of this project may use of `legdiff`. Not public."""

from legdiff import _checks as checks
from legdiff._cross import least_n
from legdiff._errors import import_extra
from legdiff._fitting._input import MAX_AXIS, MAX_POINTS, MAX_SAMPLES
from legdiff._interval import half_width
from legdiff._planning._digits import plain, upward
from legdiff._planning._problem import RecoveryProblem
from legdiff._planning._sums import Metric
from legdiff._planning._worst_case import WorstCase
from legdiff._sequences import lp_norm
from legdiff._types import SQUARE, Array, Domain, Indices, Interval, Order, Real

__all__ = [
    "MAX_AXIS",
    "MAX_POINTS",
    "MAX_SAMPLES",
    "SQUARE",
    "Array",
    "Domain",
    "Indices",
    "Interval",
    "Metric",
    "Order",
    "Real",
    "RecoveryProblem",
    "WorstCase",
    "checks",
    "half_width",
    "import_extra",
    "least_n",
    "lp_norm",
    "plain",
    "upward",
]
