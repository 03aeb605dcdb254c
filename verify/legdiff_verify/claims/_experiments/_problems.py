"""The two examples: their exact and approximate coefficients, and the errors of a recovery."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property

import mpmath
import numpy as np

import legdiff
from legdiff.internal import Array
from legdiff_verify.reference.internal import EXAMPLES, SPLINE, Factor

ORDER = (2, 0)
DEGREE = 160
"""Exact coefficients are computed up to here."""
GRID = np.linspace(-1, 1, 101)
"""The paper does not say how it measured errors. Its Tables 2 and 3 match this grid."""


def _spline(t: Array) -> Array:
    left, right = (np.polyval([float(c) for c in piece[::-1]], t) for piece in SPLINE.pieces)
    return np.where(t < 0, left, right)


def _cosine(t: Array) -> Array:
    return 2 * np.cos(np.pi * t)


def _exact_values(factor: Factor, points: Array, order: int) -> Array:
    with mpmath.workdps(30):
        return np.array([float(factor.value(t, order)) for t in points.tolist()])


class Problem:
    """Recover the (2, 0) derivative of F(x, y) = f(x) g(y) / C.

    F separates, so each of its coefficient matrices is an outer product of two vectors, and a grid
    of 250,001 points a side is never formed.
    """

    def __init__(self, name: str, *samplers: Callable[[Array], Array]) -> None:
        example = EXAMPLES[name]
        self.divisor = example.divisor
        self._factors = example.x_factor, example.y_factor
        self._samplers = samplers

    def _product(self, along_x: Array, along_y: Array) -> Array:
        return np.outer(along_x, along_y) / self.divisor

    @cached_property
    def _exact(self) -> Array:
        with mpmath.workdps(30):
            vectors = [[float(f.coefficient(k)) for k in range(DEGREE + 1)] for f in self._factors]
        return self._product(*map(np.array, vectors))

    def coefficients(self, degree: int) -> Array:
        """The reference's coefficients, rounded to float64."""
        return self._exact[: degree + 1, : degree + 1]

    def trapezoid(self, degree: int, step: str) -> Array:
        """The coefficients by the trapezoid rule on the uniform grid with this step."""
        return self._product(*(_trapezoid(f, degree, step) for f in self._samplers))

    def _derivative(self, points: Array) -> Array:
        pairs = zip(self._factors, ORDER, strict=True)
        return self._product(*(_exact_values(f, points, order) for f, order in pairs))

    @cached_property
    def derivative(self) -> Array:
        """The exact derivative on `GRID`."""
        return self._derivative(GRID)

    def grid_errors(self, recovered: legdiff.Series) -> dict[str, float]:
        """The step times the root of the sum of squares on `GRID`, and the largest error there."""
        errors = recovered.grid(GRID, GRID) - self.derivative
        step = float(GRID[1] - GRID[0])
        return {"L2": step * float(np.linalg.norm(errors)), "C": float(np.abs(errors).max())}

    def true_error(self, recovered: legdiff.Series) -> float:
        """The L2 norm of the error, by a Gauss rule on each side of the break at 0.

        64 nodes are exact for the polynomials here, and resolve the cosine to rounding.
        """
        nodes, weights = legdiff.gauss(64)
        points, shares = np.concatenate([nodes - 1, nodes + 1]) / 2, np.tile(weights, 2) / 2
        errors = recovered.grid(points, points) - self._derivative(points)
        return float(np.sqrt(shares @ errors**2 @ shares))


@cache
def _trapezoid(function: Callable[[Array], Array], degree: int, step: str) -> Array:
    axis = np.linspace(-1, 1, int(2 / Fraction(step)) + 1)
    return legdiff.project_samples(function(axis), axis, degree=degree)


EXAMPLE_1 = Problem("example1", _spline, _spline)
EXAMPLE_2 = Problem("example2", _spline, _cosine)
