"""Quadrature rules: tell which one some numbers are, and hold them against all of it."""
