"""Reference values that are right in every digit: what `legdiff ref` prints.

Each function takes `digits`, the number of significant digits, or `round="float64"` or
`"float32"` for the nearest float. A value that cannot be given raises
`legdiff_verify.RefusalError`, a `ValueError` that names the cause.
"""

from legdiff_verify.reference._coefficients import coefficient, coefficients
from legdiff_verify.reference._constants import B, Constant, constant, constants
from legdiff_verify.reference._matrix import Matrix, matrix
from legdiff_verify.reference._polynomials import P, phi
from legdiff_verify.reference._rules import (
    Rule,
    gauss,
    gauss_node,
    lobatto,
    lobatto_node,
    radau,
    radau_node,
)
from legdiff_verify.reference._value import NearestFloat, Unsettled, Value

__all__ = [
    "B",
    "Constant",
    "Matrix",
    "NearestFloat",
    "P",
    "Rule",
    "Unsettled",
    "Value",
    "coefficient",
    "coefficients",
    "constant",
    "constants",
    "gauss",
    "gauss_node",
    "lobatto",
    "lobatto_node",
    "matrix",
    "phi",
    "radau",
    "radau_node",
]
