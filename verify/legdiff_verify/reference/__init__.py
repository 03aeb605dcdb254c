"""Reference values that are right in every digit: what `legdiff ref` prints.

Each function takes `digits`, the number of significant digits. A value that cannot be
given raises `legdiff_verify.RefusalError`, a `ValueError` that names the cause.
"""

from legdiff_verify.reference._coefficients import coefficient, coefficients
from legdiff_verify.reference._constants import B, Constant, constant, constants
from legdiff_verify.reference._gauss import Rule, gauss, gauss_node
from legdiff_verify.reference._legendre import P, phi
from legdiff_verify.reference._value import Value

__all__ = [
    "B",
    "Constant",
    "P",
    "Rule",
    "Value",
    "coefficient",
    "coefficients",
    "constant",
    "constants",
    "gauss",
    "gauss_node",
    "phi",
]
