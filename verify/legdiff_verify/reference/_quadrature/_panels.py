"""Choose Gauss rules for a formula times Legendre polynomials, with a rigorous error bound.

If g is analytic with |g| <= M inside the ellipse with foci ±1 whose half-axes add up to rho,
the n-point rule errs by at most (64/15) M rho^(2-2n) / (rho^2 - 1). Complex ball arithmetic
gives M for a whole box at once, so no peak or pole can hide between the nodes. A box is
halved until a modest n will do, or until the formula on it is too small to matter. In two
variables the bound is applied to each in turn, with the other real.
"""

import heapq
import math
from dataclasses import dataclass, field

import flint

from legdiff_verify.reference._clock import tick
from legdiff_verify.reference._integrand._formula import Formula
from legdiff_verify.reference._numbers import Ball, log2_above
from legdiff_verify.reference._quadrature._diagnosis import out_of_reach
from legdiff_verify.reference._quadrature._intervals import (
    Box,
    Interval,
    complex_range,
    precision,
    probe,
    probed_value,
    real_range,
    round_up,
)

_RHOS = (2, 3, 4, 5.5, 8, 16, 64, 2**9, 2**13, 2**20, 2**32)
_STRIPS = 6
# The limits, for one variable and for two. Depth counts halvings.
_MAX_BOXES = {1: 20_000, 2: 6000}
_MAX_DEPTH = {1: 2500, 2: 240}
_MAX_UNBOUNDED_DEPTH = {1: 2500, 2: 48}


@dataclass(frozen=True)
class Region:
    """A box in the coordinates (x, v), and the formula on it, which includes the Jacobian."""

    box: Box
    formula: Formula
    y: Formula | None = None
    """y in terms of x and v, linear in each. None if y is v, or there is only x."""
    transposed: bool = False
    """Whether this x is the user's y."""

    def unmapped(self, box: Box) -> Box:
        """The box's centre, in the user's variables."""
        if self.y is not None:
            y = self.y.scale * self.y.monic(*(side.centre for side in box))
            box = box[0], Interval(y, y)
        return box[::-1] if self.transposed else box


@dataclass(frozen=True, eq=False)
class Panel:
    """A box of a region, and how to apply a product of Gauss rules to it."""

    region: Region
    box: Box
    nodes: tuple[int, ...]
    bits: int


@dataclass
class Plan:
    panels: list[Panel] = field(default_factory=list)
    scale: float = -math.inf
    """log2 of the largest contribution seen. Errors are kept below 2^(scale - bits)."""
    error: Ball = field(default_factory=lambda: flint.arb(0))
    """A ball about 0 that holds what the panels' sums miss."""

    def neglect(self, log2_size: float) -> None:
        if log2_size > -math.inf:
            self.error += flint.arb(0, flint.arb(2) ** math.ceil(log2_size))


def plan(regions: list[Region], degrees: tuple[int, ...], bits: int) -> Plan:
    """Panels good for every P_k(x) P_j(y) up to `degrees`.

    The box that may contribute most is taken first, so that the scale is known before the
    small ones are judged. Among unbounded boxes the smallest is, which finds a pole soon.
    """
    result, count = Plan(), 0
    queue: list[tuple[float, int, int, Region, Box]] = []

    def push(region: Region, box: Box) -> None:
        nonlocal count
        count += 1
        with precision(bits + 2 * _depth(box)):
            size = log2_above(real_range(region.formula, box)) + _log2_volume(box)
        deepest = (_MAX_DEPTH if size < math.inf else _MAX_UNBOUNDED_DEPTH)[len(box)]
        if count > _MAX_BOXES[len(box)] + 4 * len(regions) or _depth(box) > deepest:
            unsettled = [(region, box), *(entry[3:] for entry in heapq.nsmallest(50, queue))]
            with precision(bits + 4 * _depth(box)):
                raise out_of_reach([(r.formula, b, r.unmapped(b)) for r, b in unsettled])
        heapq.heappush(queue, (-size, -_depth(box), count, region, box))

    for region in regions:
        with precision(bits + 2 * _depth(region.box) + 64):
            probed_value(region.formula, region.box, region.unmapped)
        push(region, region.box)
    while queue:
        tick()
        negative_size, _, _, region, box = heapq.heappop(queue)
        if -negative_size <= result.scale - bits:
            result.neglect(-negative_size)
            continue
        working = round_up(bits + 32 + 2 * _depth(box))
        with precision(working):
            seen = log2_above(probed_value(region.formula, box, region.unmapped)) + _log2_volume(
                box
            )
            result.scale = max(result.scale, seen)
            nodes = [
                _nodes(region, box, axis, degrees, bits, result.scale) for axis in range(len(box))
            ]
            if all(nodes):
                result.panels.append(Panel(region, box, tuple(nodes), working))
                result.neglect(result.scale - bits + 1)
                continue
            axis = _axis_to_halve(region.formula, box, nodes)
        for half in box[axis].halves():
            push(region, (*box[:axis], half, *box[axis + 1 :]))
    return result


