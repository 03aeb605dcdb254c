"""The affine map between a user's interval and [-1, 1]."""

from legdiff._types import Array, Interval


def half_width(interval: Interval) -> float:
    """dx/dt, for t in [-1, 1]."""
    return (interval[1] - interval[0]) / 2


def to_unit(x: Array, interval: Interval) -> Array:
    """Map to [-1, 1]. The ends map exactly, and an interval far from 0 loses no digits."""
    low, high = interval
    if low == -high:
        return x / high
    return ((x - low) - (high - x)) / (high - low)
