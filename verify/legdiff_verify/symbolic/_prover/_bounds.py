"""Tactics that remove an atom: by squaring it, or by putting a known bound in its place."""

import math
from collections.abc import Iterator

from legdiff_verify.symbolic._prover._algebra import Algebra, NormRatio, Power, Root, Total
from legdiff_verify.symbolic._prover._goal import Goal, Prover, Step
from legdiff_verify.symbolic._prover._pointwise import split_root
from legdiff_verify.symbolic._prover._ring import (
    GENS,
    Poly,
    Ratio,
    by_monomials,
    by_powers,
    monomial,
)
from legdiff_verify.symbolic._prover._special import supnorm
from legdiff_verify.symbolic._prover._text import goal_text, letter, poly_text, ratio_text


def by_squaring(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """a + b s >= 0 if one term is >= 0 and is the larger in square, or if both are >= 0."""
    if goal.op[0] != ">" or not goal.atoms(Root) or (goal.atoms(Total) and prover.effort < 2):
        return None
    gen = max(goal.atoms(Root))
    a, b, radicand = split_root(goal, gen)
    gap = a * a - b * b * radicand
    for sign, main, reason in (
        (a, gap, "a >= 0 and by a^2 - b^2 s^2"),
        (b, -gap, "b >= 0 and by b^2 s^2 - a^2"),
        (b, a, "b >= 0 and by a"),
    ):
        first = prover.attempt(goal.about(sign, ">="), depth)
        if first and (second := prover.attempt(goal.about(main), depth)):
            root = poly_text(goal.algebra, GENS[gen])
            why = f"it is a + b s with s = {root}, and holds by {reason} {goal.op} 0"
            return Step(f"{goal_text(goal)}: {why}", [first, second])
    return None


def by_power_bounds(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """In a x^u + b y^u with a >= 0, put a rational lower bound in the place of (x/y)^u."""
    if goal.op[0] != ">":
        return None
    powers: dict[int, dict[int, Ratio]] = {}
    for gen, atom in goal.algebra.atoms.items():
        if isinstance(atom, Power) and gen in goal.atoms(Power):
            powers.setdefault(atom.slot, {})[gen] = atom.base
    for slot, bases in powers.items():
        terms = list(by_monomials(goal.poly, list(bases)).items())
        for (ours, a), (theirs, b) in (terms, terms[::-1]) if len(terms) == 2 else ():
            if goal.algebra.evident(a):
                quotient = Ratio(1)
                for base, up, down in zip(bases.values(), ours, theirs, strict=True):
                    quotient *= base ** (up - down)
                divisor = poly_text(goal.algebra, monomial(list(bases), theirs))
                for bound, rule in _below_power(quotient, GENS[slot], letter(goal.region, slot)):
                    if step := prover.attempt(Goal.of(goal.algebra, bound * a + b, goal.op), depth):
                        q = ratio_text(goal.algebra, quotient)
                        use = f"divide by {divisor}, and with q = {q} use {rule}"
                        return Step(f"{goal_text(goal)}: {use}", [step])
    return None


def _below_power(q: Ratio, u: Poly, name: str) -> Iterator[tuple[Ratio, str]]:
    """Lower bounds on q^u, for q > 0 and an integer u >= 0."""
    yield (q - 1) * u + 1, f"Bernoulli's inequality q^{name} >= 1 + {name}*(q - 1)"
    if len(q.gens) == 1:  # A Taylor polynomial of odd degree lies below exp everywhere.
        z = (q - 1) / q * u
        taylor = sum((z**n / math.factorial(n) for n in range(10)), Ratio(0))
        yield taylor, f"q^{name} >= exp(z) >= 1 + z + ... + z^9/9!, where z = {name}*(1 - 1/q)"


def by_norm_bounds(prover: Prover, goal: Goal, depth: int) -> Step | None:
    """With r a variable, bound l2norm by supnorm."""
    algebra = goal.algebra
    for gen, atom in list(algebra.atoms.items()):
        if not isinstance(atom, NormRatio) or gen not in goal.atoms(NormRatio) or goal.op[0] != ">":
            continue
        parts = by_powers(goal.poly, gen)
        for sign, bound, why in _norm_ratio_bounds(algebra, atom.k, atom.r):
            if all(algebra.evident(sign * part) for power, part in parts.items() if power):
                weaker = sum((bound**power * part for power, part in parts.items()), Ratio(0))
                if step := prover.attempt(Goal.of(algebra, weaker, goal.op), depth):
                    relation = f"{poly_text(algebra, GENS[gen])} {'>=' if sign > 0 else '<='}"
                    use = f"{relation} {ratio_text(algebra, bound)}, {why}"
                    return Step(f"{goal_text(goal)}: use {use}", [step])
    return None


def _norm_ratio_bounds(algebra: Algebra, k: Poly, r: Poly) -> Iterator[tuple[int, Ratio, str]]:
    """Bounds on l2norm / supnorm: 1 marks a lower one, and -1 an upper one."""
    yield 1, algebra.sqrt(Ratio(2)) / (k - r + 1), "by Nikolskii's inequality"
    yield -1, algebra.sqrt(Ratio(2)), "as the interval has length 2"
    if algebra.scope.holds(r - 1) and algebra.scope.holds(k - r):
        # The coefficients are 2^r sqrt(x y) B with x = k + 1/2 and y = l + 1/2. Their squares add
        # up to l2norm^2, and times sqrt(y) they add up to supnorm.
        x = Ratio(2 * k + 1) / 2
        largest = algebra.power(x / 2, 2 * r - 2) / algebra.factorial(r - 1)
        squared = algebra.power(Ratio(2), r) * algebra.sqrt(x) * largest / supnorm(algebra, k, r)
        why = "by Parseval's identity and B <= (k + 1/2)^(2r-2) / (4^(r-1) (r-1)!)"
        yield -1, algebra.sqrt(squared), why
