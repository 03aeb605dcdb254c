"""Steps between neighbours on a grid that the slopes on both sides agree not to explain."""

from typing import NamedTuple

import numpy as np

from legdiff._fitting._samples import Samples, Scattered, row_blocks

_LINES = 260  # that are searched along each axis, at most


class Jump(NamedTuple):
    """The largest of the steps, and the nodes between which it lies."""

    height: float
    place: tuple[float, float]


def find_jump(samples: Samples, noise: float) -> Jump | None:
    """A jump along enough lines of the grid, far above noise of this standard deviation."""
    if isinstance(samples, Scattered):
        return None
    count, largest = 0, Jump(0.0, (0.0, 0.0))
    for axis, along in enumerate(samples.grid):
        stride = len(samples.grid[1 - axis]) // _LINES + 1
        lines, steps = np.moveaxis(samples.values, axis, 1)[::stride], np.diff(along)
        for rows in row_blocks(lines.shape) if len(along) >= 8 else ():
            bends = np.diff(np.diff(lines[rows]) / steps)
            up, down = bends[:, 2:-3], -bends[:, 3:-2]
            height = np.minimum(np.abs(up), np.abs(down))
            pairs = np.maximum(np.abs(bends[:, 1:]), np.abs(bends[:, :-1]))
            beside = np.maximum(pairs[:, :-4], pairs[:, 4:])
            # A difference of two slopes has at most this standard deviation.
            spread = 2.5 * noise / np.minimum(np.minimum(steps[2:-4], steps[3:-3]), steps[4:-2])
            found = (up * down > 0) & (height > 4 * beside) & (height > 4.5 * spread)
            sizes = np.where(found, height * steps[3:-3], 0)
            count += int(found.sum())
            if sizes.max() > largest.height:
                line, at = np.unravel_index(sizes.argmax(), sizes.shape)
                middle, across = (
                    along[at + 3 : at + 5].mean(),
                    samples.grid[1 - axis][::stride][rows][line],
                )
                largest = Jump(sizes.max(), (across, middle) if axis else (middle, across))
    side = min(samples.values.shape)
    return largest if count >= min(max(4, side // 3), side, 12) else None
