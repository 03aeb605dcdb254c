"""The verification toolkit: each `legdiff` command as a function."""
