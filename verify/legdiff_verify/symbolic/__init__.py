"""Exact Legendre polynomials, and the inequality prover.

Importing this package loads no algebra library: each name is loaded on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from legdiff_verify.symbolic._check import check
    from legdiff_verify.symbolic._constants import least_constant
    from legdiff_verify.symbolic._legendre import phi
    from legdiff_verify.symbolic._result import CheckResult

__all__ = ["CheckResult", "check", "least_constant", "phi"]

_HOMES = {
    "CheckResult": "_result",
    "check": "_check",
    "least_constant": "_constants",
    "phi": "_legendre",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
