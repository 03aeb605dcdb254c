"""The defaults and limits of `ref` that the command line needs before any library is loaded."""

DIGITS = 30
SECONDS = 60.0
MAX_TABLE = 100_000
