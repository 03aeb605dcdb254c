"""Piecewise polynomials with rational coefficients and breaks, integrated exactly."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import flint

from legdiff_verify.reference._numbers import from_fmpq, to_fmpq


@dataclass(frozen=True)
class PiecewisePolynomial:
    """`pieces[i]`, a tuple of coefficients from the constant term up, holds from `breaks[i]`
    to `breaks[i + 1]`. The breaks ascend from -1 to 1."""

    breaks: tuple[Fraction, ...]
    pieces: tuple[tuple[Fraction, ...], ...]

    def derivative(self, order: int = 1) -> "PiecewisePolynomial":
        """The derivative of each piece."""
        pieces = self.pieces
        for _ in range(order):
            pieces = tuple(tuple(n * c for n, c in enumerate(piece))[1:] for piece in pieces)
        return PiecewisePolynomial(self.breaks, pieces)

    def __call__(self, x: Fraction) -> Fraction:
        """The value at x; at a break, that of the piece on its right."""
        piece = self.pieces[sum(x >= point for point in self.breaks[1:-1])]
        return from_fmpq(_polynomial(piece)(to_fmpq(x)))

    def moment(self, k: int) -> Fraction:
        """The integral of f P_k over [-1, 1]. Times sqrt(k + 1/2), it is the coefficient."""
        legendre, total = flint.fmpq_poly.legendre_p(k), flint.fmpq(0)
        for (a, b), piece in zip(pairwise(self.breaks), self.pieces, strict=True):
            primitive = (_polynomial(piece) * legendre).integral()
            total += primitive(to_fmpq(b)) - primitive(to_fmpq(a))
        return from_fmpq(total)


def _polynomial(coefficients: tuple[Fraction, ...]) -> flint.fmpq_poly:
    return flint.fmpq_poly([to_fmpq(c) for c in coefficients])
