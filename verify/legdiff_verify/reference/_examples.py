"""The two test functions of the paper's Section 6: F(x, y) = f(x) g(y) / C."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

import mpmath

from legdiff_verify.reference._numbers import Float, to_float
from legdiff_verify.reference._piecewise import PiecewisePolynomial


class Factor(Protocol):
    """A function of one variable. Results are at mpmath's current precision."""

    def formula(self, variable: str) -> str:
        """The function as an expression that `coefficient` reads."""

    def value(self, t: float | Fraction, order: int = 0) -> Float:
        """The derivative of that order at t."""

    def coefficient(self, k: int) -> Float:
        """The coefficient of phi_k, from a closed form."""


@dataclass(frozen=True)
class _Spline:
    exact: PiecewisePolynomial

    def formula(self, variable: str) -> str:
        left, right = (
            " + ".join(f"({c})*{variable}^{n}" for n, c in enumerate(piece) if c)
            for piece in self.exact.pieces
        )
        return f"piecewise({variable} < {self.exact.breaks[1]}, {left}, {right})"

    def value(self, t: float | Fraction, order: int = 0) -> Float:
        return to_float(self.exact.derivative(order)(Fraction(t)))

    def coefficient(self, k: int) -> Float:
        return mpmath.sqrt(k + 0.5) * to_float(self.exact.moment(k))


class _Cosine:
    def formula(self, variable: str) -> str:
        return f"2*cos(pi*{variable})"

    def value(self, t: float | Fraction, order: int = 0) -> Float:
        return 2 * mpmath.pi**order * mpmath.cospi(to_float(Fraction(t) + Fraction(order, 2)))

    def coefficient(self, k: int) -> Float:
        """The integral of exp(i a t) P_k(t) is 2 i^k j_k(a), and j_0(pi) = 0."""
        if k % 2 or k == 0:
            return mpmath.mpf(0)
        return (-1) ** (k // 2) * mpmath.sqrt(8 * k + 4) * mpmath.besselj(k + 0.5, mpmath.pi)


@dataclass(frozen=True)
class Example:
    """F(x, y) = x_factor(x) y_factor(y) / divisor."""

    x_factor: Factor
    y_factor: Factor
    divisor: int

    @property
    def formula(self) -> str:
        return f"({self.x_factor.formula('x')}) * ({self.y_factor.formula('y')}) / {self.divisor}"


SPLINE = PiecewisePolynomial(
    breaks=(Fraction(-1), Fraction(0), Fraction(1)),
    pieces=tuple(
        tuple(map(Fraction, f"0 0 -1/8 0 1/12 -1/25 0 {highest}".split()))
        for highest in ("1/38 -1/108", "1/102 -1/198")
    ),
)
"""The paper's f, which is also its f_1."""

EXAMPLES = {
    "example1": Example(_Spline(SPLINE), _Spline(SPLINE), 947),
    "example2": Example(_Spline(SPLINE), _Cosine(), 26318),
}
