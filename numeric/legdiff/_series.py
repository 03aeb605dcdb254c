"""A finite Legendre series in two variables, on a rectangle."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from legdiff import _checks, _evaluation
from legdiff._errors import InputError
from legdiff._interval import half_width, to_unit
from legdiff._recurrence import normalisers
from legdiff._sequences import lp_norm
from legdiff._staircase import Staircase
from legdiff._types import SQUARE, Array, Domain, Order


class Series:
    """The sum of `coefficients[k, j]` phi_k(t) phi_j(tau), which cannot be changed.

    t and tau are x and y, mapped from `domain` onto [-1, 1]. Points, derivatives and the norm are
    in the user's own units. Outside its domain the series is extrapolated; at NaN it is NaN.
    """

    def __init__(self, coefficients: ArrayLike, domain: Domain = SQUARE) -> None:
        self._terms = Staircase((_checks.matrix(coefficients, "coefficients").copy(),))
        self._domain = _checks.domain(domain)

    @classmethod
    def _of(cls, terms: Staircase, domain: Domain) -> "Series":
        series = cls.__new__(cls)
        series._terms, series._domain = terms, domain
        return series

    @classmethod
    def from_numpy(cls, coefficients: ArrayLike, domain: Domain = SQUARE) -> "Series":
        """From the coefficients of P_k P_j, which `numpy.polynomial.legendre.legval2d` takes."""
        classical = _checks.matrix(coefficients, "coefficients")
        return cls(classical / np.outer(*map(normalisers, classical.shape)), domain)

    def to_numpy(self) -> Array:
        """The coefficients of P_k(t) P_j(tau), for `numpy.polynomial.legendre`."""
        return self._dense(self._terms.classical())

    @property
    def coefficients(self) -> Array:
        """The coefficients as a read-only matrix. For a cross it is made when first asked for."""
        view = self._matrix.view()
        view.flags.writeable = False
        return view

    @property
    def domain(self) -> Domain:
        """((x_low, x_high), (y_low, y_high))."""
        return self._domain

    def derivative(self, order: Order) -> "Series":
        """The derivative of order (a, b), in time linear in the number of coefficients."""
        in_x, in_y = _checks.order(order)
        x_scale, y_scale = (1 / half_width(interval) for interval in self._domain)
        terms = self._terms
        with np.errstate(over="ignore", invalid="ignore"):
            if in_x:
                terms = terms.differentiated(in_x, x_scale)
            if in_y:
                terms = terms.transposed().differentiated(in_y, y_scale).transposed()
        if not all(np.isfinite(block).all() for block in terms.blocks):
            raise InputError(
                f"The derivative of order {(in_x, in_y)} is past the range of float64. "
                "Lower the order, or rescale the data or the domain."
            )
        return self._of(terms, self._domain)

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The values at the points (x, y), which are broadcast against each other."""
        t, tau = self._mapped(x, y)
        try:
            shape = np.broadcast_shapes(t.shape, tau.shape)
        except ValueError:
            raise InputError(
                f"x has shape {t.shape} and y has shape {tau.shape}, which do not broadcast. "
                "For every pair of an x and a y, use .grid(x, y)."
            ) from None
        _checks.fits(math.prod(shape), "The result", "Take the points in batches.")
        points = (np.broadcast_to(axis, shape).ravel() for axis in (t, tau))
        return _evaluation.at_points(self._terms.classical(), *points).reshape(shape)[()]

    def grid(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The matrix whose entry [i, m] is the value at (x[i], y[m])."""
        t, tau = self._mapped(x, y)
        if max(t.ndim, tau.ndim) > 1:
            raise InputError(
                f"A grid needs two axes, not arrays of shapes {t.shape} and {tau.shape}. "
                "For a meshgrid, call the series itself."
            )
        _checks.fits(t.size * tau.size, "The grid", "Take it in parts.")
        return _evaluation.on_grid(self._terms.classical(), t.ravel(), tau.ravel())

    def norm(self) -> float:
        """The L2 norm over the domain, by Parseval's identity."""
        jacobian = math.prod(math.sqrt(half_width(interval)) for interval in self._domain)
        return jacobian * math.hypot(*(lp_norm(block, 2) for block in self._terms.blocks))

    def __repr__(self) -> str:
        rows, columns = self._terms.shape
        return f"<Series of degree ({rows - 1}, {columns - 1}) on {self._domain}>"

    @cached_property
    def _matrix(self) -> Array:
        return self._dense(self._terms)

    @staticmethod
    def _dense(terms: Staircase) -> Array:
        if len(terms.blocks) == 1:
            return terms.blocks[0]
        advice = "The series can be evaluated and differentiated without it."
        _checks.fits(math.prod(terms.shape), "The dense matrix of coefficients", advice)
        return terms.dense()

    def _mapped(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        return (
            np.asarray(to_unit(_checks.real_array(x, "x"), self._domain[0])),
            np.asarray(to_unit(_checks.real_array(y, "y"), self._domain[1])),
        )
