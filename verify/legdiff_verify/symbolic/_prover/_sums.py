"""Sums without a closed form: merging those over nearly the same range, and term-by-term bounds."""

from legdiff_verify.symbolic._prover._algebra import MAX_FACTORS, Algebra, Total
from legdiff_verify.symbolic._prover._goal import Goal, Prover, Step
from legdiff_verify.symbolic._prover._gosper import summed
from legdiff_verify.symbolic._prover._ring import (
    GENS,
    ZERO,
    Poly,
    Ratio,
    by_monomials,
    by_powers,
    used,
)
from legdiff_verify.symbolic._prover._text import goal_text


def merged(algebra: Algebra, value: Ratio) -> Ratio:
    """The same value, with one sum for each set of sums whose limits differ by constants."""
    atoms = {gen: algebra.atoms.get(gen) for gen in used(value.num)}
    totals = {gen: atom for gen, atom in atoms.items() if isinstance(atom, Total)}
    parts = by_monomials(value.num, list(totals))
    if len(totals) < 2 or any(sum(key) > 1 for key in parts):
        return value
    groups: list[dict[int, Total]] = []
    for gen, total in totals.items():
        near = (group for group in groups if _near(next(iter(group.values())), total))
        if (group := next(near, None)) is None:
            groups.append(group := {})
        group[gen] = total
    result = Ratio(value.num)
    for group in (group for group in groups if len(group) > 1):
        weights = {gen: by_powers(value.num, gen)[1] for gen in group}
        if (one := _merge(algebra, [(group[gen], weights[gen]) for gen in group])) is not None:
            result += one - sum(weight * GENS[gen] for gen, weight in weights.items())
    return result / Ratio(value.den)


def _near(one: Total, other: Total) -> bool:
    gaps = (one.index.first - other.index.first, one.index.last - other.index.last)
    return all(gap.is_constant() and abs(gap.leading_coefficient()) < MAX_FACTORS for gap in gaps)


def _merge(algebra: Algebra, group: list[tuple[Total, Poly]]) -> Ratio | None:
    """One sum over the common range, plus the terms outside it; None if that range can be empty."""
    some = group[0][0].index
    first = max((t.index.first for t, _ in group), key=lambda end: _gap(end, some.first))
    last = min((t.index.last for t, _ in group), key=lambda end: _gap(end, some.last))
    if not algebra.scope.holds(last - first):
        return None
    inner = Algebra(algebra.scope.inside(first, last))
    body, outside = Ratio(0), Ratio(0)
    for total, weight in group:
        slot, start, end = total.index
        renamed = {slot: GENS[inner.scope.indices[-1].slot]}
        term = inner.adopt(total.body, total.algebra, renamed)
        body += term * inner.adopt(Ratio(weight), algebra, {})
        before = [start + i for i in range(_gap(first, start))]
        for at in before + [end - i for i in range(_gap(end, last))]:
            outside += algebra.adopt(total.body, total.algebra, {slot: at}) * weight
    return summed(algebra, body, inner) + outside


def _gap(one: Poly, other: Poly) -> int:
    return int((one - other).leading_coefficient())


def by_terms(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Prove the goal for each term of its sum, with an equal share of the rest or with none."""
    if goal.op == "!=" or len(goal.atoms(Total)) != 1:
        return None
    (gen,) = goal.atoms(Total)
    total, parts = goal.algebra.atoms[gen], by_powers(goal.poly, gen)
    if not isinstance(total, Total) or max(parts) > 1:
        return None
    slot, first, last = total.index
    inner, rest = Algebra(goal.algebra.scope.inside(first, last)), parts.get(0, ZERO)
    term = inner.adopt(total.body, total.algebra, {slot: GENS[inner.scope.indices[-1].slot]})
    term *= inner.adopt(Ratio(parts[1]), goal.algebra, {})

    def throughout(value: Ratio, op: str) -> list[Step] | None:
        goals = (Goal.on(part, inner, value, op) for part in inner.scope.flatten())
        steps = [prover.attempt(each, depth - 1) for each in goals]
        return [step for step in steps if step] if all(steps) else None

    share = inner.adopt(Ratio(rest), goal.algebra, {}) / (last - first + 1)
    if steps := throughout(term + share, goal.op):
        return Step(f"{goal_text(goal)}: term by term, each with its share of the rest", steps)
    if goal.op != "==" and (steps := throughout(term, ">=")):
        outside = prover.attempt(goal.about(rest), depth)
        return outside and Step(
            f"{goal_text(goal)}: for each term, and for the rest", [*steps, outside]
        )
    return None
