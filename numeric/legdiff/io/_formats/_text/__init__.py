"""Find the table in a text file, however it was saved."""
