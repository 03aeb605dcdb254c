"""The ways of deciding a statement."""
