"""Write results: tables and plots, each whole or not at all."""
