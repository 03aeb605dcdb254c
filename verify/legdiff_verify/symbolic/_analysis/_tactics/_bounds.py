"""Tactics that put a bound in the place of an atom: a classical one, or an estimate of a sum."""

import contextlib
from collections.abc import Iterator

from legdiff_verify.symbolic._analysis._balls import sign_of
from legdiff_verify.symbolic._analysis._calculus import Sum, at, fresh_name, replaced
from legdiff_verify.symbolic._analysis._estimates import enclosure, estimates
from legdiff_verify.symbolic._analysis._expr import ZERO, Atom, Expr, of, total, variable
from legdiff_verify.symbolic._analysis._facts import ACCURACIES, GAMMA_FAMILY, bound
from legdiff_verify.symbolic._analysis._goal import FailsError, Goal, Prover
from legdiff_verify.symbolic._analysis._text import text
from legdiff_verify.symbolic._prover._goal import Step
from legdiff_verify.symbolic._prover._ring import StuckError


def by_classical_bounds(prover: Prover, goal: Goal, depth: int) -> Step | None:
    return None if goal.expr.has("lgamma") else _by_bounds(prover, goal, depth)


def by_stirling(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """The same with log gamma, which its slope more often settles, so that this comes later."""
    return _by_bounds(prover, goal, depth) if depth > 0 and goal.expr.has("lgamma") else None


def _by_bounds(prover: Prover, goal: Goal, depth: int) -> Step | None:
    kinds = (*GAMMA_FAMILY, "floor", "P", "sin", "cos")
    atoms = [one for one in goal.expr.atoms if one.names and one.kind in kinds]
    if not atoms:
        return None
    family = [one for one in atoms if one.kind in GAMMA_FAMILY]
    for accuracy in ACCURACIES[: 2 + 2 * depth if family else 1]:
        weaker, facts, steps = goal, list[str](), list[Step]()
        for one in family or atoms:
            parts = weaker.expr.linear_in(one)
            side, proof = prover.sign(goal.domain, parts[0], False) if parts else (0, [])
            if side and (found := bound(one, side, goal.domain, accuracy)):
                weaker = _bounded(weaker, one, side, found.value, found.strict)
                facts, steps = [*facts, found.fact], steps + proof
        if facts and (step := prover.attempt(weaker, max(0, depth - 1))):
            return goal.step(f"use {'; '.join(dict.fromkeys(facts))}", [*steps, step])
    return None


def _bounded(goal: Goal, one: Atom, side: int, value: Expr, strict: bool) -> Goal:
    """The goal with a bound for an atom whose coefficient has the sign `side`."""
    parts = goal.expr.linear_in(one)
    assert parts
    gains = strict and goal.domain.holds(parts[0] * side, strict=True)
    return goal.about(parts[0] * value + parts[1], goal.strict and not gains)


def by_sum_enclosures(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """A constant with long sums in it."""
    if goal.expr.names or not goal.expr.has("sum"):
        return None
    sign = sign_of(enclosure(prover, goal.expr, 100 * 5**prover.effort))
    if sign < 0:
        raise FailsError(goal.domain, {})
    return goal.step("by ball arithmetic, with a bound on each tail") if sign else None


def by_sum_estimates(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Compare a sum with an integral or a simpler sum, perhaps after its first terms."""
    one = next((one for one in reversed(list(goal.expr.walk())) if one.kind == "sum"), None)
    if depth <= 0 or one is None:
        return None
    domain, parts = goal.domain, goal.expr.linear_in(one)
    series = domain.opened(one, goal.expr.names)
    if series.last is not None and not domain.holds(series.last - series.first):
        count = series.last - series.first + 1
        cases = [domain.where_zero(count), domain.where(count, strict=True)]
        is_new = domain.holds(count) and cases[0].fixed != domain.fixed
        return prover.cases(goal, cases, depth) if is_new else None
    known, steps = prover.sign(domain, parts[0], False) if parts else (0, [])
    for head, rest in _after_first_terms(prover, goal, series):
        for side in (known,) if known else (-1, 1):
            for estimate in estimates(prover, domain, rest.but(body=rest.body * side)):
                value = head + estimate.value * side
                if not prover.has_values(domain, estimate.value):
                    continue
                for strict in (False, True)[: 1 + (goal.strict and estimate.can_be_strict)]:
                    first, *others = estimate.premises
                    premises = [first.about(first.expr, strict), *others]
                    if known:
                        weaker = _bounded(goal, one, side, value, strict)
                    else:
                        weaker = _unknown(goal, one, side, value, strict)
                    left = depth - 1 if weaker.expr.has("sum") else depth - bool(known)
                    if proofs := prover.attempt_all([*premises, weaker], left):
                        relation = f"{'>' if side > 0 else '<'}{'' if strict else '='}"
                        claim = f"{text(of(one), domain)} {relation} {text(value, domain)}"
                        why = Step(f"{claim}, by {estimate.fact}", proofs[:-1])
                        return goal.step("bound the sum", [*steps, why, proofs[-1]])
    return None


def _after_first_terms(prover: Prover, goal: Goal, series: Sum) -> Iterator[tuple[Expr, Sum]]:
    yield ZERO, series
    for count in (1, 4, 16)[: 1 + prover.effort]:
        rest = series.but(first=series.first + count)
        if rest.last is None or goal.domain.holds(rest.last - rest.first):
            yield series.head(count), rest


def _unknown(goal: Goal, one: Atom, side: int, value: Expr, strict: bool) -> Goal:
    """The goal for every real number that the bound and the atom's sign allow."""
    z = variable(fresh_name(goal.domain.taken | goal.expr.names, "SZ"))
    domain = goal.domain.where((z - value) * side, strict)
    if sign := goal.domain.sign(of(one), strict=False):
        domain = domain.where(z * sign, bool(goal.domain.sign(of(one))))
    return Goal(domain, replaced(goal.expr, {one: z}), goal.strict)


def by_terms(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Make one of the sums over the same range, and prove the goal for each of its terms."""
    sums = [one for one in goal.expr.atoms if one.kind == "sum"]
    if depth <= 0 or not sums or any(one.args[1:] != sums[0].args[1:] for one in sums):
        return None
    groups = goal.expr.collect(sums.__contains__)
    rest, series = groups.pop((), ZERO), goal.domain.opened(sums[0], goal.expr.names)
    if any(len(monomial) > 1 or monomial[0][1] != 1 for monomial in groups):
        return None
    index = variable(series.index)
    body = total(at(m[0][0].arg, m[0][0].tag, index) * weight for m, weight in groups.items())
    inner, count = goal.domain.inside(series), series.last and series.last - series.first + 1
    options = [[Goal(inner, body), goal.about(rest)]]
    if count is None or goal.domain.holds(count, strict=True):
        options.append([Goal(inner, body, goal.strict), goal.about(rest, False)])
        options += [[Goal(inner, body + rest / count, goal.strict)]] if count else []
    for goals in options:
        with contextlib.suppress(StuckError):
            if steps := prover.attempt_all(goals, depth - 1):
                return goal.step("term by term", steps)
    return None
