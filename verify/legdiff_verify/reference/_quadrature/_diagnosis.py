"""Say why halving boxes did not bring an integral within reach."""

import math
from collections.abc import Sequence

import flint

from legdiff_verify import RefusalError
from legdiff_verify.reference._integrand._formula import Formula
from legdiff_verify.reference._integrand._structure import critical
from legdiff_verify.reference._numbers import log2_above
from legdiff_verify.reference._quadrature._intervals import Box, has_no_root, place, real_range


def out_of_reach(unsettled: Sequence[tuple[Formula, Box, Box]]) -> RefusalError:
    """From the boxes that were left, each with its formula and its place for the user."""
    causes = [(*_cause(formula, box), near) for formula, box, near in unsettled]
    _, cause, near = min(causes, key=lambda found: found[0])
    return RefusalError(f"The integral is out of reach near {place(near)}: {cause}")


def _cause(formula: Formula, box: Box) -> tuple[int, str]:
    """What the box shows, and its rank. A low rank is the likelier to explain the others."""
    enclosure, plane = real_range(formula, box), len(box) == 2
    if log2_above(enclosure) == math.inf:
        rule = " One that does not separate must be bounded." * plane
        return 0, f"no bound on the function was found there.{rule}"
    if plane and not all(has_no_root(t, box) for _, tests in critical(formula) for t in tests):
        return 1, (
            "the function has a kink, a jump or a singular point there. One that does not "
            "separate may have kinks and jumps along straight lines, but not along a curve."
        )
    points = (tuple(side.at(flint.fmpq(i, 13)) for side in box) for i in (1, 3, 4, 8, 12))
    first, *others = (real_range(formula, point) for point in points)
    if all(1000 * abs(value - first) < enclosure.rad() for value in others):
        return 3, "the formula's terms cancel there, so that its values cannot be bounded closely."
    return 2, "the function oscillates or varies too fast there."
