"""Fourier-Legendre coefficients of an expression, each right to the digits asked for."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product

import flint
import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS, MAX_TABLE, SECONDS
from legdiff_verify.reference._arguments import Real, whole
from legdiff_verify.reference._clock import tick, time_limit
from legdiff_verify.reference._domain import STANDARD, checked_domain, estimated
from legdiff_verify.reference._examples import EXAMPLES
from legdiff_verify.reference._expansion import Expansion
from legdiff_verify.reference._integrand._formula import X, Y
from legdiff_verify.reference._integrand._reading import mentions_y, read
from legdiff_verify.reference._numbers import Ball, to_ball, to_float
from legdiff_verify.reference._quadrature._intervals import places_on
from legdiff_verify.reference._quadrature._sums import Index
from legdiff_verify.reference._rounding import Rounding, checked_rounding, magnitude_bound
from legdiff_verify.reference._settling import disagreement, working_precision
from legdiff_verify.reference._value import Unsettled, Value

MAX_INDEX = 10_000


def coefficient(
    expression: str,
    k: int,
    j: int | None = None,
    *,
    digits: int = DIGITS,
    classical: bool = False,
    seconds: float = SECONDS,
    interval: Sequence[Real] = STANDARD,
    round: str | None = None,
) -> Value:
    """The coefficient of phi_k(x) in an expression in x, or of phi_k(x) phi_j(y) in x and y.

    `expression` may also be "example1" or "example2", the paper's test functions.
    `classical` gives the coefficient of P_k, or P_k P_j, instead. On another `interval` the
    polynomials are shifted to it, and keep their values. After `seconds` of processor time the
    look-up is refused.
    """
    (value,) = coefficients(
        expression,
        [k],
        None if j is None else [j],
        digits=digits,
        classical=classical,
        seconds=seconds,
        interval=interval,
        round=round,
    ).values()
    if isinstance(value, Unsettled):
        raise RefusalError(value.reason)
    return value


def coefficients(
    expression: str,
    ks: Iterable[int],
    js: Iterable[int] | None = None,
    *,
    digits: int = DIGITS,
    classical: bool = False,
    seconds: float = SECONDS,
    interval: Sequence[Real] = STANDARD,
    round: str | None = None,
) -> dict[int | tuple[int, ...], Value]:
    """A table of `coefficient`, keyed by k or by (k, j). Its entries share their nodes.

    An entry whose digits are not reached is an `Unsettled`, with a bound and the reason.
    """
    rounding, domain = checked_rounding(digits, round), checked_domain(interval)
    axes = [_checked_indices(axis) for axis in (ks, js) if axis is not None]
    if math.prod(map(len, axes)) > MAX_TABLE:
        raise RefusalError(f"The table has more than {MAX_TABLE:,} rows, which is the limit.")
    if not isinstance(expression, str):
        raise RefusalError(f'Give the function as text, such as "exp(x)", not {expression!r}.')
    if example := EXAMPLES.get(expression.strip().lower().replace("-", "")):
        expression = example.formula
    indices = list(product(*axes))
    with time_limit(seconds), places_on(*(float(estimated(part)) for part in domain)):
        formula = read(expression, {"x": domain.mapped(X), "y": domain.mapped(Y)})
        if js is None and mentions_y(expression):
            raise RefusalError("A function of x and y needs two indices, K and J.")
        values = _Table(Expansion(formula, len(axes)), rounding, classical).values(indices)
    return {index[0] if js is None else index: values[index] for index in indices}


def _checked_indices(axis: Iterable[int]) -> list[int]:
    if not isinstance(axis, Iterable):
        raise RefusalError(f"Give the indices as in range(41) or [2, 5], not as {axis!r}.")
    return [whole("index", k, 0, MAX_INDEX) for k in islice(axis, MAX_TABLE + 1)]


class _Table:
    """Doubles the precision until each coefficient is exact, rounds one way, or is given up."""

    def __init__(self, expansion: Expansion, rounding: Rounding, classical: bool) -> None:
        self._expansion, self._rounding, self._classical = expansion, rounding, classical
        self._values: dict[Index, Value] = {}
        self._enclosures: dict[Index, tuple[Ball, bool]] = {}
        """The last ball of each, and whether it is rigorous."""
        self._searched: set[Index] = set()

    def values(self, indices: list[Index]) -> dict[Index, Value]:
        bits = self._rounding.bits + 16 + min(max(map(sum, indices), default=0), 64)
        try:
            while pending := self._pending(indices):
                with working_precision(bits + 64):
                    self._round(pending, bits)
                for index in self._pending(pending):
                    self._look_further(index, bits)
                bits *= 2
        except RefusalError as error:
            # What a first round has given is kept, whatever stops a later one.
            if not self._enclosures:
                raise
            for index in set(indices) - set(self._values):
                self._give_up(index, str(error))
        return self._values

    def _radicand(self, index: Index) -> Fraction:
        """The square of the coefficient's ratio to the integral."""
        norm = Fraction(math.prod(2 * k + 1 for k in index), 2 ** len(index))
        return norm * norm if self._classical else norm

    def _pending(self, indices: list[Index]) -> list[Index]:
        for index in indices:
            tick()
            if index not in self._values and (exact := self._expansion.exact(index)) is not None:
                self._values[index] = self._rounding.exact(exact, self._radicand(index))
        return [index for index in indices if index not in self._values]

    def _round(self, indices: list[Index], bits: int) -> None:
        found = {}
        for index, integral in zip(indices, self._expansion.enclose(indices, bits), strict=True):
            ball = integral * to_ball(self._radicand(index)).sqrt()
            certified = self._expansion.certified(index)
            self._enclosures[index] = ball, certified
            if ball.is_zero() and certified:
                self._values[index] = self._rounding.exact(0)
            elif value := self._rounding.of_ball(ball):
                found[index] = replace(value, certified=certified)
        for index, integral in zip(found, self._expansion.estimate(list(found)), strict=True):
            estimate = integral * mpmath.sqrt(to_float(self._radicand(index)))
            if self._rounding.agree(self._enclosures[index][0], estimate):
                self._values[index] = found[index]
            elif bits > 4 * self._rounding.bits + _decay_bits(index):
                del self._enclosures[index]
                self._give_up(index, str(disagreement(_name(index))))

    def _look_further(self, index: Index, bits: int) -> None:
        """Once more bits are lost than decay explains, seek a proof of zero, and then give up."""
        if bits > _decay_bits(index) and index not in self._searched:
            self._searched.add(index)
            self._expansion.look_for_zero(index)
        exhausted = bits > 2 * (self._rounding.bits + _decay_bits(index)) + 1500
        if exhausted and self._expansion.exact(index) is None:
            self._give_up(index, _reason(index, self._enclosures[index][0], self._rounding))

    def _give_up(self, index: Index, reason: str) -> None:
        ball, certified = self._enclosures.get(index, (flint.arb.nan(), False))
        bound = magnitude_bound(ball)
        self._values[index] = Unsettled("", None, certified and bool(bound), bound, reason)


def _decay_bits(index: Index) -> float:
    """More bits than a coefficient of an ordinary entire function loses, as 1/k! does."""
    return 250 + sum(1.5 * k * math.log2(k + 2) for k in index)


def _name(index: Index) -> str:
    return f"coefficient {', '.join(map(str, index))}"


def _reason(index: Index, ball: Ball, rounding: Rounding) -> str:
    if not ball.is_finite():
        return f"The digits of {_name(index)} are out of reach."
    if ball.contains(0):
        return (
            f"The magnitude of {_name(index)} is below {magnitude_bound(ball)}. It may be zero, "
            "but that could not be proved, so no value is given."
        )
    return (
        f"Cannot round {_name(index)} to {rounding}: it seems to lie halfway between two results. "
        "Ask for more digits."
    )
