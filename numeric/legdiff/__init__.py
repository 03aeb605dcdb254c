"""Partial derivatives of a noisy bivariate function, by Legendre series in float64."""

from legdiff._errors import InputError

__version__ = "0.1.0"

__all__ = ["InputError"]
