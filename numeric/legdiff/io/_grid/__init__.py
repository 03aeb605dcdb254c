"""Find the grid: from what a file holds to samples at known places, or to coefficients."""
