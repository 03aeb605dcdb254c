"""Tactics that rewrite a goal: plain signs, identities, factors and logarithms."""

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._expr import ONE, Expr, factored, product, term, total
from legdiff_verify.symbolic._analysis._goal import (
    ExhaustedError,
    FailsError,
    Goal,
    Prover,
    probe,
    seen_signs,
)
from legdiff_verify.symbolic._analysis._normal import vanishes
from legdiff_verify.symbolic._analysis._roots import cells, is_rational
from legdiff_verify.symbolic._prover._goal import Step


def by_inspection(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """The sign follows from intervals and sums of constraints; or the goal is hopeless."""
    domain, expr = goal.domain, goal.expr
    if not expr.terms and not goal.strict:
        return Step("the difference is identically zero")
    if domain.is_empty:
        return Step("this case has no points")
    if domain.holds(expr, goal.strict):
        if expr.rational is not None:
            return Step(str(goal))
        return goal.step("plain from the range" if expr.names else "by ball arithmetic")
    probe(goal)
    if domain.holds(-expr, not goal.strict) and not domain.names:
        raise FailsError(domain, {})
    return None


def by_identities(prover: Prover, goal: Goal, depth: int) -> Step | None:
    if (
        not goal.strict
        and not seen_signs(goal.domain, goal.expr)
        and vanishes(goal.expr, goal.domain)
    ):
        how = "the addition formulas" if goal.expr.has("sin", "cos") else "algebra"
        return goal.step(f"it is identically zero, by {how}")
    return None


def by_real_roots(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """A rational function of one variable keeps its sign between neighbouring roots."""
    domain = goal.domain
    names = goal.expr.names or domain.names
    if len(names) != 1 or not is_rational(goal.expr):
        return None
    rows = [row for row in domain.constraints if row.expr.names == names and is_rational(row.expr)]
    for place, (sign, *signs) in cells([goal.expr, *(row.expr for row in rows)]):
        if sign < goal.strict and all(s >= r.strict for s, r in zip(signs, rows, strict=True)):
            (name,) = names
            if len(rows) < len(domain.constraints) or name in domain.integers:
                return None
            raise FailsError(domain, {name: place})
    return goal.step("true at each real root in range, and at a point between each two")


def by_factors(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Drop the factors whose signs can be told, and make cases by the others."""
    domain, (content, factors) = goal.domain, factored(goal.expr)
    if not factors or [times for _, times in factors] == [1]:
        return None
    sign, steps, is_equivalent = 1 if content > 0 else -1, list[Step](), True
    unknown: list[Expr] = []
    for factor, times in sorted(factors, key=lambda pair: len(pair[0].key)):
        is_square, strict = times.denominator > 1 or times % 2 == 0, goal.strict and times > 0
        is_equivalent &= times < 0 or 0 not in domain.signs(factor) or strict
        if is_square and not (strict and 0 in domain.signs(factor)):
            continue
        if found := domain.sign(factor, strict):
            sign *= 1 if is_square else found
        else:
            unknown += [factor, factor] if is_square else [factor]
    while len(unknown) > 1:
        factor = unknown.pop(0)
        if len(seen_signs(domain, factor)) < 2:
            found, proof = prover.sign(domain, factor, goal.strict, depth)
            if found:
                sign, steps = sign * found, steps + proof
                continue
        parts = domain.by_sign(factor)
        return prover.cases(goal, parts, depth - 1) if depth > 0 and domain not in parts else None
    rest = goal.about(product(unknown) * sign)
    try:
        step = prover.prove(rest, depth)
    except FailsError:
        if is_equivalent:
            raise
        return None
    if step is None:
        raise ExhaustedError
    if not unknown:
        return goal.step("by the sign of each factor", steps)
    return goal.step("remove the factors and divisors of known sign", [*steps, step])


def by_logarithms(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """Compare two positive products by their logarithms, or two sums of logarithms by products."""
    domain, expr = goal.domain, goal.expr
    logs = expr.collect(lambda one: one.kind == "log")
    if (
        depth > 0
        and len(logs) > 1
        and all(w.rational and len(m) == 1 == m[0][1] for m, w in logs.items())
    ):
        step = prover.prove(goal.about(fn.exp(expr) - 1), depth - 1)
        return step and goal.step("take exponentials", [step])
    if not any(one.kind == "exp" and one.names for one in expr.atoms):
        return None
    if len(expr.names) == 1 and not any(
        one.arg.has("log", "lgamma") for one in expr.atoms if one.kind == "exp"
    ):
        return None
    groups = expr.collect(lambda one: bool(one.names) and one.kind in ("exp", "abs"))
    if len(groups) != 2 or any(
        one.kind in ("sum", "P", "zeta") and one.names for one in expr.atoms
    ):
        return None
    signs, steps = [], []
    for monomial, weight in groups.items():
        for part in (term(monomial), weight):
            sign, proof = prover.sign(domain, part, True)
            if not sign:
                parts = domain.by_sign(weight if part is weight else _root_of(term(monomial)))
                is_new = depth > 0 and domain not in parts and not part.has("sum", "P")
                return prover.cases(goal, parts, depth - 1) if is_new else None
            steps += proof
        signs.append(sign)
    if sum(signs):
        return None
    sides = (fn.log(term(monomial)) + fn.log(weight) for monomial, weight in groups.items())
    gap = total(side * sign for side, sign in zip(sides, signs, strict=True))
    step = prover.prove(goal.about(gap), depth)
    if step is None and expr.has("lgamma"):
        raise ExhaustedError
    return step and goal.step("take logarithms of its two parts", [*steps, step])


def _root_of(monomial: Expr) -> Expr:
    """What may make a product of exponentials and absolute values vanish."""
    return product(one.arg if one.kind == "abs" else ONE for one in monomial.atoms)
