"""Read data files as people save them, and write results.

`read_table` gives any text table as rows of strings, with their line numbers.
"""

from legdiff._files._table import Row, Table
from legdiff._files._text import read_table

__all__ = ["Row", "Table", "read_table"]
