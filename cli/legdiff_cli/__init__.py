"""The `legdiff` command."""

from legdiff_cli._app import main

__all__ = ["main"]
