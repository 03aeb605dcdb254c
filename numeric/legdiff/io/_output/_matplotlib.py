"""Draw with Matplotlib in the same way whatever the user's settings, and leave those alone."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from legdiff import InputError
from legdiff.io._quiet import quiet


@contextmanager
def plotting(style: Mapping[str, Any]) -> Iterator[None]:
    """Matplotlib's defaults and then `style`, with labels as plain text and no warnings.

    Import from Matplotlib only inside the block, and draw on a `Figure`, which needs no backend.
    """
    with quiet("matplotlib"):
        if "matplotlib" not in sys.modules:
            _import_without_backend()
        import matplotlib.style

        settings: Any = {"text.parse_math": False, **style}
        with matplotlib.style.context(["default", settings]):
            yield


def _import_without_backend() -> None:
    """A notebook passes on an MPLBACKEND that may not be installed here, and the import fails."""
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib
    except UnicodeDecodeError as error:
        raise InputError("Matplotlib cannot read your matplotlibrc. Save it as UTF-8.") from error
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):  # For the calling program's own plots.
            matplotlib.rcParams["backend"] = backend
