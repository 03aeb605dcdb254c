"""The inequality prover. docs/check.md explains its arguments.

It works in stages: `_region` writes the range in parameters that run over 0, 1, 2, ...;
`_translate` turns each side into a quotient of polynomials in those parameters and in the atoms
of `_algebra`; and `_search` proves the sign of the numerator with the tactics beside it.

SymPy takes no part, because it cancels k/k and sums backwards when the limits are reversed.
"""
