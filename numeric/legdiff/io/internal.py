"""What other packages of this project may use of `legdiff.io`. Not public."""

from legdiff.io._formats._text._dialect import find_table
from legdiff.io._formats._text._encoding import read_lines
from legdiff.io._formats._text._numbers import is_infinite, is_missing, number_text
from legdiff.io._formats._text._table import Table, excerpt
from legdiff.io._output._atomic import atomic_write
from legdiff.io._output._matplotlib import plotting
from legdiff.io._output._write import csv_chunks

__all__ = [
    "Table",
    "atomic_write",
    "csv_chunks",
    "excerpt",
    "find_table",
    "is_infinite",
    "is_missing",
    "number_text",
    "plotting",
    "read_lines",
]
