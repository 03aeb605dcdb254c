"""Proof scripts, and the search that turns them into derivations.

Nothing here is trusted: a fault can lose a proof, but the checker accepts no false one.
"""
