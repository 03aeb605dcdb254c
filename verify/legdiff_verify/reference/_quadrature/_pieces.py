"""Cut [-1, 1] wherever a formula in x has a kink, a jump or a singularity.

A root that is seen to be rational is an exact cut. Any other root leaves a narrow gap between
two pieces, and interval arithmetic proves that there is no root outside the gaps.
"""

from collections.abc import Iterator
from typing import NamedTuple, cast

import flint

from legdiff_verify import RefusalError
from legdiff_verify.reference._clock import tick
from legdiff_verify.reference._integrand._formula import (
    RING,
    Formula,
    Y,
    constant,
    rewrite,
    substitute,
)
from legdiff_verify.reference._integrand._structure import critical, slope
from legdiff_verify.reference._numbers import from_fmpq, to_fmpq, univariate
from legdiff_verify.reference._quadrature._intervals import (
    WHOLE,
    Interval,
    has_no_root,
    place,
    precision,
    probed_value,
    real_range,
)

MAX_PIECES = 2000
_MAX_ROOT_DEGREE = 200


class Piece(NamedTuple):
    """A formula without cases, which has no critical point inside the interval."""

    interval: Interval
    formula: Formula


def pieces(formula: Formula, depth: int) -> list[Piece]:
    """The pieces in ascending order, with gaps no wider than a few times 2^-depth."""
    done: list[Piece] = []
    waiting: list[tuple[Interval, Formula, frozenset[Formula]]] = [(WHOLE, formula, frozenset())]
    while waiting:
        tick()
        interval, formula, passed = waiting.pop()
        found = next(((n, tests) for n, tests in critical(formula) if n not in passed), None)
        if found is None:
            with precision(2 * (depth + interval.depth)):
                probed_value(formula, (interval,))
            done.append(Piece(interval, formula))
            continue
        node, tests = found
        parts = [interval]
        for test in tests:
            parts = [cut for part in parts for cut in _between_roots(test, part, depth)]
        if len(done) + len(waiting) + len(parts) > MAX_PIECES:
            raise RefusalError(f"The function has over {MAX_PIECES:,} pieces, which is the limit.")
        for part in reversed(parts):
            with precision(2 * (depth + part.depth)):
                value = probed_value(node.args[0], (part,))
            if node.op in ("select", "floor"):
                waiting.append((part, _with_branch(formula, node, value, part), passed))
            else:
                waiting.append((part, formula, passed | {node}))
    return done


def _with_branch(formula: Formula, switch: Formula, test: flint.arb, part: Interval) -> Formula:
    """The formula with the switch replaced by what it is on a part where its test has no root."""
    if switch.op == "select" and not test.contains(0):
        chosen = switch.args[1 if test < 0 else 3]
    elif switch.op == "floor" and (whole := test.floor().unique_fmpz()) is not None:
        chosen = constant(whole)
    else:
        raise RefusalError(f"Cannot tell which case of the function holds at {place((part,))}.")
    return rewrite(formula, lambda node: chosen if node == switch else None)


def _between_roots(test: Formula, interval: Interval, depth: int) -> Iterator[Interval]:
    roots = _polynomial_roots(test, depth) if test.op == "poly" else _roots(test, interval, depth)
    low = interval.low
    for root in [*sorted(roots), Interval(interval.high, interval.high)]:
        if low < (high := min(root.low, interval.high)):
            yield Interval(low, high)
        low = max(low, root.high)


def _polynomial_roots(test: Formula, depth: int) -> Iterator[Interval]:
    for square_free, _ in univariate(test.monic).factor_squarefree()[1]:
        if square_free.degree() > _MAX_ROOT_DEGREE:
            raise RefusalError(
                f"The roots of a polynomial of degree above {_MAX_ROOT_DEGREE} are needed, "
                "and that is the limit."
            )
        for factor, _ in square_free.factor()[1]:
            if factor.degree() == 1:
                yield Interval(-factor[0] / factor[1], -factor[0] / factor[1])
                continue
            with precision(depth + 8):
                # python-flint's stub leaves out the multiplicities.
                roots = cast(list[tuple[flint.acb, int]], factor.complex_roots())
            yield from (_ends(root.real) for root, _ in roots if root.imag == 0)


def _ends(ball: flint.arb) -> Interval:
    centre, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return Interval(centre - radius, centre + radius)


def _roots(test: Formula, interval: Interval, depth: int) -> list[Interval]:
    """Narrow intervals that hold every root: by interval Newton steps, and else by halving."""
    derivative, waiting, steps = slope(test), [interval], 0
    found: list[Interval] = []
    while waiting:
        tick()
        part, steps = waiting.pop(), steps + 1
        if steps > 40 * depth:
            raise RefusalError(f"Cannot separate the break points near {place((part,))}.")
        narrow = not part.width or part.depth > depth
        with precision(4 * (depth if narrow else part.depth) + 128):
            if has_no_root(test, (part,)):
                continue
            if narrow:
                found.append(_rational_root(test, derivative, part))
                continue
            narrowed = part if derivative is None else _newton(test, derivative, part)
            if not real_range(test, (part,)).is_finite():
                probed_value(test, (part,))
        if narrowed.width >= 0:
            waiting += [narrowed] if 2 * narrowed.width < part.width else part.halves()
    return found


def _rational_root(test: Formula, derivative: Formula | None, gap: Interval) -> Interval:
    """A simple fraction, if it is provably the only root in the gap; otherwise the gap."""
    point = to_fmpq(from_fmpq(gap.centre).limit_denominator(10**9))
    if derivative is None or not gap.low <= point <= gap.high:
        return gap
    monotone = not real_range(derivative, (gap,)).contains(0)
    is_root = monotone and substitute(test, RING.constant(point), Y).rational == 0
    return Interval(point, point) if is_root else gap


def _newton(test: Formula, derivative: Formula, part: Interval) -> Interval:
    """What the mean value theorem leaves of the part. Its width is negative if no root is left."""
    slopes = real_range(derivative, (part,))
    value = real_range(test, (Interval(part.centre, part.centre),))
    if not (slopes.is_finite() and value.is_finite()):
        return part
    if not (value + slopes * flint.arb(0, part.width / 2)).contains(0):
        return Interval(part.high, part.low)
    if slopes.contains(0):
        return part
    # Rounding outwards to a grid keeps the ends short, however small the step is.
    grid = 2**flint.ctx.prec
    roots = (flint.arb(part.centre) - value / slopes) * grid
    low, high = roots.lower().floor().fmpq() / grid, roots.upper().ceil().fmpq() / grid
    return Interval(max(low, part.low), min(high, part.high))
