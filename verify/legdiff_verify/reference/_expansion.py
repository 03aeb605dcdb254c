"""A function's integrals against Legendre polynomials, as a sum of products of simpler ones."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

from legdiff_verify.reference._integrand._formula import Formula, X, add, substitute
from legdiff_verify.reference._integrand._structure import separate
from legdiff_verify.reference._integrand._symmetry import symmetric_integral
from legdiff_verify.reference._numbers import Ball, Float, to_ball, to_float
from legdiff_verify.reference._quadrature._integral import Integral
from legdiff_verify.reference._quadrature._line import Line
from legdiff_verify.reference._quadrature._square import squares
from legdiff_verify.reference._quadrature._sums import Index

_Factor: TypeAlias = tuple[Integral, Index]


class Expansion:
    """Whatever separates into g(x) h(y) is integrated in one variable; the rest over the square."""

    def __init__(self, formula: Formula, dimension: int) -> None:
        self._formula = formula
        self._balls: dict[_Factor, Ball] = {}
        self._terms: list[list[tuple[Integral, slice]]] = []
        if dimension == 1:
            self._terms.append([(Line(formula), slice(1))])
            return
        line, rest = cache(Line), []
        for term in [formula] if separate(formula) else formula.parts("add"):
            pairs = separate(term)
            if pairs is None:
                rest.append(term)
            for g, h in pairs or ():
                self._terms.append([(line(g), slice(1)), (line(substitute(h, X, X)), slice(1, 2))])
        if rest:
            self._terms += [[part] for part in squares(add(*rest))]

    def exact(self, index: Index) -> Fraction | None:
        """The integral, if it is known to be rational."""
        if not self._inexact_factors(index):
            return Fraction(self._total(index, {}, Fraction))
        return symmetric_integral(self._formula, index)

    def enclose(self, indices: Sequence[Index], bits: int) -> list[Ball]:
        self._balls = self._evaluated(indices, lambda part, wanted: part.enclose(wanted, bits))
        return [self._total(index, self._balls, to_ball) for index in indices]

    def estimate(self, indices: Sequence[Index]) -> list[Float]:
        """mpmath's values for some of the indices that were last enclosed."""
        values = self._evaluated(indices, lambda part, wanted: part.estimate(wanted))
        return [self._total(index, values, to_float) for index in indices]

    def certified(self, index: Index) -> bool:
        """Whether the last enclosure of this integral was rigorous."""
        return all(part.certified for part, _ in self._inexact_factors(index))

    def look_for_zero(self, index: Index) -> None:
        """Try to prove zero each factor that the last enclosure did not tell from zero."""
        for part, own in self._inexact_factors(index):
            if self._balls[part, own].contains(0):
                part.look_for_zero(own)

    def _nonzero_terms(self, index: Index) -> list[list[_Factor]]:
        terms = ([(part, index[axes]) for part, axes in term] for term in self._terms)
        return [term for term in terms if all(part.exact(own) != 0 for part, own in term)]

    def _inexact_factors(self, index: Index) -> list[_Factor]:
        factors = (factor for term in self._nonzero_terms(index) for factor in term)
        return [(part, own) for part, own in factors if part.exact(own) is None]

    def _evaluated(
        self, indices: Sequence[Index], compute: Callable[[Integral, list[Index]], list[Any]]
    ) -> dict[_Factor, Any]:
        """Ask each integral once, for all that is needed of it, so that the nodes are shared."""
        needed: dict[Integral, dict[Index, None]] = {}
        for index in indices:
            for part, own in self._inexact_factors(index):
                needed.setdefault(part, {})[own] = None
        return {
            (part, own): value
            for part, wanted in needed.items()
            for own, value in zip(wanted, compute(part, list(wanted)), strict=True)
        }

    def _total(
        self, index: Index, values: dict[_Factor, Any], convert: Callable[[Fraction], Any]
    ) -> Any:
        return sum(
            math.prod(
                values[part, own] if (exact := part.exact(own)) is None else convert(exact)
                for part, own in term
            )
            for term in self._nonzero_terms(index)
        )
