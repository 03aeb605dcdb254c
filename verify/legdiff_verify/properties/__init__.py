"""The properties."""
