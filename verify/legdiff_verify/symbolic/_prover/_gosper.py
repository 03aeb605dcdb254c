"""Closed forms of sums that telescope, by Gosper's algorithm. Polynomials are a special case."""

from legdiff_verify.symbolic._prover._algebra import Algebra
from legdiff_verify.symbolic._prover._ring import (
    GENS,
    ONE,
    SLOTS,
    ZERO,
    Poly,
    Ratio,
    by_monomials,
    by_powers,
    monomial,
    substitute,
    used,
)

_MAX_SHIFT = 60


def summed(outer: Algebra, body: Ratio, inner: Algebra) -> Ratio:
    """The sum of `body` over the inner algebra's last index, whose range is nowhere empty."""
    slot, first, last = inner.scope.indices[-1]
    body = Ratio(inner.reduce(body.num), body.den)
    moving = [gen for gen in used(body.num) if gen >= SLOTS and slot in inner.needs(GENS[gen])]
    closed, rest = Ratio(0), Ratio(0)
    for powers, part in by_monomials(body.num, moving).items():
        kernel = Ratio(monomial(moving, powers), body.den)
        term, primitive = kernel * part, _antidifference(outer, part, kernel, inner)
        if primitive is None:
            rest += term
        else:
            closed += outer.adopt(primitive + term, inner, {slot: last})
            closed -= outer.adopt(primitive, inner, {slot: first})
    return closed + outer.total(rest, inner)


def _antidifference(outer: Algebra, part: Poly, kernel: Ratio, inner: Algebra) -> Ratio | None:
    """G with G(i + 1) - G(i) = part(i) kernel(i) below the last i, and no pole up to the last i.

    Both facts are checked here, so nothing rests on the way in which G was found.
    """
    slot, first, last = inner.scope.indices[-1]
    steps = Algebra(outer.scope.inside(first, last - 1))

    def at(value: Ratio, shift: int) -> Ratio:
        return steps.adopt(value, inner, {slot: GENS[slot] + shift})

    if at(kernel, 0) == 0:
        return None
    multiple = _multiple(part, at(kernel, 1) / at(kernel, 0), slot)
    if multiple is None:
        return None
    term, primitive = kernel * part, kernel * multiple
    for factor, _ in primitive.den.factor()[1]:
        if term.den.gcd(factor).is_constant() and not inner.sign(factor, strict=True):
            return None
    defect = at(primitive, 1) - at(primitive, 0) - at(term, 0)
    return primitive if steps.reduce(defect.num).is_zero() else None


def _multiple(part: Poly, quotient: Ratio, slot: int) -> Ratio | None:
    """The rational R with R(i + 1) quotient(i) - R(i) = part(i), if there is one."""
    if any(gen >= SLOTS for gen in quotient.gens):
        return None

    def shifted(poly: Poly, by: int) -> Poly:
        return substitute(poly, {slot: GENS[slot] + by})

    # quotient = a(i) c(i + 1) / (b(i) c(i)), where a(i) and b(i + h) are coprime for all h > 0
    a, b, c = quotient.num, quotient.den, ONE
    for h in range(1, _MAX_SHIFT) if slot in used(a) and slot in used(b) else ():
        common = a.gcd(shifted(b, h))
        if slot in used(common):
            a, b = a / common, b / shifted(common, -h)
            for j in range(1, h + 1):
                c *= shifted(common, -j)
    b = shifted(b, -1)
    # a(i) x(i + 1) - b(i) x(i) = c(i) part(i), for a polynomial x
    top = int((c * part).degrees()[slot]) + 1 + _spare(a, b, slot)
    powers = [GENS[slot] ** n for n in range(top + 1)]
    weights = _solve([a * shifted(x, 1) - b * x for x in powers], c * part, slot)
    if weights is None:
        return None
    solution = sum((w * x for w, x in zip(weights, powers, strict=True)), Ratio(0))
    return solution * Ratio(b, c)


def _spare(a: Poly, b: Poly, slot: int) -> int:
    """The degree of x at which the two leading terms of the equation may both cancel."""
    ours, theirs = by_powers(a, slot), by_powers(b, slot)
    top = max(ours)
    gap = Ratio(theirs.get(top - 1, ZERO) - ours.get(top - 1, ZERO), ours[top]).form
    if gap is None or not gap.is_constant():
        return 0
    return max(0, min(_MAX_SHIFT, int(gap.leading_coefficient().floor())))


def _solve(columns: list[Poly], target: Poly, slot: int) -> list[Ratio] | None:
    """Weights, free of the slot, with which the columns add up to the target."""
    parts = [by_powers(poly, slot) for poly in (*columns, target)]
    powers = sorted({power for part in parts for power in part})
    rows = [[Ratio(part.get(power, ZERO)) for part in parts] for power in powers]
    pivots: dict[int, list[Ratio]] = {}
    rows.reverse()  # From the highest power down, the system is nearly triangular.
    for column in reversed(range(len(columns))):
        pivot = next((row for row in rows if row[column] != 0), None)
        if pivot is not None:
            pivots[column] = pivot
            rows = [_cleared(row, pivot, column) for row in rows if row is not pivot]
    if any(row[-1] != 0 for row in rows):
        return None
    weights = [Ratio(0)] * len(columns)
    for column, row in reversed(pivots.items()):
        substituted = sum((x * w for x, w in zip(row, weights, strict=False)), Ratio(0))
        weights[column] = (row[-1] - substituted) / row[column]
    return weights


def _cleared(row: list[Ratio], pivot: list[Ratio], column: int) -> list[Ratio]:
    if row[column] == 0:
        return row
    scale = row[column] / pivot[column]
    return [x - scale * y for x, y in zip(row, pivot, strict=True)]
