"""What other packages of this project may use of `legdiff_verify.properties`. Not public."""

from typing import TYPE_CHECKING

from legdiff_verify.internal import lazy_names

if TYPE_CHECKING:
    from legdiff_verify.properties import _oracles as oracles
    from legdiff_verify.properties._property import Closeness, Property
    from legdiff_verify.properties._run import run
    from legdiff_verify.properties._test import OWN_PROPERTIES

__all__ = [
    "OWN_PROPERTIES",
    "Closeness",
    "Property",
    "oracles",
    "run",
]

__getattr__ = lazy_names(__name__)
