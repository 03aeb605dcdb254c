"""Legendre polynomials of any degree, through their recurrence and differential equation."""

from collections.abc import Sequence

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._calculus import at, replaced
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import Atom, Expr, variable
from legdiff_verify.symbolic._analysis._goal import Goal, Prover
from legdiff_verify.symbolic._analysis._normal import simplified, with_basic_angles
from legdiff_verify.symbolic._analysis._segments import segments
from legdiff_verify.symbolic._analysis._tactics._solver import by_solver_with_laws
from legdiff_verify.symbolic._analysis._text import text
from legdiff_verify.symbolic._prover._goal import Step

_MAX_GAP = 8
_FACT = "the recurrence and the differential equation of P"


def by_recurrence(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Write all in P and P' of the lowest degree. Legendre's equation needs x^2 != 1."""
    atoms = _legendre_atoms([goal.expr])
    if len(atoms) < 2:
        return None
    (lowered,) = _lowered([goal.expr], goal.domain)
    for one in _legendre_atoms([lowered]):
        x = one.args[2]
        if (one.args[1].integer or 0) > 1 and 0 in goal.domain.signs(1 - x * x):
            parts = [b for a in goal.domain.by_sign(x - 1) for b in a.by_sign(a.reduced(x + 1))]
            return None if goal.domain in parts else prover.cases(goal, parts, depth)
    step = prover.attempt(goal.about(lowered), depth) if lowered != goal.expr else None
    return step and goal.step(f"use {_FACT}", [step])


def by_induction_hypothesis(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Plain induction, with z3 for the step from the goal at n to the goal at n + 1."""
    if depth <= 0 or not goal.expr.has("P", "sin", "cos", "sum", "exp"):
        return None
    for name in sorted(goal.expr.names & goal.domain.integers):
        part, *others = segments(goal.domain, name)
        points, (first, is_closed) = part.points(interior=False), part.low
        if others or first is None or not (is_closed and part.base.is_integer(first)):
            continue
        if not prover.has_values(points, goal.expr, [name]):
            continue
        if part.high.value is not None:
            points = points.where(part.high.value - variable(name) - 1, not part.high.is_closed)
        now, then = _lowered([goal.expr, at(goal.expr, name, variable(name) + 1)], points)
        mark = variable("%h")  # Simplified as one expression, the two share their atoms.
        both = with_basic_angles(simplified(now * mark + then, points)).linear_in(mark.atoms[0])
        if both is None:
            continue
        later = Goal(points.where(both[0], goal.strict), both[1], goal.strict)
        start = Goal(part.base.fixing(name, first), at(goal.expr, name, first), goal.strict)
        if (step := by_solver_with_laws(prover, later, 0, hint=False)) and (
            base := prover.attempt(start, depth - 1)
        ):
            parts = [Step(f"start at {name} = {text(first)}", [base])]
            fact = f" and {_FACT}" if goal.expr.has("P") else ""
            parts.append(Step(f"the step, given the goal at {name}{fact}", [step]))
            return goal.step(f"by induction on {name}", parts)
    return None


def _legendre_atoms(exprs: Sequence[Expr]) -> list[Atom]:
    return list(dict.fromkeys(one for expr in exprs for one in expr.walk() if one.kind == "P"))


def _lowered(exprs: list[Expr], domain: Domain) -> list[Expr]:
    """The expressions must have values throughout, so that each degree in them is >= 0."""
    for _ in range(4 * _MAX_GAP):
        atoms, images = _legendre_atoms(exprs), {}
        for one in atoms:
            degree, r, x = one.args
            gaps = ((degree - each.arg).integer for each in atoms if each.args[2] == x)
            if any(gap is not None and 0 < gap <= _MAX_GAP for gap in gaps):
                n = degree - 1
                if r.integer == 0:
                    slope = fn.legendre(n, r + 1, x)
                    images[one] = x * fn.legendre(n, r, x) - (1 - x * x) * slope / degree
                elif domain.holds(r - 1):
                    images[one] = x * fn.legendre(n, r, x) + (n + r) * fn.legendre(n, r - 1, x)
            elif (r.integer or 0) > 1 and 0 not in domain.signs(1 - x * x):
                weight = (degree + r - 1) * (degree - r + 2)
                above = 2 * (r - 1) * x * fn.legendre(degree, r - 1, x)
                images[one] = (above - weight * fn.legendre(degree, r - 2, x)) / (1 - x * x)
        if not images:
            break
        exprs = [simplified(replaced(expr, images), domain) for expr in exprs]
    return exprs
