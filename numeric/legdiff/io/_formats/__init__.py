"""Decode a file: from its bytes to a table of numbers, named arrays or a raster."""
