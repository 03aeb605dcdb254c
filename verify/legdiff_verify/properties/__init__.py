"""Hypothesis properties, for legdiff's numeric code or for anyone's."""

from legdiff_verify.properties._run import Failure, PropertyResult
from legdiff_verify.properties._test import assert_holds, test

__all__ = ["Failure", "PropertyResult", "assert_holds", "test"]
