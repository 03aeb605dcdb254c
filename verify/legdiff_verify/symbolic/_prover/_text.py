"""Goals and regions as the plain text of a certificate."""

from flint import fmpz

from legdiff_verify.symbolic._prover._algebra import (
    Algebra,
    Factorial,
    NormRatio,
    Power,
    Root,
    Total,
)
from legdiff_verify.symbolic._prover._goal import Goal
from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import (
    SLOTS,
    Poly,
    Ratio,
    by_monomials,
    linear_parts,
    monomial,
    used,
)
from legdiff_verify.symbolic._prover._scope import Scope

_LETTERS = "uvwxyzpqstabcdefghij"
_MAX_TERMS = 12
_MAX_DIGITS = 40


def letter(region: Region, slot: int) -> str:
    """The slot's name, which is none of the user's."""
    return [name for name in _LETTERS if name not in region.values][slot]


def goal_text(goal: Goal) -> str:
    return f"{gathered_text(goal.algebra, goal.poly)} {goal.op} 0"


def gathered_text(algebra: Algebra, poly: Poly) -> str:
    """With the terms that share their atoms gathered."""
    gens = [gen for gen in used(poly) if gen >= SLOTS]
    groups = by_monomials(poly, gens) if gens else {}
    if not 0 < len(groups) <= _MAX_TERMS:
        return poly_text(algebra, poly)
    terms = []
    for powers, part in groups.items():
        sign, atoms = 1 if part.leading_coefficient() > 0 else -1, monomial(gens, powers)
        if len(part) == 1:
            text = poly_text(algebra, sign * part * atoms)
        else:
            text = f"({poly_text(algebra, sign * part)})*{poly_text(algebra, atoms)}"
        terms.append(("+ " if sign > 0 else "- ") + text.removesuffix("*1"))
    return _joined(sorted(terms))


def region_text(region: Region) -> str:
    """As in "k = u + 2*v + 4, l = u, with v <= 9"."""
    algebra = Algebra(Scope(region))
    values = [f"{name} = {poly_text(algebra, value)}" for name, value in region.values.items()]
    limits = []
    for limit in region.limits:
        constant = linear_parts(limit)[1]
        limits.append(f"{poly_text(algebra, constant - limit)} <= {constant}")
    return ", ".join(values or ["no variables"]) + (", with " if limits else "") + ", ".join(limits)


def ratio_text(algebra: Algebra, value: Ratio) -> str:
    if value.den.is_one():
        return poly_text(algebra, value.num)
    return f"{_factor(algebra, value.num)}/{_factor(algebra, value.den)}"


def poly_text(algebra: Algebra, poly: Poly) -> str:
    """A long polynomial shows its first and last terms, and a long number its first digits."""
    count, gens = len(poly), used(poly)
    shown = range(count) if count <= _MAX_TERMS else (0, 1, 2, count - 1)
    terms = []
    for i in shown:
        weight, powers = poly.coefficient(i), poly.monomial(i)
        factors = [_power(algebra, gen, powers[gen]) for gen in gens if powers[gen]]
        if abs(weight.p) != 1 or not factors:
            factors.insert(0, number_text(abs(weight.p)))
        below = "" if weight.q == 1 else f"/{number_text(weight.q)}"
        terms.append(("- " if weight < 0 else "+ ") + "*".join(factors) + below)
    if count > _MAX_TERMS:
        terms.insert(-1, f"+ [{count - len(shown)} more terms]")
    return _joined(terms)


def _joined(terms: list[str]) -> str:
    text = " ".join(terms) or "+ 0"
    return text[2:] if text[0] == "+" else "-" + text[2:]


def number_text(number: int | fmpz) -> str:
    digits = str(fmpz(number))
    return digits if len(digits) <= _MAX_DIGITS else f"{digits[:8]}[{len(digits) - 8} more digits]"


def _factor(algebra: Algebra, poly: Poly) -> str:
    text = gathered_text(algebra, poly)
    return text if text.isalnum() else f"({text})"


def _power(algebra: Algebra, gen: int, times: int) -> str:
    match algebra.atoms.get(gen):
        case Root(radicand):
            text = f"sqrt({poly_text(algebra, radicand)})"
        case Factorial(argument):
            text = f"{_factor(algebra, argument)}!"
        case Power(base, slot):
            inner, name = ratio_text(algebra, base), letter(algebra.scope.region, slot)
            exponent = name if times == 1 else f"({times}*{name})"
            return f"{inner if inner.isalnum() else f'({inner})'}^{exponent}"
        case NormRatio(k, r):
            at = f"({poly_text(algebra, k)}, {poly_text(algebra, r)})"
            text = f"(l2norm{at}/supnorm{at})"
        case Total(body, inside) as total:
            slot, first, last = total.index
            limits = [letter(algebra.scope.region, slot)]
            limits += [poly_text(algebra, end) for end in (first, last)]
            text = f"Sum({ratio_text(inside, body)}, ({', '.join(limits)}))"
        case _:
            text = letter(algebra.scope.region, gen)
    return text if times == 1 else f"{text}^{times}"
