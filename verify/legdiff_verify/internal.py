"""What other packages of this project may use of `legdiff_verify`. Not public."""

from legdiff_verify._errors import refusing
from legdiff_verify._lazy import lazy_names
from legdiff_verify._ref_limits import DIGITS, MAX_TABLE, SECONDS

__all__ = [
    "DIGITS",
    "MAX_TABLE",
    "SECONDS",
    "lazy_names",
    "refusing",
]
