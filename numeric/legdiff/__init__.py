"""Partial derivatives of a noisy bivariate function, by Legendre series in float64."""

from legdiff._basis import basis
from legdiff._cross import HyperbolicCross
from legdiff._errors import InputError
from legdiff._fitting import Derivative, FitWarning, LabelledDerivative, NoiseModel, differentiate
from legdiff._gauss import gauss
from legdiff._planning import Plan, plan
from legdiff._projection import project, project_samples
from legdiff._sequences import class_norm, noise
from legdiff._series import Series
from legdiff._truncation import truncate

__version__ = "0.1.0"

__all__ = [
    "Derivative",
    "FitWarning",
    "HyperbolicCross",
    "InputError",
    "LabelledDerivative",
    "NoiseModel",
    "Plan",
    "Series",
    "basis",
    "class_norm",
    "differentiate",
    "gauss",
    "noise",
    "plan",
    "project",
    "project_samples",
    "truncate",
]
