"""The least constant in the paper's bound (3.9) on B."""

import functools
from fractions import Fraction
from typing import NamedTuple

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._answer import answer
from legdiff_verify.symbolic._syntax import parse

MAX_ORDER = 20
_PATIENCE = 600


class LeastConstant(NamedTuple):
    """B(k, l, r) <= value k^(2r-2) for all l >= 0 and k >= l + r, with equality at this k and l."""

    value: Fraction
    k: int
    l: int


@functools.cache
def least_constant(r: int) -> LeastConstant:
    """Found and proved on the spot, as `check` with `best` does."""
    if not (isinstance(r, int) and 1 <= r <= MAX_ORDER):
        raise RefusalError(
            f"The least constant is offered for r from 1 to {MAX_ORDER}, and r is {r}."
        )
    bound, where = parse("B(k, l, r) <= c*k^(2*r - 2)"), parse(f"r = {r:d}, l >= 0, k >= l + r")
    result = answer(bound, [where], "c", _PATIENCE)
    if result.best is None or result.attained_at is None:
        raise RefusalError(f"The least constant for r = {r} was not found. {result.reason}")
    return LeastConstant(Fraction(result.best), *(int(result.attained_at[name]) for name in "kl"))
