"""Replay derivations from the axioms. This is all the code that a proof trusts.

It uses the standard library alone and exact rationals, and it searches for nothing. Read it in
this order: `_terms.py`, `_normal.py`, `axioms.toml`, `_rules.py`, `_replay.py`.
"""
