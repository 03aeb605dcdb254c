"""Exact Legendre polynomials, and the inequality prover.

Importing this package loads no algebra library: each name is loaded on first use.
"""

from typing import TYPE_CHECKING

from legdiff_verify.internal import lazy_names

if TYPE_CHECKING:
    from legdiff_verify.symbolic._check import check
    from legdiff_verify.symbolic._constants import least_constant
    from legdiff_verify.symbolic._legendre import phi
    from legdiff_verify.symbolic._result import CheckResult

__all__ = ["CheckResult", "check", "least_constant", "phi"]

__getattr__ = lazy_names(__name__)
