"""The user's range as domains."""

from collections.abc import Mapping
from typing import NamedTuple

from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import Expr, factored, product, variable
from legdiff_verify.symbolic._analysis._goal import Prover
from legdiff_verify.symbolic._analysis._normal import simplified
from legdiff_verify.symbolic._analysis._translate import NeedsCasesError, Translator
from legdiff_verify.symbolic._conjecture import Conjecture, Relation
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._vocabulary import degree

_MAX_PARTS = 64


class Cover(NamedTuple):
    """Domains that hold every point of the range."""

    domains: list[Domain]
    is_exact: bool
    """Whether they hold no others, since no condition had to be dropped."""


def cover_of(prover: Prover, conjecture: Conjecture) -> Cover:
    """A point at which a condition has no value lies outside the range."""
    names = conjecture.variables
    links = sorted(conjecture.conditions, key=lambda link: degree(link.difference, names) is None)
    pending = [(Domain((), frozenset(names) - conjecture.reals), 0)]
    found, is_exact = [], True
    while pending:
        domain, done = pending.pop(0)
        if done == len(links):
            found.append(domain)
            continue
        try:
            if len(pending) + len(found) > _MAX_PARTS:
                raise StuckError("the range has too many parts")
            try:
                pending += [
                    (part, done + 1) for part in _meeting(prover, domain, links[done], names)
                ]
            except NeedsCasesError as need:
                pending += [(part, done) for part in need.parts(domain)]
        except StuckError:
            pending, is_exact = [*pending, (domain, done + 1)], False
    return Cover(found, is_exact)


def values_of(domain: Domain, names: list[str]) -> Mapping[str, Expr]:
    """Each variable, or what an equation has put in its place."""
    return {name: domain.reduced(variable(name)) for name in names}


def _meeting(prover: Prover, domain: Domain, link: Relation, names: list[str]) -> list[Domain]:
    needs: list[tuple[Expr, str]] = []

    def assume(inner: Domain, expr: Expr, op: str, purpose: str) -> None:
        if inner == domain:
            needs.append((expr, op))
        else:
            prover.require(inner, expr, op, purpose)

    value = Translator(prover, domain, values_of(domain, names), prover.require, assume).value(
        link.difference
    )
    parts = [domain]
    for expr, op in (*needs, (value, link.op)):
        parts = [each for part in parts for each in _where(part, expr, op) if not each.is_empty]
    return parts


def _where(domain: Domain, expr: Expr, op: str) -> list[Domain]:
    """Without the factors whose sign is known, so that 1/x < 1 becomes a bound on x."""
    expr = simplified(expr, domain)
    for one in (one for one in expr.atoms if one.kind == "abs" and expr.linear_in(one)):
        halves = [domain.where(one.arg), domain.where(-one.arg, strict=True)]
        if all(half.sign(one.arg, strict=False) for half in halves):
            return [part for half in halves for part in _where(half, expr, op)]
    content, factors = factored(expr)
    signs = [(domain.sign(factor, strict=times > 0), factor, times) for factor, times in factors]
    rest = product(
        (factor if not sign else factor**0 * sign) ** (1 if n.denominator == 1 and n % 2 else 2)
        for sign, factor, n in signs
    )
    rest *= int(content > 0) - int(content < 0)
    if op == "==":
        return [domain.where_zero(rest)]
    sides = (1, -1) if op == "!=" else (1,) if op[0] == ">" else (-1,)
    return [domain.where(rest * side, strict=op[-1] != "=" or op == "!=") for side in sides]
