"""The symbolic."""
