"""The statements: those of the paper, their mended forms, and a few supplements."""
