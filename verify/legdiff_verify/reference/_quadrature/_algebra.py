"""The last resort for an integral that no precision tells from zero: ask SymPy."""

import sys
import time
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp

from legdiff_verify.reference._integrand._evaluation import Arithmetic, build
from legdiff_verify.reference._integrand._formula import Formula
from legdiff_verify.reference._quadrature._pieces import Piece

_SECONDS = 5
_X = sp.Symbol("x", real=True)


class _Symbols(Arithmetic):
    def number(self, value: Any) -> Any:
        return sp.Rational(int(value.p), int(value.q))

    def call(self, op: str, *args: Any) -> Any:
        if not args:
            return sp.pi if op == "pi" else sp.EulerGamma
        return getattr(sp, "Pow" if op == "pow" else op)(*args)


class _OutOfTime(BaseException):
    """Not an Exception, because SymPy catches those and carries on."""


def integrates_to_zero(pieces: list[Piece], k: int) -> bool:
    """Whether SymPy finds, in a few seconds, that the integral against P_k is exactly zero."""

    def total() -> Any:
        parts = (
            sp.integrate(
                sp.expand(_simplified(formula) * sp.legendre(k, _X)),
                (_X, *map(_Symbols().number, interval)),
            )
            for interval, formula in pieces
        )
        return sp.simplify(sum(parts))

    return bool(_briefly(total) == 0)


@lru_cache(maxsize=16)
def _simplified(formula: Formula) -> Any:
    expression = build(formula, _Symbols())(_X, None)
    return sp.expand_trig(expression) if expression.has(sp.asin) else sp.simplify(expression)


def _briefly(compute: Callable[[], Any]) -> Any:
    """The result, or None if SymPy fails or runs long. A profiling hook works on any thread."""
    deadline, before = time.monotonic() + _SECONDS, sys.getprofile()

    def watch(*_: object) -> None:
        if time.monotonic() > deadline:
            raise _OutOfTime

    sys.setprofile(watch)
    try:
        return compute()
    except (_OutOfTime, Exception):
        return None
    finally:
        sys.setprofile(before)
