"""Whether an infinite sum converges."""

from legdiff_verify.symbolic._analysis._asymptotics import (
    LEVELS,
    Expansion,
    Series,
    expanded,
    limit,
)
from legdiff_verify.symbolic._analysis._calculus import Sum
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import PI, ZERO, Expr, atom, of, total, variable
from legdiff_verify.symbolic._prover._ring import StuckError

_BORDER = total(of(level) for level in LEVELS[1:4])
"""Minus the scale of 1/(k log k log log k), whose sum just diverges."""


def converges(series: Sum, domain: Domain) -> bool | None:
    """The answer for every point of the domain, or None. The terms must have values."""
    if not series.body.terms:
        return True
    try:
        steady, swing = alternation(series) or (series.body, ZERO)
        if not swing.terms:
            return expanded(steady, series.index, None, -1, domain, _by_comparison)
        if any(a.kind in ("sin", "cos", "floor") and series.index in a.names for a in swing.walk()):
            return expanded(series.body, series.index, None, -1, domain, _by_comparison)
        # Leibniz's test. The other functions lie in a Hardy field, so are monotone far out.
        height = limit(swing, series.index, None, -1, domain).value
        rest = converges(series.but(body=steady), domain)
        return rest if not height.terms else False if rest and domain.sign(height) else None
    except StuckError:
        return None


def alternation(series: Sum) -> tuple[Expr, Expr] | None:
    """(a, b) such that the term is a + (-1)^k b."""
    parts = series.body.linear_in(atom("cos", PI * variable(series.index)))
    return parts and (parts[1], parts[0])


def _by_comparison(expansion: Expansion, term: Series) -> bool | None:
    """With Bertrand's series, which decide all that `_BORDER` has levels for."""
    powers = {pair for scale in term.scales for monomial in scale.terms for pair in monomial}
    if any(one is LEVELS[4] or (one is LEVELS[3] and power != 1) for one, power in powers):
        return None
    if all(expansion.growth(scale + _BORDER) == -1 for scale in term.scales):
        return True
    growth = expansion.growth(expansion.lead(term)[0] + _BORDER)
    return None if growth is None else growth < 0
