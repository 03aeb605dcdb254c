"""What the integrals over the interval and over the square have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from legdiff_verify.reference._integrand._formula import Formula
from legdiff_verify.reference._integrand._symmetry import symmetric_integral
from legdiff_verify.reference._numbers import Ball, Float
from legdiff_verify.reference._quadrature._panels import Plan
from legdiff_verify.reference._quadrature._sums import ARB, MPMATH, Index, Route, panel_sums
from legdiff_verify.reference._quadrature._tails import Tail

_SURVEY_BITS = 24


class Integral(ABC):
    """The integrals of one formula against P_k(x), or P_k(x) P_j(y), for any index.

    Construction refuses a formula that is not real or not integrable: symmetry alone would
    call the integral of 1/x zero.
    """

    certified = True
    """Whether the last enclosure was rigorous."""

    def __init__(self, formula: Formula, dimension: int, *, polynomial: bool) -> None:
        self.formula = formula
        self._polynomial = polynomial
        self._exact: dict[Index, Fraction | None] = {}
        self._bits = _SURVEY_BITS
        self._plan: Plan
        self._tails: list[Tail] = []
        if not polynomial:
            self._prepare((0,) * dimension)

    @abstractmethod
    def _prepare(self, degrees: Index) -> None:
        """Set the plan, the tails and `certified`, for the current precision."""

    @abstractmethod
    def _integrate_polynomials(self, index: Index) -> Fraction: ...

    def _by_symmetry(self, index: Index) -> Fraction | None:
        return symmetric_integral(self.formula, index)

    def look_for_zero(self, index: Index) -> None:
        """Make a last, slow attempt to prove that the integral is zero. `exact` has the result."""
        return

    def exact(self, index: Index) -> Fraction | None:
        """The integral, if it is known to be a rational number."""
        if index not in self._exact:
            if self._polynomial:
                self._exact[index] = self._integrate_polynomials(index)
            else:
                self._exact[index] = self._by_symmetry(index)
        return self._exact[index]

    def enclose(self, indices: Sequence[Index], bits: int) -> list[Ball]:
        """Balls whose radii are near 2^-bits of the integral of the formula's magnitude."""
        self._bits = bits
        self._prepare(tuple(map(max, zip(*indices, strict=True))))
        tails = [tail.enclose([k for (k,) in indices]) for tail in self._tails]
        return [total + self._plan.error for total in self._sums(indices, ARB, tails)]

    def estimate(self, indices: Sequence[Index]) -> list[Float]:
        """mpmath's values for some of the indices that were last enclosed."""
        tails = [tail.estimate([k for (k,) in indices]) for tail in self._tails]
        return self._sums(indices, MPMATH, tails)

    def _sums(self, indices: Sequence[Index], route: Route, tails: list[list[Any]]) -> list[Any]:
        shares = [panel_sums(panel, indices, self._bits, route) for panel in self._plan.panels]
        return [sum(share[i] for share in shares + tails) for i in range(len(indices))]
