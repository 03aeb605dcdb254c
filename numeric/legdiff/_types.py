"""Type names shared by the numeric code."""

from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Order: TypeAlias = tuple[int, int]
Interval: TypeAlias = tuple[float, float]
Domain: TypeAlias = tuple[Interval, Interval]
Real: TypeAlias = float | Fraction

SQUARE: Domain = ((-1.0, 1.0), (-1.0, 1.0))