def _nodes(
    region: Region, box: Box, axis: int, degrees: tuple[int, ...], bits: int, scale: float
) -> int:
    """Nodes enough along one axis for an error below 2^(scale - bits); 0 if that takes too many."""
    slanted = degrees[1] if axis == 0 and region.y and 0 in region.y.axes else 0
    half, best = float(box[axis].width) / 2, math.inf
    for rho in _RHOS:
        size = log2_bound(region.formula, box, axis, rho)
        # The ellipse lies inside the one about [-1, 1] with the half-axis 1 + excess, and
        # there Bernstein's inequality bounds P_k.
        excess = half * ((rho + 1 / rho) / 2 - 1)
        size += degrees[axis] * math.log2(1 + excess + math.sqrt(excess * (2 + excess)))
        size += slanted * math.log2(rho) + _log2_volume(box) + math.log2(64 / 15 / (rho**2 - 1))
        needed = 1 + (size - (scale - bits)) / (2 * math.log2(rho))
        if not needed < best:
            break
        best = needed
    affordable = bits / 3 + 10 + (degrees[axis] + slanted) / 2
    return round_up(math.ceil(max(best, 2))) if best <= affordable else 0


def log2_bound(formula: Formula, box: Box, axis: int, rho: float) -> float:
    """A bound on the formula with one side widened to its ellipse; infinite unless analytic.

    A wide ball overestimates, so if one rectangle round the ellipse fails, strips are tried.
    """
    balls: list[Ball | flint.acb] = [side.ball() for side in box]
    radius = flint.arb(rho)
    centre, quarter = flint.arb(box[axis].centre), flint.arb(box[axis].width / 4)
    long, short = quarter * (radius + 1 / radius), quarter * (radius - 1 / radius)
    for strips in (1, _STRIPS):
        size = -math.inf
        for i in range(1 - strips, strips, 2):
            balls[axis] = flint.acb(centre + long * flint.arb(i, 1) / strips, flint.arb(0, short))
            size = max(size, log2_above(complex_range(formula, balls)))
            if size == math.inf:
                break
        else:
            break
    return size


def _axis_to_halve(formula: Formula, box: Box, nodes: list[int]) -> int:
    """The widest axis that failed of itself, and not through the other side's width.

    So a singular edge is approached across it, and not cut up along it.
    """

    def analytic_alone(axis: int) -> bool:
        point = probe(box)
        line = (*point[:axis], box[axis], *point[axis + 1 :])
        return log2_bound(formula, line, axis, 3) < log2_bound(formula, box, axis, 3) == math.inf

    if len(box) == 1:
        return 0
    singular = [axis for axis, n in enumerate(nodes) if not n and not analytic_alone(axis)]
    return max(singular or (0, 1), key=lambda axis: box[axis].width)


def _depth(box: Box) -> int:
    return max(0, *(side.depth for side in box))


def _log2_volume(box: Box) -> int:
    """An upper bound."""
    return sum(1 - side.depth for side in box)
