"""Derivatives of noisy samples, with the regularisation chosen from the data."""

from legdiff._fitting._differentiate import differentiate
from legdiff._fitting._findings import NoiseModel
from legdiff._fitting._input import MAX_POINTS
from legdiff._fitting._labelled import LabelledDerivative
from legdiff._fitting._result import Derivative, FitWarning

__all__ = [
    "MAX_POINTS",
    "Derivative",
    "FitWarning",
    "LabelledDerivative",
    "NoiseModel",
    "differentiate",
]
