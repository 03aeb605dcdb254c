"""`python -m legdiff_cli` is the `legdiff` command."""

from legdiff_cli import main

if __name__ == "__main__":
    main()
