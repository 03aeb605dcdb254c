"""What other packages of this project may use of `legdiff_verify.proofs`. Not public."""

from typing import TYPE_CHECKING

from legdiff_verify.internal import lazy_names

if TYPE_CHECKING:
    from legdiff_verify.proofs._search import derive_all, derive_from
    from legdiff_verify.proofs._store import (
        STORE,
        as_json,
        lemmas_for,
        library,
        proofs_json,
        steps_of,
    )

__all__ = [
    "STORE",
    "as_json",
    "derive_all",
    "derive_from",
    "lemmas_for",
    "library",
    "proofs_json",
    "steps_of",
]

__getattr__ = lazy_names(__name__)
