"""Files to samples and tables, results to files and plots, and `diff`, which joins the two."""

from legdiff.io._diff import diff

__all__ = ["diff"]
