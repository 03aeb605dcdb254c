"""Reference values that are right in every digit: what `legdiff ref` prints."""

from legdiff_verify.reference._coefficients import coefficient, coefficients
from legdiff_verify.reference._gauss import Rule, gauss, gauss_node
from legdiff_verify.reference._legendre import P, phi
from legdiff_verify.reference._value import Value

__all__ = ["P", "Rule", "Value", "coefficient", "coefficients", "gauss", "gauss_node", "phi"]
