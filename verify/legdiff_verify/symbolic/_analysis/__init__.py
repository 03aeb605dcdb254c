"""The prover for real variables and transcendental functions. See docs/internals/prover.md.

`_translate` turns each side into an `Expr` and shows that it has a value throughout a `Domain`.
`_search` then proves its sign with the tactics in `_tactics`. Counterexamples are looked for apart,
and only `symbolic._enclose`, which works from the user's own formula, can confirm one.
"""
