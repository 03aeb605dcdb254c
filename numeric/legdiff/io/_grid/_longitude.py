"""Join the two pieces of a region that lies across the seam of its longitudes."""

import numpy as np

from legdiff.internal import Array
from legdiff.io._formats._text._header import geographic_axis, without_unit
from legdiff.io._grid._labels import is_monotonic
from legdiff.io._reading import Reading


def joined(coordinate: Array, name: str, reading: Reading) -> Array:
    """The coordinate, with 360 degrees between its pieces removed if it is a longitude."""
    if geographic_axis(name) != "x":
        return coordinate
    distinct = np.unique(coordinate)
    if len(distinct) < 3 or not np.ptp(distinct) <= 360:
        return coordinate
    gaps = np.diff(distinct)
    widest, seam = int(gaps.argmax()), 360 - np.ptp(distinct)
    if gaps[widest] <= max(2 * seam, 3 * np.median(gaps), 10):
        return coordinate
    west = coordinate > distinct[widest]
    # From 0 to 360 the seam is at Greenwich, and from -180 to 180 opposite it.
    if distinct[-1] > 180:
        reading.notes.append(
            f"{without_unit(name)} crosses 0 degrees, so 360 was subtracted west of there"
        )
        return np.where(west, coordinate - 360, coordinate)
    reading.notes.append(
        f"{without_unit(name)} crosses 180 degrees, so 360 was added east of there"
    )
    return np.where(west, coordinate, coordinate + 360)


def joined_axis(axis: Array, values: Array, name: str, reading: Reading) -> tuple[Array, Array]:
    """The same for a grid's axis. `values` has a row for each of its points."""
    if geographic_axis(name) != "x":
        return axis, values
    if (whole := joined(axis, name, reading)) is not axis:
        if is_monotonic(whole):
            return whole, values
        # Both -180 and 180 may be listed. Any other repeat is left to be refused.
        rows = np.unique(whole, return_index=True)[1]
        rows = rows if len(np.unique(axis)) == len(axis) else np.argsort(whole)
        return whole[rows], values[rows]
    if np.any(np.abs(np.diff(axis)) > 180) and len(axis) > 2 and np.ptp(axis) <= 360:
        reading.notes.append(
            f"{without_unit(name)} goes round the globe, and was continued past its seam"
        )
        return np.unwrap(axis, period=360), values
    return axis, values
