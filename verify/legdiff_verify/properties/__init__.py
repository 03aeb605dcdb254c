"""Hypothesis properties, for legdiff's numeric code or for anyone's."""

from typing import TYPE_CHECKING

from legdiff_verify.internal import lazy_names

# The process that only calls the user's function needs none of these.
if TYPE_CHECKING:
    from legdiff_verify.properties._result import Failure, PropertyResult
    from legdiff_verify.properties._test import assert_holds, test

__all__ = ["Failure", "PropertyResult", "assert_holds", "test"]

__getattr__ = lazy_names(__name__)
