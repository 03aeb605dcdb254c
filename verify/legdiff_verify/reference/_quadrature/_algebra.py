"""The last resort for an integral that no precision tells from zero: ask SymPy."""

import math
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import count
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
        if op == "hyp0f1":
            return sp.hyper([], args[:1], args[1])
        return getattr(sp, "Pow" if op == "pow" else op)(*args)


class _OutOfTime(BaseException):
    """Not an Exception, because SymPy catches those and carries on."""


def integrates_to_zero(pieces: list[Piece], k: int) -> bool | None:
    """Whether SymPy finds the integral against P_k exactly zero; None if it gives no answer."""

    def total() -> Any:
        parts = (
            sp.integrate(
                sp.expand(_simplified(formula) * sp.legendre(k, _X)),
                (_X, *map(_Symbols().number, interval)),
            )
            for interval, formula in pieces
        )
        return sp.simplify(sum(parts))

    found = _briefly(total)
    return None if found is None else bool(found == 0)


@lru_cache(maxsize=16)
def _simplified(formula: Formula) -> Any:
    expression = build(formula, _Symbols())(_X, None)
    return sp.expand_trig(expression) if expression.has(sp.asin) else sp.simplify(expression)


def _briefly(compute: Callable[[], Any]) -> Any:
    """The result, or None if SymPy fails or runs long.

    Only a profiling hook can stop SymPy on every system. A thread has its own hook, so one of
    ours leaves the caller's profiler or debugger alone.
    """
    deadline, events, results = time.process_time() + _SECONDS, count(), [None]

    def watch(*_: object) -> None:
        if next(events) % 1000 == 0 and time.process_time() > deadline:
            raise _OutOfTime

    def run() -> None:
        with suppress(_OutOfTime, Exception):
            sys.setprofile(watch)
            try:
                results.append(compute())
            finally:
                sys.setprofile(None)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        thread.join()
    finally:
        deadline = -math.inf  # after Ctrl-C, SymPy must not go on changing mpmath's precision
        thread.join(1)
    return results[-1]
