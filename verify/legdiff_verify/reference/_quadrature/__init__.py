"""Integrals of a formula against Legendre polynomials: exact, or enclosed and estimated."""
