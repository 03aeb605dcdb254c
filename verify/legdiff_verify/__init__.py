"""The verification toolkit: each `legdiff` command as a function, loaded on first use."""

from typing import TYPE_CHECKING

from legdiff_verify._errors import RefusalError
from legdiff_verify._lazy import lazy_names

if TYPE_CHECKING:
    from legdiff import plan
    from legdiff.io import diff
    from legdiff_verify._compare import compare
    from legdiff_verify._ref import ref
    from legdiff_verify.claims.internal import replay
    from legdiff_verify.properties import test
    from legdiff_verify.report import verify
    from legdiff_verify.symbolic import check

__all__ = ["RefusalError", "check", "compare", "diff", "plan", "ref", "replay", "test", "verify"]

__getattr__ = lazy_names(__name__)
