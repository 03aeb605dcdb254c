"""The `legdiff` command."""

from legdiff_cli._main import main

__all__ = ["main"]
