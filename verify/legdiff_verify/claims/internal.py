"""What other packages of this project may use of `legdiff_verify.claims`. Not public."""

from typing import TYPE_CHECKING

from legdiff_verify.internal import lazy_names

if TYPE_CHECKING:
    from legdiff_verify.claims._catalogue import look_up
    from legdiff_verify.claims._exhibits import Exhibit, Field
    from legdiff_verify.claims._judgement import FAILS, HOLDS, Judgement
    from legdiff_verify.claims._model import Kind, Verdict
    from legdiff_verify.claims._runner import run
    from legdiff_verify.claims._text import plain
    from legdiff_verify.claims._theorems._replay import derived_statement, replay
    from legdiff_verify.claims.paper.notation import NOTATION

__all__ = [
    "FAILS",
    "HOLDS",
    "NOTATION",
    "Exhibit",
    "Field",
    "Judgement",
    "Kind",
    "Verdict",
    "derived_statement",
    "look_up",
    "plain",
    "replay",
    "run",
]

__getattr__ = lazy_names(__name__)
