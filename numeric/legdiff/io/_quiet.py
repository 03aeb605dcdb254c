"""Keep what libraries say to programmers away from users."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def quiet(logger: str) -> Iterator[None]:
    """Drop Python's warnings, and this logger's records unless the program has set logging up."""
    handler = logging.NullHandler()
    logging.getLogger(logger).addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        logging.getLogger(logger).removeHandler(handler)
