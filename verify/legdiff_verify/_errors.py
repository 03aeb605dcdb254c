"""The toolkit's error: all that the oracles take from `legdiff`."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from legdiff import InputError

_P = ParamSpec("_P")
_T = TypeVar("_T")


class RefusalError(InputError):
    """No answer is given: the input is bad, or past a limit. The message names the cause.

    `legdiff` raises `InputError`, and the toolkit this kind of it.
    """


def refusing(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """For a toolkit function that calls `legdiff`: its input errors become refusals."""

    @wraps(function)
    def wrapped(*arguments: _P.args, **options: _P.kwargs) -> _T:
        try:
            return function(*arguments, **options)
        except RefusalError:
            raise
        except InputError as error:
            raise RefusalError(*error.args) from error

    return wrapped
