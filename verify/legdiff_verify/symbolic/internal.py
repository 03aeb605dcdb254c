"""What other packages of this project may use of `legdiff_verify.symbolic`. Not public."""

from typing import TYPE_CHECKING

from legdiff_verify.internal import lazy_names

if TYPE_CHECKING:
    from legdiff_verify.symbolic import _syntax as syntax
    from legdiff_verify.symbolic._answer import answer
    from legdiff_verify.symbolic._check import DEFAULT_TIMEOUT
    from legdiff_verify.symbolic._legendre import (
        X,
        classical,
        nested_sum,
        under_derivatives,
    )
    from legdiff_verify.symbolic._sympy import to_node
    from legdiff_verify.symbolic._syntax import MAX_BITS, MAX_LENGTH, parse_number

__all__ = [
    "DEFAULT_TIMEOUT",
    "MAX_BITS",
    "MAX_LENGTH",
    "X",
    "answer",
    "classical",
    "nested_sum",
    "parse_number",
    "syntax",
    "to_node",
    "under_derivatives",
]

__getattr__ = lazy_names(__name__)
