"""Decide a theorem by a derivation that the checker replays, and hold it against the worst case."""
