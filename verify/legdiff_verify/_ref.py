"""`legdiff ref` as one function."""

from collections.abc import Callable
from typing import Any

from legdiff_verify import reference
from legdiff_verify._compare import compare
from legdiff_verify._errors import RefusalError

_LOOK_UPS: dict[str, Callable[..., Any]] = {
    "P": reference.P,
    "phi": reference.phi,
    "B": reference.B,
    "gauss": reference.gauss,
    "lobatto": reference.lobatto,
    "radau": reference.radau,
    "matrix": reference.matrix,
    "coefficient": reference.coefficient,
    "constant": reference.constant,
    "compare": compare,
}


def ref(what: str, /, *arguments: Any, **options: Any) -> Any:
    """Run a subcommand of `legdiff ref`, as in `ref("P", 80, "4/5", digits=40)`.

    It calls the function of that name in `legdiff_verify.reference`, or `compare`.
    """
    if what not in _LOOK_UPS:
        raise RefusalError(f"ref cannot look up {what!r}. Choose from {', '.join(_LOOK_UPS)}.")
    return _LOOK_UPS[what](*arguments, **options)
