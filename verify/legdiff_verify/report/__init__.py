"""Decide the claims, and write the results as JSON, Markdown and HTML."""

from legdiff_verify.report._result import Result
from legdiff_verify.report._verify import Report, verify

__all__ = ["Report", "Result", "verify"]
