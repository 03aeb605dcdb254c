"""Find the grid on which the points of a long table lie."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from legdiff.internal import Array, Indices

# A cluster of coordinates is one grid line if it spans at most this part of the least step.
_JITTER = 0.1
_LEAST_FILL = 0.1


@dataclass(frozen=True)
class GridLines:
    """One way to group a coordinate into grid lines: point p is on `centres[index[p]]`."""

    centres: Array
    index: Indices


@dataclass(frozen=True)
class Lattice:
    """A grid, and how many of its nodes the points occupy."""

    x: GridLines
    y: GridLines
    occupied: int

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.x.centres) * len(self.y.centres)

    @property
    def repeats(self) -> int:
        """The number of points that fall on a node already taken."""
        return len(self.x.index) - self.occupied

    def nodes(self) -> Indices:
        """Each point's flat index in an array of shape (len(x), len(y))."""
        return self.x.index * len(self.y.centres) + self.y.index


def cluster_lines(coordinate: Array) -> list[GridLines]:
    """The coordinate's distinct values, then clusters of them that rounding may have split.

    Only groupings with two lines or more, and 1.5 points a line or more, are given.
    """
    values, index, counts = np.unique(coordinate, return_inverse=True, return_counts=True)
    found = [GridLines(values, index)]
    gaps = np.diff(values)
    ranked = np.sort(gaps)[::-1]
    for jump in np.flatnonzero(ranked[1:] <= _JITTER * ranked[:-1])[:3]:
        starts = np.r_[True, gaps >= ranked[jump]]
        first = np.flatnonzero(starts)
        last = np.r_[first[1:], len(values)] - 1
        if np.max(values[last] - values[first]) <= _JITTER * ranked[jump]:
            # The median leaves a line where it is if most of its points agree.
            passed = np.cumsum(counts)
            middle = (passed[first] - counts[first] + passed[last]) // 2
            centres = values[np.searchsorted(passed, middle, side="right")]
            found.append(GridLines(centres, (np.cumsum(starts) - 1)[index]))
    return [lines for lines in found if 2 <= len(lines.centres) <= len(coordinate) / 1.5]


def find_lattice(in_x: list[GridLines], in_y: list[GridLines]) -> Lattice | None:
    """The smallest grid that merges fewest points; None if the points are scattered.

    Lines that are close on purpose stay apart, since merging them would merge their points.
    """
    found = []
    for x, y in product(in_x, in_y):
        size = len(x.centres) * len(y.centres)
        if len(x.index) < _LEAST_FILL * size:
            continue
        taken = np.zeros(size, dtype=bool)
        taken[x.index * len(y.centres) + y.index] = True
        occupied = int(np.count_nonzero(taken))
        if occupied >= max(_LEAST_FILL * size, 1.5 * len(x.centres), 1.5 * len(y.centres)):
            found.append(Lattice(x, y, occupied))
    return min(found, key=lambda lattice: (lattice.repeats, lattice.size), default=None)
