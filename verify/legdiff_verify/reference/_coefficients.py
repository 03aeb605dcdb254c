"""Fourier-Legendre coefficients of an expression, each right to the digits asked for."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product

import flint
import mpmath

from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS, MAX_TABLE, SECONDS
from legdiff_verify.reference._arguments import whole
from legdiff_verify.reference._clock import tick, time_limit
from legdiff_verify.reference._examples import EXAMPLES
from legdiff_verify.reference._expansion import Expansion
from legdiff_verify.reference._integrand._reading import mentions_y, read
from legdiff_verify.reference._numbers import Ball, log2_above, to_ball, to_float
from legdiff_verify.reference._quadrature._sums import Index
from legdiff_verify.reference._rounding import Rounding, checked_rounding
from legdiff_verify.reference._settling import disagreement
from legdiff_verify.reference._value import Value

MAX_INDEX = 10_000


def coefficient(
    expression: str,
    k: int,
    j: int | None = None,
    *,
    digits: int = DIGITS,
    classical: bool = False,
    seconds: float = SECONDS,
) -> Value:
    """The coefficient of phi_k(x) in an expression in x, or of phi_k(x) phi_j(y) in x and y.

    `expression` may also be "example1" or "example2", the paper's test functions.
    `classical` gives the coefficient of P_k, or P_k P_j, instead. After `seconds` of
    processor time the look-up is refused.
    """
    js = None if j is None else [j]
    table = coefficients(expression, [k], js, digits=digits, classical=classical, seconds=seconds)
    return next(iter(table.values()))


def coefficients(
    expression: str,
    ks: Iterable[int],
    js: Iterable[int] | None = None,
    *,
    digits: int = DIGITS,
    classical: bool = False,
    seconds: float = SECONDS,
) -> dict[int | tuple[int, ...], Value]:
    """A table of `coefficient`, keyed by k or by (k, j). Its entries share their nodes."""
    rounding = checked_rounding(digits, None)
    axes = [_checked_indices(axis) for axis in (ks, js) if axis is not None]
    if math.prod(map(len, axes)) > MAX_TABLE:
        raise RefusalError(f"The table has more than {MAX_TABLE:,} rows, which is the limit.")
    if not isinstance(expression, str):
        raise RefusalError(f'Give the function as text, such as "exp(x)", not {expression!r}.')
    if example := EXAMPLES.get(expression.strip().lower().replace("-", "")):
        expression = example.formula
    indices = list(product(*axes))
    with time_limit(seconds):
        formula = read(expression)
        if js is None and mentions_y(expression):
            raise RefusalError("A function of x and y needs two indices, K and J.")
        values = _values(Expansion(formula, len(axes)), indices, rounding, classical)
    return {index[0] if js is None else index: values[index] for index in indices}


def _checked_indices(axis: Iterable[int]) -> list[int]:
    if not isinstance(axis, Iterable):
        raise RefusalError(f"Give the indices as in range(41) or [2, 5], not as {axis!r}.")
    return [whole("index", k, 0, MAX_INDEX) for k in islice(axis, MAX_TABLE + 1)]


def _values(
    expansion: Expansion, indices: list[Index], rounding: Rounding, classical: bool
) -> dict[Index, Value]:
    """Double the precision until every coefficient is exact, or rounds one way."""
    values: dict[Index, Value] = {}
    balls: dict[Index, Ball] = {}
    searched: set[Index] = set()

    def radicand(index: Index) -> Fraction:
        norm = Fraction(math.prod(2 * k + 1 for k in index), 2 ** len(index))
        return norm * norm if classical else norm

    def pending() -> list[Index]:
        for index in indices:
            tick()
            if index not in values and (exact := expansion.exact(index)) is not None:
                values[index] = rounding.exact(exact, radicand(index))
        return [index for index in indices if index not in values]

    bits = rounding.bits + 16 + min(max(map(sum, indices), default=0), 64)
    while waiting := pending():
        with flint.ctx.workprec(bits + 64), mpmath.workprec(bits + 64):
            for index, ball in zip(waiting, expansion.enclose(waiting, bits), strict=True):
                balls[index] = ball * to_ball(radicand(index)).sqrt()
                if ball.is_zero() and expansion.certified(index):
                    values[index] = rounding.exact(0)
            texts = {i: text for i in waiting if (text := rounding.of_ball(balls[i]))}
            for index, estimate in zip(texts, expansion.estimate(list(texts)), strict=True):
                if rounding.agree(balls[index], estimate * mpmath.sqrt(to_float(radicand(index)))):
                    values[index] = replace(texts[index], certified=expansion.certified(index))
                elif bits > 4 * rounding.bits + _decay_bits(index):
                    raise disagreement(_name(index))
        for index in (index for index in waiting if index not in values):
            if bits > _decay_bits(index) and index not in searched:
                searched.add(index)
                expansion.look_for_zero(index)
            exhausted = bits > 2 * (rounding.bits + _decay_bits(index)) + 1500
            if exhausted and expansion.exact(index) is None:
                raise _unsettled(index, balls[index], rounding.digits)
        bits *= 2
    return values


def _decay_bits(index: Index) -> float:
    """More bits than a coefficient of an ordinary entire function loses, as 1/k! does."""
    return 250 + sum(1.5 * k * math.log2(k + 2) for k in index)


def _name(index: Index) -> str:
    return f"coefficient {', '.join(map(str, index))}"


def _unsettled(index: Index, ball: Ball, digits: int) -> RefusalError:
    if not ball.is_finite():
        return RefusalError(f"The digits of {_name(index)} are out of reach.")
    if ball.contains(0):
        decade = math.ceil(max(log2_above(ball), -(2**50)) * math.log10(2))
        return RefusalError(
            f"The magnitude of {_name(index)} is below 1e{decade}. It may be zero, but that "
            "could not be proved, so no value is given."
        )
    return RefusalError(
        f"Cannot round {_name(index)}: it seems to lie halfway between two numbers of {digits} "
        "digits. Ask for one digit more."
    )
