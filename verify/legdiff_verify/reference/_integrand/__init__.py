"""A function of x and y: its normal form, its values in each arithmetic, and its structure."""
