"""The real roots of a polynomial, by Descartes' rule of signs and bisection.

FLINT's own routine finds the complex roots too, which takes far longer at degrees in the hundreds.
"""

import functools
import itertools

from flint import arb, ctx, fmpq, fmpq_poly

from legdiff_verify.symbolic._analysis._expr import Expr


@functools.lru_cache(maxsize=256)
def real_roots(coefficients: tuple[Expr, ...], bits: int) -> list[arb]:
    """Of an irreducible polynomial, ascending, each to about this many bits."""
    poly, found = fmpq_poly([each.rational or 0 for each in coefficients]), []
    with ctx.workprec(bits + 8):
        if poly.degree() == 1:
            return [arb(-poly[0] / poly[1])]
        for low, high in _isolating_intervals(coefficients):
            starts_negative = poly(low) < 0
            while (high - low) * 2**bits > abs(low + high):
                middle = (low + high) / 2
                low, high = (
                    (middle, high) if (poly(middle) < 0) == starts_negative else (low, middle)
                )
            found.append(arb(low).union(arb(high)))
    return found


@functools.lru_cache(maxsize=256)
def _isolating_intervals(coefficients: tuple[Expr, ...]) -> list[tuple[fmpq, fmpq]]:
    """The roots are simple and irrational, so none is an end of an interval."""
    poly = fmpq_poly([each.rational or 0 for each in coefficients])
    *lower, top = (weight.bit_length() for weight in poly.numer().coeffs())
    sizes = (-((top - 1 - size) // (len(lower) - n)) for n, size in enumerate(lower))
    reach = fmpq(2) ** (2 + max(0, *sizes))  # Fujiwara's bound is below this.
    pending, found = [(fmpq(0), reach), (-reach, fmpq(0))], []
    while pending:
        low, high = pending.pop()
        unit = poly(fmpq_poly([low, high - low])).numer()  # (0, 1), and then (0, infinity)
        signs = [w > 0 for w in fmpq_poly(unit.coeffs()[::-1])(fmpq_poly([1, 1])).coeffs() if w]
        changes = sum(a != b for a, b in itertools.pairwise(signs))
        if changes > 1:
            pending += [((low + high) / 2, high), (low, (low + high) / 2)]
        elif changes:
            found.append((low, high))
    return found
