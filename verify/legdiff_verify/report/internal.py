"""What other packages of this project may use of `legdiff_verify.report`. Not public."""

from typing import TYPE_CHECKING

from legdiff_verify.internal import lazy_names

if TYPE_CHECKING:
    from legdiff_verify.report._outline import in_order, tally
    from legdiff_verify.report._verify import Progress, holds_complete_report

__all__ = [
    "Progress",
    "holds_complete_report",
    "in_order",
    "tally",
]

__getattr__ = lazy_names(__name__)
