"""What other packages of this project may use of `legdiff_verify.claims`. Not public."""

from typing import TYPE_CHECKING

from legdiff_verify.internal import lazy_names

if TYPE_CHECKING:
    from legdiff_verify.claims._catalogue import catalogue, look_up
    from legdiff_verify.claims._exhibits import Field
    from legdiff_verify.claims._model import Kind, Verdict
    from legdiff_verify.claims._result import FAILS, HOLDS, NearMiss, Result
    from legdiff_verify.claims._runner import Progress, run
    from legdiff_verify.claims._typeset import Formula, glossary

__all__ = [
    "FAILS",
    "HOLDS",
    "Field",
    "Formula",
    "Kind",
    "NearMiss",
    "Progress",
    "Result",
    "Verdict",
    "catalogue",
    "glossary",
    "look_up",
    "run",
]

__getattr__ = lazy_names(__name__)
