"""The lemmas, a file for each topic, and the scripts that conclude the paper's statements."""
