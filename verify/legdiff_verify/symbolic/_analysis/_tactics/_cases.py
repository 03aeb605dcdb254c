"""Tactics that cut the domain into parts."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._balls import exact, is_moderate
from legdiff_verify.symbolic._analysis._calculus import at, derivative, fresh_name
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    ONE,
    PI,
    ZERO,
    Expr,
    atom,
    factored,
    number,
    term,
    variable,
)
from legdiff_verify.symbolic._analysis._goal import Goal, Prover, seen_signs
from legdiff_verify.symbolic._analysis._normal import simplified, vanishes
from legdiff_verify.symbolic._analysis._segments import divisors, segments
from legdiff_verify.symbolic._analysis._text import constraint_text
from legdiff_verify.symbolic._prover._goal import Step
from legdiff_verify.symbolic._prover._ring import StuckError

_MAX_RESIDUES = 12


def by_absolute_values(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Settle the sign under an absolute value."""
    domain = goal.domain
    whole = [
        a
        for e in (goal.expr, *(x for a in goal.expr.walk() if a.kind != "sum" for x in a.args))
        for m in e.terms
        for a, n in m
        if a.kind == "abs" and n >= 1
    ]
    for one in sorted(whole, key=lambda one: len(one.key)):
        if not domain.sign(one.arg, strict=False):
            parts = [domain.where(one.arg), domain.where(-one.arg)]
            if (linear := goal.expr.linear_in(one)) and domain.holds(-linear[0]):
                both = [goal.about(linear[1] + linear[0] * one.arg * side) for side in (1, -1)]
                steps = [prover.prove(both[0], depth)]
                steps += [steps[0] and prover.prove(both[1], depth)]
                if all(steps):
                    return goal.step("for either sign under abs", filter(None, steps))
            elif all(part.sign(one.arg, strict=False) for part in parts):
                return prover.cases(goal, parts, depth)
            return None
    return None


def by_parity(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Make cases by a remainder, for (-1)^n and floor(n/2)."""
    domain = goal.domain
    for one in goal.expr.walk():
        if one.kind in ("sin", "cos", "floor"):
            turns = one.arg if one.kind == "floor" else one.arg / (2 * PI)
            for name in sorted(one.names & domain.integers):
                parts = turns.linear_in(atom("var", tag=name))
                if parts and (step := parts[0].rational) and 1 < step.q <= _MAX_RESIDUES:
                    new = fresh_name(domain.taken | goal.expr.names, "mjk")
                    wider = replace(domain, integers=domain.integers | {new})
                    images = (variable(new) * int(step.q) + j for j in range(int(step.q)))
                    return prover.cases(goal, [wider.fixing(name, x) for x in images], depth)
    return None


def by_fractional_parts(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Under floor, write a real variable as an integer plus a number in [0, 1)."""
    domain = goal.domain
    for one in (one for one in goal.expr.walk() if one.kind == "floor"):
        for name in sorted(one.names - domain.integers):
            parts, x = one.arg.linear_in(atom("var", tag=name)), variable(name)
            if (
                depth > 0
                and parts
                and parts[0].integer
                and not (domain.holds(x) and domain.holds(1 - x))
            ):
                taken = domain.taken | goal.expr.names
                whole, rest = fresh_name(taken, "mjk"), variable(fresh_name(taken, "tuv"))
                wider = replace(domain, integers=domain.integers | {whole})
                part = wider.where(rest).where(1 - rest, True).fixing(name, variable(whole) + rest)
                return prover.cases(goal, [part], depth)
    return None


def each_value(domain: Domain, name: str, most: int) -> list[Domain] | None:
    """A part for each value of an integer variable, if it has no more than these."""
    low, high = domain.box.get(name, (None, None))
    if low is None or high is None or not (is_moderate(low) and is_moderate(high)):
        return None
    first, last = int(exact(low).ceil()), int(exact(high).floor())
    if last - first >= most:
        return None
    return [domain.fixing(name, number(value)) for value in range(first, last + 1)]


def by_few_values(prover: Prover, goal: Goal, depth: int) -> Step | None:
    for name in sorted(goal.expr.names & goal.domain.integers):
        if parts := each_value(goal.domain, name, 12 * 4**prover.effort):
            return prover.cases(goal, parts, depth)
    return None


def by_late_start(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Take the first values of an integer variable one by one."""
    if depth <= 0 or not goal.expr.has("sum", "P", "floor", "lgamma"):
        return None
    for name in sorted(goal.expr.names & goal.domain.integers):
        start = segments(goal.domain, name)[0].low.value
        if start is None or not goal.domain.is_integer(start):
            continue
        for count in (1, 4, 16, 64)[: 1 + prover.effort]:
            late = goal.domain.where(variable(name) - start - count)
            whole = goal.domain.holds(variable(name) - start)
            if whole and prover.attempt(goal.within(late), depth - 1):
                early = [goal.domain.fixing(name, start + i) for i in range(count)]
                return prover.cases(goal, [*early, late], depth)
    return None


def by_touching_points(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Cut where the sides touch, or where a derivative changes its sign."""
    if depth <= 0 or len(goal.expr.names) < 2 or goal.expr.has("P"):
        return None
    for name in sorted(goal.expr.names, key=lambda name: (name in goal.domain.integers, name)):
        for place in list(dict.fromkeys(_turning_points(goal, name)))[:3]:
            gap = variable(name) - place
            if len(seen_signs(goal.domain, gap)) == 2 and prover.has_values(goal.domain, place):
                parts = [goal.domain.where(gap), goal.domain.where(-gap)]
                if step := prover.cases(goal, parts, depth - 1):
                    return step
    return None


def _turning_points(goal: Goal, name: str) -> Iterator[Expr]:
    domain, expr = goal.domain, goal.expr
    for place in (*map(variable, sorted(expr.names - {name})), ONE, ZERO):
        with contextlib.suppress(StuckError):
            if vanishes(at(expr, name, place), domain):
                yield place
    for divisor in divisors(expr, name):
        with contextlib.suppress(StuckError):
            for factor, _ in factored(simplified(derivative(expr / divisor, name), domain))[1]:
                yield from _zeros(factor, name)


def _zeros(expr: Expr, name: str) -> Iterator[Expr]:
    """A guess at where it vanishes, if it is linear in the variable or its logarithm."""
    x, forms = variable(name), [expr]
    groups = expr.collect(lambda one: name in one.names)
    if len(groups) == 2:
        first, second = (fn.log(term(monomial) * weight) for monomial, weight in groups.items())
        forms.append(first - second)
    for form in forms:
        if parts := form.linear_in(x.atoms[0]):
            yield -parts[1] / parts[0]
        for one in form.atoms:
            inner = one.arg.linear_in(x.atoms[0]) if one.kind == "log" else None
            parts = form.linear_in(one) if inner else None
            if inner and parts and name not in parts[0].names | parts[1].names:
                yield (fn.exp(-parts[1] / parts[0]) - inner[1]) / inner[0]


def by_contraposition(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Where the goal fails, so does a condition that is not linear."""
    for row in goal.domain.constraints if depth > 0 else ():
        if any(one.kind != "var" and one.names for one in row.expr.atoms):
            others = goal.domain.among(each for each in goal.domain.constraints if each != row)
            opposite = Goal(others.where(-goal.expr, not goal.strict), *row.negation)
            if step := prover.attempt(opposite, depth - 1):
                return goal.step(f"else {constraint_text(row, goal.domain)} would fail", [step])
    return None
