"""Integrals of a formula in x over [-1, 1]."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import flint

from legdiff_verify.reference._clock import tick
from legdiff_verify.reference._integrand._formula import Formula
from legdiff_verify.reference._integrand._symmetry import symmetric_integral
from legdiff_verify.reference._numbers import Ball, Float, from_fmpq, log2_above, univariate
from legdiff_verify.reference._piecewise import PiecewisePolynomial
from legdiff_verify.reference._quadrature._contour import Contour, contours
from legdiff_verify.reference._quadrature._integral import Integral
from legdiff_verify.reference._quadrature._intervals import (
    WHOLE,
    Interval,
    complex_range,
    precision,
    real_range,
)
from legdiff_verify.reference._quadrature._panels import Panel, Region, plan
from legdiff_verify.reference._quadrature._pieces import Piece, pieces
from legdiff_verify.reference._quadrature._sums import Index
from legdiff_verify.reference._quadrature._tails import Tail

_GAP_DEPTH = 600  # gaps are at least this narrow, so that a singularity's strength can be seen
_EXACT_DEPTH = 8192  # how near a singular point that is known exactly is probed
_MARGIN = 96  # a tail stays this many bits away from a gap
_GRADED_BITS = 450  # above this, halving panels towards a singular point takes too long
_SHORTEST_TAIL = 64  # as halvings of its piece
_LONGEST_TAIL = 12


class Line(Integral):
    def __init__(self, formula: Formula) -> None:
        self._depth, self._pieces = _GAP_DEPTH, pieces(formula, _GAP_DEPTH)
        polynomial = all(piece.formula.op == "poly" for piece in self._pieces)
        self._contours: list[Contour] = []
        self._sympy_copes = True
        super().__init__(formula, 1, polynomial=polynomial and self._cut_exactly())

    def enclose(self, indices: Sequence[Index], bits: int) -> list[Ball]:
        if formula := self._analytic():
            degrees = [k for (k,) in indices]
            self._contours = list(contours(formula, degrees, bits, self._plan.scale))
        found = {k: ball for contour in self._contours for k, ball in contour.enclose().items()}
        return _completed(found, indices, partial(super().enclose, bits=bits))

    def estimate(self, indices: Sequence[Index]) -> list[Float]:
        found: dict[int, Float] = {}
        wanted = {k for (k,) in indices}
        for contour in self._contours:
            if degrees := wanted.intersection(contour.degrees):
                found |= contour.estimate(sorted(degrees))
        return _completed(found, indices, super().estimate)

    def _analytic(self) -> Formula | None:
        """The formula without its cases, if it has no critical point inside (-1, 1)."""
        return self._pieces[0].formula if self._pieces[0].interval == WHOLE else None

    def _by_symmetry(self, index: Index) -> Fraction | None:
        formula = self._analytic()
        return symmetric_integral(formula or self.formula, index, analytic=formula is not None)

    def _gaps(self) -> list[Interval]:
        """What lies before, between and after the pieces."""
        ends = [WHOLE.low, *(end for piece in self._pieces for end in piece.interval), WHOLE.high]
        return list(map(Interval, ends[::2], ends[1::2]))

    def _cut_exactly(self) -> bool:
        return not any(gap.width for gap in self._gaps())

    def _integrate_polynomials(self, index: Index) -> Fraction:
        tick()
        breaks = tuple(from_fmpq(gap.low) for gap in self._gaps())
        parts = (univariate(formula.scale * formula.monic) for _, formula in self._pieces)
        coefficients = tuple(tuple(map(from_fmpq, part.coeffs())) for part in parts)
        return PiecewisePolynomial(breaks, coefficients).moment(index[0])

    def look_for_zero(self, index: Index) -> None:
        from legdiff_verify.reference._quadrature._algebra import integrates_to_zero

        if self._cut_exactly() and self._sympy_copes:
            zero = integrates_to_zero(self._pieces, index[0])
            self._sympy_copes = zero is not None
            if zero:
                self._exact[index] = Fraction(0)

    def _prepare(self, degrees: Index) -> None:
        depth = self._bits + _MARGIN
        while True:
            if depth > self._depth and not self._cut_exactly():
                self._pieces = pieces(self.formula, depth)
            self._depth = max(depth, self._depth)
            depth = self._lay_out(degrees)
            if depth <= self._depth:
                break
            depth += _MARGIN
        self.certified = not self._tails
        for gap in (gap for gap in self._gaps() if gap.width):
            with precision(2 * self._depth):
                size = log2_above(real_range(self.formula, (gap,))) + 1 - gap.depth
            if size < math.inf:
                self._plan.neglect(size)
            else:
                self.certified = False

    def _lay_out(self, degrees: Index) -> int:
        """Set the plan and the tails, and return how narrow the tails need the gaps to be."""
        regions, gaps = [], self._gaps()
        tails: list[tuple[Tail, Interval]] = []
        for piece, before, after in zip(self._pieces, gaps, gaps[1:], strict=False):
            ends = list(piece.interval)
            for side, gap in enumerate((before, after)):
                reach = (-1) ** side * piece.interval.width / 2**_SHORTEST_TAIL
                if self._needs_tail(piece, ends[side], reach, gap):
                    tails.append((Tail(piece.formula, ends[side], reach, self._bits), gap))
                    ends[side] += reach
            regions.append(Region((Interval(*ends),), piece.formula))
        # A divergence is quicker to see than to plan for.
        for tail, gap in tails:
            tail.measure(self._depth - _MARGIN if gap.width else _EXACT_DEPTH)
        self._plan, self._tails = plan(regions, degrees, self._bits), [tail for tail, _ in tails]
        for tail in self._tails:
            self._lengthen(tail)
            tail.aim(self._plan.scale)
        return max((tail.depth + _MARGIN for tail, gap in tails if gap.width), default=0)

    def _lengthen(self, tail: Tail) -> None:
        """Give the tail the panels next to it, as long as they shrink only with its distance.

        It is much cheaper than they are. A narrow panel marks a peak, which it could miss.
        """
        sign = 1 if tail.reach > 0 else -1
        longest = abs(tail.reach) * 2 ** (_SHORTEST_TAIL - _LONGEST_TAIL)

        def far_edge(panel: Panel) -> flint.fmpq:
            return max(sign * (end - tail.end) for end in panel.box[0])

        near = (p for p in self._plan.panels if 0 < far_edge(p) <= longest)
        for panel in sorted(near, key=far_edge):
            if 16 * panel.box[0].width < far_edge(panel):
                break
            tail.reach = sign * far_edge(panel)
            self._plan.panels.remove(panel)

    def _needs_tail(self, piece: Piece, end: flint.fmpq, reach: flint.fmpq, gap: Interval) -> bool:
        """Panels can deal with an end where the formula is analytic, or at least bounded."""
        with precision(4 * self._depth):
            if complex_range(piece.formula, [gap.ball()]).is_finite():
                return False
            near = Interval(*sorted((end, end + reach / 2**self._bits)))
            return self._bits > _GRADED_BITS or not real_range(piece.formula, (near,)).is_finite()


def _completed(
    found: dict[int, Any], indices: Sequence[Index], by_panels: Callable[[list[Index]], list[Any]]
) -> list[Any]:
    """The contours' values, and the panels' for the other indices."""
    if rest := [index for index in indices if index[0] not in found]:
        found = found | {k: value for (k,), value in zip(rest, by_panels(rest), strict=True)}
    return [found[k] for (k,) in indices]
