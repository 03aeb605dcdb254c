"""The fields of the accuracy benchmark, with exact derivatives from SymPy."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import sympy
from sympy import Piecewise, atan, cos, cosh, exp, log, pi, sin, sqrt, tanh

x, y = sympy.symbols("x y", real=True)
ORDERS = ((1, 0), (2, 0), (4, 0), (1, 1), (0, 2), (2, 2))


@dataclass(frozen=True)
class Field:
    name: str
    formula: sympy.Expr
    shape: tuple[int, int] = (129, 129)
    domain: tuple[tuple[float, float], tuple[float, float]] = ((-1, 1), (-1, 1))

    def axes(self):
        return [np.linspace(*ends, n) for ends, n in zip(self.domain, self.shape, strict=True)]

    def exact(self, order=(0, 0), points=None):
        """A derivative on the grid, or else at the points."""
        points = points or np.meshgrid(*self.axes(), indexing="ij")
        values = _compiled(self.formula, order)(*points)
        return np.broadcast_to(values, points[0].shape).astype(float)

    def noisy(self, level, seed):
        """Samples with white noise of `level` times their standard deviation, and that noise."""
        values = self.exact()
        noise = level * values.std()
        generator = np.random.default_rng([seed, *self.name.encode()])
        return values + noise * generator.standard_normal(self.shape), noise


@cache
def _compiled(formula, order):
    return sympy.lambdify((x, y), formula.diff(x, order[0], y, order[1]), "numpy", cse=True)


def _franke():
    u, v = 9 * x, 9 * y
    return (
        3 * exp(-((u - 2) ** 2 + (v - 2) ** 2) / 4) / 4
        + 3 * exp(-((u + 1) ** 2) / 49 - (v + 1) / 10) / 4
        + exp(-((u - 7) ** 2 + (v - 3) ** 2) / 4) / 2
        - exp(-((u - 4) ** 2) - (v - 7) ** 2) / 5
    )


def _plate():
    """Navier's series for a simply supported plate under a uniform load, to nine terms."""
    return sum(
        sin(m * pi * x) * sin(n * pi * y) / (m * n * (m**2 + n**2) ** 2)
        for m in (1, 3, 5)
        for n in (1, 3, 5)
    )


def _piecewise():
    """The factor of the paper's examples, whose seventh derivative jumps at 0."""
    common = -(x**2) / 8 + x**4 / 12 - x**5 / 25
    return Piecewise(
        (common + x**7 / 38 - x**8 / 108, x < 0), (common + x**7 / 102 - x**8 / 198, True)
    )


def _peaks():
    return (
        3 * (1 - x) ** 2 * exp(-(x**2) - (y + 1) ** 2)
        - 10 * (x / 5 - x**3 - y**5) * exp(-(x**2) - y**2)
        - exp(-((x + 1) ** 2) - y**2) / 3
    )


UNIT = ((0, 1), (0, 1))

# The method was developed on these, and on others like them.
DEVELOPMENT = (
    Field("Franke", _franke(), domain=UNIT),
    Field("Runge", 1 / (1 + 25 * (x**2 + y**2))),
    Field("tanh front", tanh(20 * (x - 0.3 * y - 0.1))),
    Field("diagonal front", tanh(9 * (y - x)), domain=UNIT),
    Field("plate", _plate(), domain=UNIT),
    Field("clamped plate", (1 - x**2) ** 2 * (1 - y**2) ** 2),
    Field("oscillation", sin(12 * x + 1) * cos(7 * y)),
    Field("log pole", log((x - 1.2) ** 2 + (y - 0.3) ** 2)),
    Field("Example 2", _piecewise() * 2 * cos(pi * y) / 26318),
    Field("ring wave", cos(10 * (x**2 + y**2))),
    Field("exponential", exp(x + y / 2), shape=(41, 33)),
    Field("peaks", _peaks(), shape=(65, 81), domain=((-3, 3), (-3, 3))),
    Field("bump on a slope", 5 * x - 3 * y + exp(-20 * ((x - 0.2) ** 2 + y**2)), shape=(101, 61)),
    Field("straight front", tanh(30 * (x + 0.2)) * (2 + sin(2 * y)), shape=(161, 49)),
    Field("front on a swell", tanh(40 * (x - 0.2)) + y**2 * cos(x)),
    Field("round plate", (1 - x**2 - y**2) ** 2 + x**3 * y**3, shape=(65, 65)),
)

# These took no part in any choice of method or constant, but for the guard on outliers in corners.
HELD_OUT = (
    Field("vortex", y * (1 - exp(-8 * (x**2 + y**2 + 0.01))) / (x**2 + y**2 + 0.01), (96, 96)),
    Field("soliton", 1 / cosh(3 * (x - 2 * y)) ** 2, (200, 60), ((-4, 4), (0, 1))),
    Field("chirp", sin(6 * x**2 + 3 * x * y), (150, 110), ((0, 2), (-1, 1))),
    Field("boundary layer", (1 - exp(-15 * x)) * cos(2 * y + x), (80, 120), UNIT),
    Field("cone", sqrt(x**2 + 2 * y**2 + 0.04), (75, 75)),
    Field("curved front", atan(8 * (x - sin(2 * y) / 2)), (180, 140)),
    Field("Example 1", _piecewise() * _piecewise().subs(x, y) / 947, (101, 101)),
    Field("two scales", sin(2 * x + y) + sin(17 * x - 11 * y) / 30, (256, 256)),
    Field("Rosenbrock", (1 - x) ** 2 + 10 * (y - x**2) ** 2 + x**3 * y**3, (50, 40)),
    Field("heat", exp(-(x**2) / (4 * y)) / sqrt(y), (64, 48), ((-3, 3), (0.1, 1))),
    Field("corner peak", (1 + 2 * x + y) ** -3, (33, 33), UNIT),
    Field("wave packet", exp(-6 * (x**2 + y**2)) * cos(14 * x + 5 * y), (128, 90)),
)
